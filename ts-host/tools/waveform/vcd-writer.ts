import { refuse, requireFunction } from '../../common/arguments';
import { PIN_NAMES, type PinName } from '../../chip/pin';

/** The machine's time, in whole ticks. */
export interface TimeSource {
  readonly ticksPerSecond: number;
  now(): number;
}

/** A pin, or a recording of one, whose level is null where it is not known. */
export interface VcdSignal {
  readonly level: boolean | null;
  onChange(listener: (level: boolean | null) => void): () => void;
}

export interface VcdOptions {
  /** At least those of `names`. */
  readonly pins: Readonly<Partial<Record<PinName, VcdSignal>>>;
  /** The pins to record. The default is all but CLK and STATUS, whose edges would far outnumber the rest. */
  readonly names?: readonly PinName[];
  readonly time: TimeSource;
  /** Takes the file's text, a piece at a time. */
  readonly sink: (text: string) => void;
}

const DEFAULT_NAMES = PIN_NAMES.filter((name) => name !== 'CLK' && name !== 'STATUS');
/** The most text, give or take a line, that waits for the sink. */
const CHUNK_LENGTH = 0x8000;
/** Identifiers start past `#` and `$`, which simple readers take for a time or a keyword. */
const FIRST_IDENTIFIER = '%'.charCodeAt(0);
const UNIT_NAMES = ['s', 'ms', 'us', 'ns', 'ps'];

/**
 * The coarsest VCD time unit that tells any two ticks apart, as its power of ten below a second.
 * sigrok makes one sample of each unit, so a finer one would only slow it down.
 */
function unitExponent(ticksPerSecond: number): number {
  let exponent = 0;
  while (10 ** exponent < ticksPerSecond) exponent++;
  return exponent;
}

function timescale(exponent: number): string {
  const thousands = Math.ceil(exponent / 3);
  return `${10 ** (3 * thousands - exponent)} ${UNIT_NAMES[thousands]}`;
}

function checkedNames(names: readonly PinName[]): PinName[] {
  if (!Array.isArray(names) || names.length === 0) refuse('names', 'a list of at least one pin', names);
  for (const name of names) if (!PIN_NAMES.includes(name)) refuse('pin', 'a name such as PF4 or CLK', name);
  return [...new Set<PinName>(names)];
}

/** Streams the changes of pins as a Value Change Dump, from its construction until `close`. */
export class VcdWriter {
  private readonly time: TimeSource;
  private readonly sink: (text: string) => void;
  private readonly traces: readonly { pin: VcdSignal; lineOf(level: boolean | null): string }[];
  private readonly ticksPerSecond: bigint;
  private readonly unitsPerSecond: bigint;
  private unwatch: (() => void)[];
  private pending = '';
  private lastTick: number;
  /** How far restored snapshots have set the machine's time back. */
  private rewound = 0;

  constructor({ pins, names = DEFAULT_NAMES, time, sink }: VcdOptions) {
    requireFunction(sink, 'sink');
    const exponent = unitExponent(time.ticksPerSecond);
    this.time = time;
    this.sink = sink;
    this.ticksPerSecond = BigInt(time.ticksPerSecond);
    this.unitsPerSecond = 10n ** BigInt(exponent);
    this.lastTick = time.now();

    this.pending = `$version rabbit3000js $end\n$timescale ${timescale(exponent)} $end\n$scope module rabbit $end\n`;
    this.traces = checkedNames(names).map((name, index) => {
      const identifier = String.fromCharCode(FIRST_IDENTIFIER + index);
      this.pending += `$var wire 1 ${identifier} ${name} $end\n`;
      const [low, high, unknown] = [...'01x'].map((value) => `${value}${identifier}\n`);
      return { pin: pins[name]!, lineOf: (level) => (level ? high : level === null ? unknown : low) };
    });
    this.pending += `$upscope $end\n$enddefinitions $end\n${this.timestamp()}$dumpvars\n${this.levels()}$end\n`;
    this.unwatch = this.traces.map(({ pin, lineOf }) => pin.onChange((level) => this.record(lineOf(level))));
  }

  /** Hands the sink all that has been recorded so far. */
  flush(): void {
    if (this.pending === '') return;
    this.sink(this.pending);
    this.pending = '';
  }

  /** Marks the end time, so that the last levels have a length, and lets go of the pins. */
  close(): void {
    if (this.unwatch.length > 0) this.advance();
    for (const unwatch of this.unwatch) unwatch();
    this.unwatch = [];
    this.flush();
  }

  private record(change: string): void {
    this.advance();
    this.pending += change;
    if (this.pending.length >= CHUNK_LENGTH) this.flush();
  }

  private advance(): void {
    const tick = this.time.now() + this.rewound;
    if (tick > this.lastTick) {
      this.lastTick = tick;
      this.pending += this.timestamp();
    } else if (tick < this.lastTick) {
      // A VCD cannot go back: it carries on from here, with the restored levels.
      this.rewound += this.lastTick - tick;
      this.pending += this.levels();
    }
  }

  /** Rounded from the whole time, never summed from steps, so the error stays within half a unit. */
  private timestamp(): string {
    const scaled = BigInt(this.lastTick) * this.unitsPerSecond;
    return `#${(scaled + this.ticksPerSecond / 2n) / this.ticksPerSecond}\n`;
  }

  private levels(): string {
    return this.traces.map(({ pin, lineOf }) => lineOf(pin.level)).join('');
  }
}
