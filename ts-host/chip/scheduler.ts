import { type ClockSetting, DividedClock, MainOscillator, type Oscillator, SlowOscillator } from './clock';

/** A reusable one-shot event on one clock. It follows that clock through changes of rate. */
export class Alarm {
  /** The count of its clock at which it rings; Infinity when it is not set. */
  due = Infinity;
  tick = Infinity;
  /** The set alarm that rings after it. */
  later: Alarm | null = null;

  constructor(
    private readonly scheduler: Scheduler,
    readonly clock: Oscillator,
    readonly order: number,
    readonly ring: () => void,
  ) {}

  get isSet(): boolean {
    return this.due !== Infinity;
  }

  /** Replaces any earlier setting. Infinity cancels. */
  at(count: number): void {
    if (count !== this.due) this.scheduler.move(this, count);
  }

  after(edges: number): void {
    this.at(this.clock.countAt(this.scheduler.now) + edges);
  }

  cancel(): void {
    this.at(Infinity);
  }
}

export interface SchedulerState {
  now: number;
  cpu: DividedClock['state'];
  peripheral: DividedClock['state'];
  alarms: Record<string, number>;
}

/** The machine's time, its clocks, and the queue of what happens next. */
export class Scheduler {
  /** In ticks. While an alarm rings it is that alarm's exact time; in a register hook, the access's. */
  now = 0;
  /** The tick of the first alarm. */
  nextTick = Infinity;
  /**
   * An alarm whose ring nothing can notice until the CPU next calls the host, so that no slice need end for it.
   * It still rings in order, and at its own time. Whatever else happens makes it an ordinary one again.
   */
  quietAlarm: Alarm | null = null;

  readonly main: MainOscillator;
  readonly slow: SlowOscillator;
  readonly cpu: DividedClock;
  readonly peripheral: DividedClock;

  /** Few alarms are set at once, and the busy ones stay near the front, so a sorted list beats a heap. */
  private first: Alarm | null = null;
  private readonly named = new Map<string, Alarm>();
  private readonly retuneListeners: (() => void)[] = [];
  private alarmCount = 0;

  constructor(readonly crystalHz: number) {
    this.main = new MainOscillator(crystalHz * 2);
    this.slow = new SlowOscillator(this.main.hz);
    this.cpu = new DividedClock(this.main, this.slow);
    this.peripheral = new DividedClock(this.main, this.slow);
  }

  /** The tick of the first alarm that is not quiet. */
  get nextLoudTick(): number {
    const { first } = this;
    if (first === null || first !== this.quietAlarm) return this.nextTick;
    return first.later === null ? Infinity : first.later.tick;
  }

  get seconds(): number {
    return this.now / this.main.hz;
  }

  /** The peripheral clock's count, now. */
  get peripheralCount(): number {
    return this.peripheral.countAt(this.now);
  }

  /** The 32.768 kHz clock's count, now. */
  get slowCount(): number {
    return this.slow.countAt(this.now);
  }

  /**
   * Alarms of one tick ring in the order in which they were made.
   * A snapshot keeps an alarm under its name; one without a name belongs to the user, not to the chip.
   */
  alarm(name: string | null, clock: Oscillator, ring: () => void): Alarm {
    const alarm = new Alarm(this, clock, this.alarmCount++, ring);
    if (name === null) return alarm;
    if (this.named.has(name)) throw new Error(`Two alarms are named ${name}`);
    this.named.set(name, alarm);
    return alarm;
  }

  move(alarm: Alarm, due: number): void {
    if (alarm.due !== Infinity) this.unlink(alarm);
    alarm.due = due;
    if (due !== Infinity) this.link(alarm);
    else alarm.tick = Infinity;
    this.nextTick = this.first === null ? Infinity : this.first.tick;
  }

  /** Rings every alarm up to and including that tick. */
  advanceTo(tick: number): void {
    while (this.nextTick <= tick) {
      const alarm = this.first!;
      const { later } = alarm;
      this.now = alarm.tick;
      alarm.due = alarm.tick = Infinity;
      this.first = later;
      this.nextTick = later === null ? Infinity : later.tick;
      if (alarm !== this.quietAlarm) this.quietAlarm = null;
      alarm.ring();
    }
    if (tick > this.now) this.now = tick;
  }

  /** Changes the rate of the CPU and peripheral clocks from now on. */
  retune(cpu: ClockSetting, peripheral: ClockSetting): void {
    this.cpu.retune(cpu, this.now);
    this.peripheral.retune(peripheral, this.now);
    this.requeue();
    for (const listener of this.retuneListeners) listener();
  }

  onRetune(listener: () => void): void {
    this.retuneListeners.push(listener);
  }

  save(): SchedulerState {
    const set = [...this.named].filter(([, alarm]) => alarm.isSet);
    return {
      now: this.now,
      cpu: { ...this.cpu.state },
      peripheral: { ...this.peripheral.state },
      alarms: Object.fromEntries(set.map(([name, alarm]) => [name, alarm.due])),
    };
  }

  restore(state: SchedulerState): void {
    this.now = state.now;
    this.cpu.state = { ...state.cpu };
    this.peripheral.state = { ...state.peripheral };
    for (const [name, alarm] of this.named) alarm.at(state.alarms[name] ?? Infinity);
    this.requeue();
  }

  private requeue(): void {
    let alarm = this.first;
    this.first = null;
    while (alarm !== null) {
      const { later } = alarm;
      this.link(alarm);
      alarm = later;
    }
    this.nextTick = (this.first as Alarm | null)?.tick ?? Infinity;
  }

  private link(alarm: Alarm): void {
    const due = alarm.clock.tickOf(alarm.due);
    const tick = (alarm.tick = due > this.now ? due : this.now);
    let earlier: Alarm | null = null;
    let later = this.first;
    while (later !== null && (later.tick < tick || (later.tick === tick && later.order < alarm.order))) {
      earlier = later;
      later = later.later;
    }
    alarm.later = later;
    if (earlier === null) this.first = alarm;
    else earlier.later = alarm;
  }

  private unlink(alarm: Alarm): void {
    let earlier = this.first!;
    if (earlier === alarm) return void (this.first = alarm.later);
    while (earlier.later !== alarm) earlier = earlier.later!;
    earlier.later = alarm.later;
  }
}

/** For `steadyFor`: the ticks from now to that count of the peripheral clock, which may be Infinity. */
export function ticksUntil(scheduler: Scheduler, time: number): number {
  return time === Infinity ? Infinity : scheduler.peripheral.tickOf(time) - scheduler.now;
}
