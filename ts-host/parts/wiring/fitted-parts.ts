import { requireOneOf } from '../../common/arguments';
import { InputError } from '../../common/errors';
import { takeInput } from '../../chip/outside';
import type { IoDevice } from '../../chip/peripherals/ports';
import type { ChipContext } from '../../chip/unit';
import type { ClockedPortLetter, Part, PartDescription, PartValue } from '../part';
import { findPartType } from '../part-types';
import type { IoBanks } from './io-banks';
import { Lines } from './lines';
import { type Backplane, PartSocket, type Place } from './part-socket';

/** What a part's key in a snapshot starts with. */
const PART_UNIT_PREFIX = 'part.';

/** A part of the board, as programs, scenarios and the debugger reach it. */
export interface BoardPart {
  readonly name: string;
  readonly type: string;
  /** The names that `set` takes. */
  readonly controls: readonly string[];
  /** The names that `get` takes. */
  readonly readings: readonly string[];
  set(control: string, value: PartValue): void;
  get(reading: string): PartValue;
}

export class FittedPart implements BoardPart {
  readonly name: string;
  readonly type: string;
  readonly controls: readonly string[];
  readonly readings: readonly string[];

  constructor(
    /** With its defaults filled in. */
    readonly spec: PartDescription,
    readonly part: Part,
    readonly socket: PartSocket,
  ) {
    this.name = spec.name;
    this.type = spec.type;
    this.controls = Object.freeze(Object.keys(part.controls ?? {}));
    this.readings = Object.freeze(Object.keys(part.readings ?? {}));
  }

  set(name: string, value: PartValue): void {
    this.requireKnown(name, 'control', this.controls);
    const control = this.part.controls![name];
    const checked = control.field.check(value, `${this.name}.${name}`);
    takeInput(this.socket.context.services, () => control.set(checked));
  }

  get(name: string): PartValue {
    this.requireKnown(name, 'reading', this.readings);
    return this.part.readings![name]();
  }

  private requireKnown(name: string, kind: string, known: readonly string[]): void {
    if (known.length === 0) throw new InputError(`Part ${this.name} has no ${kind}s`);
    requireOneOf(name, `A ${kind} of part ${this.name}`, known);
  }
}

/** The parts of a board, made and wired to the chip. */
export class FittedParts implements Backplane {
  /** In the board's order. */
  readonly all: readonly FittedPart[];
  readonly lines: Lines;
  private readonly made = new Map<string, FittedPart>();
  /** Where the user's devices are. */
  private readonly taken = new Set<Place>();

  constructor(
    private readonly specs: readonly PartDescription[],
    readonly context: ChipContext,
    readonly banks: IoBanks,
    readonly spiBuses: Backplane['spiBuses'],
  ) {
    this.lines = new Lines(context.pins);
    this.all = specs.map(({ name }) => this.fitted(name));
    for (const [port, bus] of Object.entries(spiBuses))
      bus.onUsersChange = (any) => this.take(port as ClockedPortLetter, any);
  }

  part(name: string): Part {
    return this.fitted(name).part;
  }

  /** Call once every unit has been restored from a snapshot. */
  settle(): void {
    for (const { socket } of this.all) socket.wake();
    this.lines.settle();
  }

  /** Puts a user's device on a bank, in place of the parts there. Returns the function that takes it off. */
  attachIo(bank: number, device: IoDevice): () => void {
    const detach = this.banks.chip.attach(bank, device);
    this.take(bank, true);
    let attached = true;
    return () => {
      detach();
      if (attached) this.take(bank, false);
      attached = false;
    };
  }

  private fitted(name: string): FittedPart {
    let fitted = this.made.get(name);
    if (!fitted) {
      const spec = this.specs.find((each) => each.name === name)!;
      const socket = new PartSocket(name, this);
      const part = this.context.add(PART_UNIT_PREFIX + name, findPartType(spec.type)!.create(spec, socket));
      this.made.set(name, (fitted = new FittedPart(spec, part, socket)));
    }
    return fitted;
  }

  private take(place: Place, taken: boolean): void {
    if (taken) this.taken.add(place);
    else this.taken.delete(place);
    for (const { socket } of this.all)
      socket.displace([...socket.places].some((each) => this.taken.has(each)));
  }
}
