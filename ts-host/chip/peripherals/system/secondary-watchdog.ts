import type { InterruptLine } from '../../interrupts';
import type { RegisterDefinition } from '../../io-bus';
import type { Alarm } from '../../scheduler';
import type { ChipContext, Unit } from '../../unit';

const SWDTR: RegisterDefinition = {
  name: 'SWDTR',
  address: 0x0c,
  unit: 'Watchdogs',
  reset: 0xff,
  fields: [{ name: 'Time constant', bits: [7, 0] }],
};

/** Three writes to SWDTR, the last in the low byte. */
const DISABLE_SEQUENCE = 0x5a5244;
const PRIORITY = 3;

/** The 3000A's second watchdog, which interrupts instead of resetting. */
export class SecondaryWatchdog implements Unit {
  /** The last three bytes written to SWDTR. The low one is the time constant. */
  state = { writes: 0xff };
  private readonly line: InterruptLine;
  private readonly timeout: Alarm;

  constructor({ io, scheduler, interrupts }: ChipContext) {
    this.line = interrupts.line('secondaryWatchdog');
    // Only a restart clears the request, and that reloads the counter, so one time-out is all that shows.
    this.timeout = scheduler.alarm('secondaryWatchdog', scheduler.slow, () => this.line.request(true));
    io.register(SWDTR, {
      write: (value) => {
        this.state.writes = ((this.state.writes << 8) | value) & 0xffffff;
        if (this.state.writes === DISABLE_SEQUENCE) this.stop();
      },
    });
  }

  get timedOut(): boolean {
    return this.line.requested;
  }

  restart(): void {
    this.line.request(false);
    this.line.setPriority(PRIORITY);
    this.timeout.after((this.state.writes & 0xff) + 1);
  }

  reset(): void {
    this.state = { writes: 0xff };
    this.stop();
  }

  private stop(): void {
    this.timeout.cancel();
    this.line.request(false);
    this.line.setPriority(0);
  }
}
