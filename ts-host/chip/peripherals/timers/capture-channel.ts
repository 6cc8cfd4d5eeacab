import { setting } from '../../io-bus';
import type { ChipPin, ChipPins } from '../../pin';
import type { PulseTrain } from '../../pulses';
import { field } from '../../register-fields';
import type { ChipContext, Unit } from '../../unit';
import { idleInputs, InputSampler, type SamplerOwner, type SamplerState } from './input-sampler';

export const CAPTURE_UNIT = 'Input capture';
const ICT1R = 0x58;

/** The two conditions. ICCSR, the latch field of ICTxR and the sampler all have them in this order. */
const STOP = 0b01;
const START = 0b10;

const RISING = 0b01;
const FALLING = 0b10;

const START_TO_STOP = 1;
const CONTINUOUS = 2;
const UNTIL_STOP = 3;

const COUNTER_RANGE = 0x10000;

const SOURCES = (['C', 'D', 'F', 'G'] as const).flatMap((port) =>
  ([1, 3, 5, 7] as const).map((bit) => `P${port}${bit}` as const),
);
const EDGES = ['never', 'rising edge', 'falling edge', 'either edge'];
const ICT_FIELDS = [
  field('counter runs', 7, 6, ['never', 'start to stop', 'always', 'until stop']),
  field('latch on', 5, 4, ['neither', 'stop', 'start', 'either']),
  field('start on', 3, 2, EDGES),
  field('stop on', 1, 0, EDGES),
];
const ICS_FIELDS = [field('start pin', 7, 4, SOURCES), field('stop pin', 3, 0, SOURCES)];

interface ChannelState {
  trigger: number;
  source: number;
  running: boolean;
  /** The counts since the counter was cleared, not wrapped; while it runs, less A8's count. */
  offset: number;
  rolloversSeen: number;
  /** START and STOP, if they have occurred since ICCSR was read. */
  conditions: number;
  latch: number;
  /** The MSB that a read of the LSB has put aside. */
  heldMsb: number | null;
  inputs: SamplerState;
}

function resetState(): ChannelState {
  const counter = { running: false, offset: 0, rolloversSeen: 0 };
  return { trigger: 0, source: 0, ...counter, conditions: 0, latch: 0, heldMsb: null, inputs: idleInputs() };
}

/** One input capture channel: a 16-bit counter on Timer A8 that pin edges start, stop and latch. */
export class CaptureChannel implements Unit, SamplerOwner {
  state = resetState();
  private readonly pins: ChipPins;
  private readonly sampler: InputSampler;

  constructor(
    { io, scheduler, pins }: ChipContext,
    number: number,
    private readonly a8: PulseTrain,
    private readonly onCondition: () => void,
  ) {
    this.pins = pins;
    this.sampler = new InputSampler(
      scheduler,
      { name: `inputCapture${number}`, clock: a8, filtered: false },
      this,
    );
    const base = ICT1R + 4 * (number - 1);
    const unit = CAPTURE_UNIT;

    io.register(
      { name: `ICT${number}R`, address: base, unit, fields: ICT_FIELDS },
      {
        write: (value) => this.setTrigger(value),
        repeatable: (value) =>
          value === this.state.trigger && (this.mode !== UNTIL_STOP || this.state.running),
      },
    );
    io.register(
      { name: `ICS${number}R`, address: base + 1, unit, fields: ICS_FIELDS },
      setting(
        () => this.state.source,
        (value) => {
          this.state.source = value;
          this.selectPins();
        },
      ),
    );
    io.register(
      { name: `ICL${number}R`, address: base + 2, unit, fields: [field('latched count 7:0', 7, 0)] },
      {
        read: () => {
          this.state.heldMsb = this.state.latch >> 8;
          return this.state.latch & 0xff;
        },
        peek: () => this.state.latch & 0xff,
        steadyFor: () => (this.state.heldMsb === this.state.latch >> 8 ? Infinity : 0),
      },
    );
    io.register(
      { name: `ICM${number}R`, address: base + 3, unit, fields: [field('latched count 15:8', 7, 0)] },
      {
        read: () => {
          const { msb } = this;
          this.state.heldMsb = null;
          return msb;
        },
        peek: () => this.msb,
        steadyFor: () => (this.state.heldMsb === null ? Infinity : 0),
      },
    );
  }

  get inputs(): SamplerState {
    return this.state.inputs;
  }

  get rolledOver(): boolean {
    return this.rollovers !== this.state.rolloversSeen;
  }

  /** The count of the peripheral clock at the next rollover. */
  get nextRollover(): number {
    const { running, offset } = this.state;
    return running ? this.a8.timeOf((this.rollovers + 1) * COUNTER_RANGE - offset) : Infinity;
  }

  clearStatus(): void {
    this.state.conditions = 0;
    this.state.rolloversSeen = this.rollovers;
  }

  clearCounter(): void {
    this.state.offset -= this.counts;
    this.state.rolloversSeen = 0;
  }

  inputsChanged(before: number, after: number): void {
    const { state, mode } = this;
    const conditions =
      (before ^ after) & ((after & this.armedFor(RISING)) | (before & this.armedFor(FALLING)));
    if (conditions === 0) return;
    if (conditions & (state.trigger >> 4)) state.latch = this.counts % COUNTER_RANGE;
    if (state.running) this.run(mode === CONTINUOUS || !(conditions & STOP));
    else this.run(mode === START_TO_STOP && (conditions & START) !== 0);
    state.conditions |= conditions;
    this.onCondition();
  }

  reset(): void {
    this.state = resetState();
    this.selectPins();
  }

  restored(): void {
    this.sampler.restore(this.pinFor(STOP), this.pinFor(START));
  }

  private get mode(): number {
    return this.state.trigger >> 6;
  }

  private get counts(): number {
    return this.state.offset + (this.state.running ? this.a8.count : 0);
  }

  private get rollovers(): number {
    return Math.floor(this.counts / COUNTER_RANGE);
  }

  private get msb(): number {
    return this.state.heldMsb ?? this.state.latch >> 8;
  }

  /** The conditions that one of these edges makes. */
  private armedFor(edges: number): number {
    const { trigger } = this.state;
    return (trigger & edges ? STOP : 0) | ((trigger >> 2) & edges ? START : 0);
  }

  private run(running: boolean): void {
    const { counts } = this;
    this.state.running = running;
    this.state.offset = running ? counts - this.a8.count : counts;
  }

  private setTrigger(value: number): void {
    const measuring = this.state.running && this.mode === START_TO_STOP;
    this.state.trigger = value;
    this.run(this.mode === START_TO_STOP ? measuring : this.mode >= CONTINUOUS);
    this.selectPins();
  }

  /** Null for an input that is ignored, which leaves its pin unwatched and so free of alarms. */
  private pinFor(condition: number): ChipPin | null {
    if (!(this.armedFor(RISING | FALLING) & condition)) return null;
    const { source } = this.state;
    return this.pins[SOURCES[condition === START ? source >> 4 : source & 0x0f]];
  }

  private selectPins(): void {
    this.sampler.select(this.pinFor(STOP), this.pinFor(START));
  }
}
