import type { ChipPin } from '../../pin';
import type { PulseTrain } from '../../pulses';
import type { Alarm, Scheduler } from '../../scheduler';

/** Levels, with one bit for each of the two inputs. */
export interface SamplerState {
  onPins: number;
  lastSample: number;
  accepted: number;
}

export interface SamplerOwner {
  readonly inputs: SamplerState;
  /** Called on the clock pulse that accepts new levels. */
  inputsChanged(before: number, after: number): void;
}

export interface SamplerConfig {
  /** The name of its alarm. */
  readonly name: string;
  readonly clock: PulseTrain;
  /** Whether a level must be seen in two samples running. */
  readonly filtered: boolean;
}

export const idleInputs = (): SamplerState => ({ onPins: 0, lastSample: 0, accepted: 0 });

const BOTH = 0b11;

/** Two pins, sampled on a timer's pulses. It takes samples only while a change is on its way through. */
export class InputSampler {
  private readonly pins: (ChipPin | null)[] = [null, null];
  private readonly unwatch: ((() => void) | undefined)[] = [undefined, undefined];
  private readonly alarm: Alarm;

  constructor(
    private readonly scheduler: Scheduler,
    private readonly config: SamplerConfig,
    private readonly owner: SamplerOwner,
  ) {
    this.alarm = scheduler.alarm(config.name, scheduler.peripheral, () => this.sample());
    config.clock.onChange(() => this.schedule());
  }

  /** Switches the inputs to these pins, without making an edge. Null is no pin, and watches none. */
  select(pin0: ChipPin | null, pin1: ChipPin | null): void {
    const switched = this.watch(0, pin0) | this.watch(1, pin1);
    const { inputs } = this.owner;
    inputs.onPins = this.levels();
    inputs.lastSample = merge(inputs.lastSample, inputs.onPins, switched);
    inputs.accepted = merge(inputs.accepted, inputs.onPins, switched);
    this.schedule();
  }

  /** Watches these pins again after a snapshot has replaced the state. */
  restore(pin0: ChipPin | null, pin1: ChipPin | null): void {
    this.watch(0, pin0);
    this.watch(1, pin1);
    this.pinChanged();
  }

  /** Returns the input's bit if this is another pin than before. */
  private watch(input: number, pin: ChipPin | null): number {
    if (pin === this.pins[input]) return 0;
    this.unwatch[input]?.();
    this.pins[input] = pin;
    this.unwatch[input] = pin?.sense(() => this.pinChanged());
    return 1 << input;
  }

  private levels(): number {
    return (this.pins[0]?.level ? 1 : 0) | (this.pins[1]?.level ? 2 : 0);
  }

  private pinChanged(): void {
    // A sample on the clock of a change sees the old level, whichever of the two alarms rings first.
    if (this.alarm.tick <= this.scheduler.now) this.sample();
    this.owner.inputs.onPins = this.levels();
    this.schedule();
  }

  private sample(): void {
    const { inputs } = this.owner;
    const { onPins, lastSample, accepted } = inputs;
    inputs.accepted = merge(accepted, onPins, this.config.filtered ? ~(onPins ^ lastSample) : BOTH);
    inputs.lastSample = onPins;
    this.schedule();
    if (inputs.accepted !== accepted) this.owner.inputsChanged(accepted, inputs.accepted);
  }

  private schedule(): void {
    const { onPins, lastSample, accepted } = this.owner.inputs;
    const { clock } = this.config;
    const settled = onPins === lastSample && onPins === accepted;
    this.alarm.at(settled ? Infinity : clock.timeOf(clock.count + 1));
  }
}

/** Takes the bits in `mask` from `fresh`. */
function merge(old: number, fresh: number, mask: number): number {
  return (old & ~mask) | (fresh & mask);
}
