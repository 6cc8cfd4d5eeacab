import { PRIORITY_BITS } from '../../interrupts';
import { setting } from '../../io-bus';
import type { PulseTrain } from '../../pulses';
import { controlBit, field, priorityField, statusBit } from '../../register-fields';
import { type Scheduler, ticksUntil } from '../../scheduler';
import type { ChipContext, Unit } from '../../unit';
import { type FlaggedTimer, FlagInterrupt } from './flag-interrupt';
import { Comparator, COUNTER_MASK, idleComparator } from './timer-b-comparator';

const UNIT = 'Timer B';
const TBCSR = 0xb0;
const TBCR = 0xb1;
const TBM1R = 0xb2;
const TBL1R = 0xb3;
const TBCMR = 0xbe;
const TBCLR = 0xbf;

const MAIN_CLOCK_ON = 0x01;
const B1_FLAG = 0x02;
const B2_FLAG = 0x04;
const SOURCE_BITS = 0x0c;
const FROM_A1 = 0x04;
const DIVIDE_BY_8 = 0x08;

const TBCSR_FIELDS = [
  controlBit('main clock', 0),
  ...[1, 2].flatMap((n) => [statusBit(`B${n} matched`, n), controlBit(`B${n} interrupt`, n)]),
];
const TBCR_FIELDS = [priorityField(), field('clock', 3, 2, ['perclk/2', 'A1', 'perclk/16', 'perclk/16'])];

/** A free-running 10-bit counter with two comparators. */
export class TimerB implements Unit, FlaggedTimer {
  state = {
    tbcsr: 0,
    tbcr: 0,
    /** `position` less the selected clock's own count. */
    offset: 0,
    comparators: [idleComparator(), idleComparator()],
  };

  /** B1 and B2. */
  readonly outputs = [new Comparator(this, 0), new Comparator(this, 1)];
  private readonly scheduler: Scheduler;
  private readonly interrupt: FlagInterrupt;

  constructor(
    context: ChipContext,
    private readonly a1: PulseTrain,
  ) {
    const { io, scheduler } = context;
    this.scheduler = scheduler;
    this.interrupt = new FlagInterrupt(context, 'timerB', this);
    a1.onChange(() => {
      if (this.clockedByA1) this.clockChanged();
    });

    io.register(
      { name: 'TBCSR', address: TBCSR, unit: UNIT, fields: TBCSR_FIELDS },
      {
        ...setting(
          () => this.state.tbcsr,
          (value) => this.configure(value, this.state.tbcr, this.position),
        ),
        ...this.interrupt.statusHooks(),
      },
    );
    io.register(
      { name: 'TBCR', address: TBCR, unit: UNIT, fields: TBCR_FIELDS },
      setting(
        () => this.state.tbcr,
        (value) => this.configure(this.state.tbcsr, value, this.position),
      ),
    );
    this.outputs.forEach((comparator, index) => {
      io.register(
        {
          name: `TBM${index + 1}R`,
          address: TBM1R + 2 * index,
          unit: UNIT,
          fields: [field('match 9:8', 7, 6)],
        },
        setting(
          () => this.state.comparators[index].msb,
          (value) => {
            comparator.writeMsb(value);
            this.interrupt.schedule();
          },
        ),
      );
      io.register(
        {
          name: `TBL${index + 1}R`,
          address: TBL1R + 2 * index,
          unit: UNIT,
          fields: [field('match 7:0', 7, 0)],
        },
        {
          write: (value) => {
            comparator.writeLsb(value);
            this.interrupt.schedule();
          },
        },
      );
    });
    io.register(
      { name: 'TBCMR', address: TBCMR, unit: UNIT, fields: [field('count 9:8', 7, 6)] },
      {
        read: () => ((this.position & COUNTER_MASK) >> 8) << 6,
        steadyFor: () => this.ticksToMultipleOf(256),
      },
    );
    io.register(
      { name: 'TBCLR', address: TBCLR, unit: UNIT, fields: [field('count 7:0', 7, 0)] },
      { read: () => this.position & 0xff, steadyFor: () => this.ticksToMultipleOf(1) },
    );
  }

  get flags(): number {
    return this.flagsBy(this.position);
  }

  get enables(): number {
    return this.state.tbcsr;
  }

  get priority(): number {
    return this.state.tbcr & PRIORITY_BITS;
  }

  /** How often the counter has stepped since reset. Its low ten bits are the count. */
  get position(): number {
    return this.state.offset + this.clockCount();
  }

  /** The count of the peripheral clock at which `position` will reach that. */
  timeOfStep(step: number): number {
    const count = step - this.state.offset;
    if (this.clockedByA1) return this.a1.timeOf(count);
    return this.state.tbcsr & MAIN_CLOCK_ON ? count * this.divisor : Infinity;
  }

  takeFlags(): number {
    const { position } = this;
    const flags = this.flagsBy(position);
    for (const comparator of this.outputs) comparator.clearFlag(position);
    return flags;
  }

  nextFlag(flags: number): number {
    const { outputs } = this;
    return Math.min(
      flags & B1_FLAG ? outputs[0].nextFlag : Infinity,
      flags & B2_FLAG ? outputs[1].nextFlag : Infinity,
    );
  }

  reset(): void {
    this.state.comparators = this.outputs.map(({ count }) => idleComparator(count));
    this.configure(0, 0, 0);
  }

  private get clockedByA1(): boolean {
    return (this.state.tbcr & SOURCE_BITS) === FROM_A1;
  }

  private get divisor(): number {
    return this.state.tbcr & DIVIDE_BY_8 ? 16 : 2;
  }

  private flagsBy(steps: number): number {
    const { outputs } = this;
    return (outputs[0].flagBy(steps) ? B1_FLAG : 0) | (outputs[1].flagBy(steps) ? B2_FLAG : 0);
  }

  private clockCount(): number {
    if (this.clockedByA1) return this.a1.count;
    return this.state.tbcsr & MAIN_CLOCK_ON ? Math.floor(this.scheduler.peripheralCount / this.divisor) : 0;
  }

  private configure(tbcsr: number, tbcr: number, steps: number): void {
    this.state.tbcsr = tbcsr;
    this.state.tbcr = tbcr;
    this.state.offset = steps - this.clockCount();
    this.interrupt.reconfigure();
    this.clockChanged();
  }

  private clockChanged(): void {
    this.interrupt.schedule();
    for (const comparator of this.outputs) comparator.notify();
  }

  private ticksToMultipleOf(size: number): number {
    const steps = this.position;
    return ticksUntil(this.scheduler, this.timeOfStep(steps + size - (steps % size)));
  }
}
