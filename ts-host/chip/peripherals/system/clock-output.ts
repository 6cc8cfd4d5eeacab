import { Signal } from '../../pin';
import type { Alarm, Scheduler } from '../../scheduler';

/** The peripheral clock, or half of it, as a signal. Its edges cost nothing unless the pin is watched. */
export class ClockOutput {
  readonly signal = new Signal(
    () => this.level(),
    () => this.update(),
  );
  private readonly edge: Alarm;
  private dipping = false;

  constructor(
    private readonly scheduler: Scheduler,
    private readonly halved: () => boolean,
  ) {
    this.edge = scheduler.alarm(null, scheduler.main, () => this.ring());
    scheduler.onRetune(() => this.update());
  }

  /** Call when the rate has changed. */
  update(): void {
    this.signal.changed();
    if (!this.signal.watched) return this.edge.cancel();
    const { now, peripheral, peripheralCount } = this.scheduler;
    const fall = this.fallTick();
    this.edge.at(!this.halved() && now < fall ? fall : peripheral.tickOf(peripheralCount + 1));
  }

  private level(): boolean {
    const { now, peripheralCount } = this.scheduler;
    return this.halved() ? peripheralCount % 2 === 0 : !this.dipping && now < this.fallTick();
  }

  private fallTick(): number {
    const { peripheral, peripheralCount } = this.scheduler;
    return Math.ceil((peripheral.tickOf(peripheralCount) + peripheral.tickOf(peripheralCount + 1)) / 2);
  }

  private ring(): void {
    const { main, peripheral } = this.scheduler;
    // A doubled, undivided clock has a period of one tick, so its low phase has no width.
    if (peripheral.hz === main.hz && !this.halved()) {
      this.dipping = true;
      this.signal.changed();
      this.dipping = false;
    }
    this.update();
  }
}
