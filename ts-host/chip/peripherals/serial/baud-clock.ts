import type { Oscillator } from '../../clock';
import type { PulseTrain } from '../../pulses';
import type { Alarm, Scheduler } from '../../scheduler';

/** The pulses that pace a shift register. */
export interface PulseSource {
  /** 0 while stopped, or when the rate is up to the outside world. */
  readonly hz: number;
  readonly count: number;
  /** The tick at which `count` reaches a total: not after now if it has, and Infinity if that is not known. */
  tickOf(total: number): number;
}

export class TimerSource implements PulseSource {
  constructor(
    private readonly scheduler: Scheduler,
    private readonly train: PulseTrain,
  ) {}

  get hz(): number {
    return this.scheduler.peripheral.hz / this.train.period;
  }

  get isRunning(): boolean {
    return this.train.period !== Infinity;
  }

  // These two are asked several times for each byte, so they work the usual case out in one step.

  get count(): number {
    const { beat } = this.train;
    const {
      now,
      peripheral: { origin, step },
    } = this.scheduler;
    if (beat === undefined || beat.period === 0 || step === 0) return this.train.count;
    const sinceFirst = now - origin - beat.first * step;
    return sinceFirst < 0 ? beat.total : beat.total + 1 + Math.floor(sinceFirst / (beat.period * step));
  }

  tickOf(total: number): number {
    const { beat } = this.train;
    const { origin, step } = this.scheduler.peripheral;
    if (beat === undefined || beat.period === 0 || step === 0 || total <= beat.total)
      return this.unevenTickOf(total);
    return origin + (beat.first + (total - beat.total - 1) * beat.period) * step;
  }

  private unevenTickOf(total: number): number {
    if (total <= this.train.count) return this.scheduler.now;
    const time = this.train.timeOf(total);
    return time === Infinity ? Infinity : this.scheduler.peripheral.tickOf(time);
  }
}

/** Gives `pulses` pulses, evenly spread, for every `edges` edges of an oscillator. */
export class DividerSource implements PulseSource {
  constructor(
    private readonly scheduler: Scheduler,
    private readonly input: Oscillator,
    private readonly pulses: number,
    private readonly edges: number,
  ) {}

  get hz(): number {
    return (this.input.hz * this.pulses) / this.edges;
  }

  get count(): number {
    return Math.floor((this.input.countAt(this.scheduler.now) * this.pulses) / this.edges);
  }

  tickOf(total: number): number {
    if (total <= this.count) return this.scheduler.now;
    return this.input.tickOf(Math.ceil((total * this.edges) / this.pulses));
  }
}

/** Both edges of an external clock. */
export class EdgeSource implements PulseSource {
  state = { count: 1 };
  readonly hz = 0;

  get count(): number {
    return this.state.count;
  }

  /** Keeps the count odd while the clock is high. */
  follow(level: boolean): void {
    if ((this.state.count % 2 === 1) !== level) this.state.count++;
  }

  tickOf(total: number): number {
    return total <= this.count ? 0 : Infinity;
  }
}

/** A clock whose alarms are set in pulses, so that a byte under way follows any change of rate. */
export class BaudClock implements Oscillator {
  private readonly alarms: Alarm[] = [];

  constructor(
    private readonly scheduler: Scheduler,
    private source: PulseSource,
  ) {}

  get hz(): number {
    return this.source.hz;
  }

  get count(): number {
    return this.source.count;
  }

  /** Only the present is ever asked for. */
  countAt(): number {
    return this.source.count;
  }

  tickOf(total: number): number {
    return this.source.tickOf(total);
  }

  alarm(name: string | null, ring: () => void): Alarm {
    const alarm = this.scheduler.alarm(name, this, ring);
    this.alarms.push(alarm);
    return alarm;
  }

  select(source: PulseSource): void {
    if (source === this.source) return;
    this.source = source;
    this.retime();
  }

  /** Call after the source's future pulses have changed. */
  retime(): void {
    for (const alarm of this.alarms) if (alarm.isSet) this.scheduler.move(alarm, alarm.due);
  }

  /** Call on each edge of an external clock: the next edge may come before the scheduler runs again. */
  ringDue(): void {
    for (const alarm of this.alarms) {
      if (alarm.due > this.count) continue;
      alarm.cancel();
      alarm.ring();
    }
  }
}
