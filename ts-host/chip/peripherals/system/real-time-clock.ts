import { requireInteger } from '../../../common/arguments';
import type { RegisterDefinition } from '../../io-bus';
import type { Scheduler } from '../../scheduler';
import type { ChipContext, ResetCause, Unit } from '../../unit';

const BYTES = 6;
const MODULUS = 2 ** 48;
/** What one step of each byte is worth. The count is too wide for shifts. */
const WEIGHTS = Array.from({ length: BYTES }, (_, index) => 256 ** index);

const COMMAND = 0xc0;
const ARM = 0x40;
const CLEAR = 0x80;
const CLEAR_AND_INCREMENT = 0xc0;

const unit = 'Real-time clock';
const RTC0R_ADDRESS = 0x02;
const RTCCR: RegisterDefinition = {
  name: 'RTCCR',
  address: 0x01,
  unit,
  fields: [
    {
      name: 'Command',
      bits: [7, 6],
      values: ['cancel', 'arm or increment', 'clear', 'clear, then increment'],
    },
    { name: 'Bytes to increment', bits: [5, 0] },
  ],
};

const byteOf = (count: number, index: number): number => Math.floor(count / WEIGHTS[index]) % 256;

/** The 48-bit counter of the 32.768 kHz clock. A battery keeps it going through a power cut. */
export class RealTimeClock implements Unit {
  /** `offset` is the count less the 32 kHz clock's own. */
  state = { offset: 0, holding: 0, armed: false, incrementing: false };
  private readonly scheduler: Scheduler;

  constructor({ io, scheduler }: ChipContext) {
    this.scheduler = scheduler;
    io.register(RTCCR, { write: (value) => this.command(value) });
    const latch = {
      write: (): void => {
        this.state.holding = this.count;
      },
      repeatable: (): boolean => true,
    };
    for (let index = 0; index < BYTES; index++) {
      const fields = [{ name: `Latched count, bits ${index * 8 + 7}-${index * 8}`, bits: [7, 0] as const }];
      io.register(
        { name: `RTC${index}R`, address: RTC0R_ADDRESS + index, unit, fields },
        {
          read: () => byteOf(this.state.holding, index),
          steadyFor: () => this.ticksUntilChange(index),
          ...(index === 0 && latch),
        },
      );
    }
  }

  /** In periods of 1/32,768 s. Dynamic C counts from the start of 1980. */
  get count(): number {
    return (this.state.offset + this.scheduler.slowCount) % MODULUS;
  }

  set count(count: number) {
    this.state.offset = requireInteger(count, 'The RTC count', 0, MODULUS - 1) - this.scheduler.slowCount;
  }

  reset(cause: ResetCause): void {
    this.state.armed = this.state.incrementing = false;
    if (cause === 'power') this.state.holding = 0;
  }

  private command(value: number): void {
    const { state } = this;
    if (state.armed && (value === CLEAR || value === CLEAR_AND_INCREMENT)) {
      this.count = 0;
      state.incrementing = value === CLEAR_AND_INCREMENT;
    } else if ((value & COMMAND) === 0) {
      state.incrementing = false;
    } else if ((value & COMMAND) === ARM && state.incrementing) {
      this.incrementBytes(value);
    }
    state.armed = value === ARM;
  }

  private incrementBytes(mask: number): void {
    let { count } = this;
    for (let index = 0; index < BYTES; index++) {
      if (mask & (1 << index)) count += WEIGHTS[index] * (byteOf(count, index) === 0xff ? -0xff : 1);
    }
    this.count = count;
  }

  /** A polling loop latches on every pass, so a holding byte is steady only as long as the counter's is. */
  private ticksUntilChange(index: number): number {
    const { count, scheduler } = this;
    if (byteOf(count, index) !== byteOf(this.state.holding, index)) return 0;
    const edges = WEIGHTS[index] - (count % WEIGHTS[index]);
    return scheduler.slow.tickOf(scheduler.slowCount + edges) - scheduler.now;
  }
}
