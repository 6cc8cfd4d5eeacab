import type { InterruptLine } from '../../interrupts';
import type { PulseTrain } from '../../pulses';
import { controlBit, priorityField, statusBit } from '../../register-fields';
import { ticksUntil } from '../../scheduler';
import type { ChipContext, Unit } from '../../unit';
import { CAPTURE_UNIT, CaptureChannel } from './capture-channel';

const ICCSR = 0x56;
const ICCR = 0x57;

/** Read, a channel's rollover flag; written, it clears the channel's counter. */
const COUNTER_1 = 0x04;
const COUNTER_2 = 0x08;
const ENABLE_BITS = 0xf0;

const ICCSR_FIELDS = [1, 2].flatMap((n) => [
  statusBit(`${n} rolled over`, 1 + n),
  statusBit(`${n} stopped`, 2 + 2 * n),
  statusBit(`${n} started`, 3 + 2 * n),
  controlBit(`clear counter ${n}`, 1 + n),
  controlBit(`${n} stop interrupt`, 2 + 2 * n),
  controlBit(`${n} start interrupt`, 3 + 2 * n),
]);

/** The status register and the interrupt that the two input capture channels share. */
export class InputCapture implements Unit {
  state = { enables: 0 };
  private readonly line: InterruptLine;
  private readonly one: CaptureChannel;
  private readonly two: CaptureChannel;

  constructor(context: ChipContext, a8: PulseTrain) {
    const { io, scheduler, interrupts } = context;
    this.line = interrupts.line('inputCapture');
    [this.one, this.two] = [1, 2].map((number) =>
      context.add(
        `inputCapture${number}`,
        new CaptureChannel(context, number, a8, () => this.updateRequest()),
      ),
    );

    io.register(
      { name: 'ICCSR', address: ICCSR, unit: CAPTURE_UNIT, fields: ICCSR_FIELDS },
      {
        read: () => this.takeStatus(),
        peek: () => this.status(),
        steadyFor: () =>
          this.status() === 0
            ? ticksUntil(scheduler, Math.min(this.one.nextRollover, this.two.nextRollover))
            : 0,
        write: (value) => this.control(value),
        repeatable: (value) => (value & (ENABLE_BITS | COUNTER_1 | COUNTER_2)) === this.state.enables,
      },
    );
    io.register(
      { name: 'ICCR', address: ICCR, unit: CAPTURE_UNIT, fields: [priorityField()] },
      {
        write: (value) => this.line.setPriority(value & 3),
        repeatable: (value) => value === io.written[ICCR],
      },
    );
  }

  reset(): void {
    this.state = { enables: 0 };
  }

  private get conditions(): number {
    return (this.one.state.conditions << 4) | (this.two.state.conditions << 6);
  }

  private status(): number {
    return this.conditions | (this.one.rolledOver ? COUNTER_1 : 0) | (this.two.rolledOver ? COUNTER_2 : 0);
  }

  private takeStatus(): number {
    const status = this.status();
    this.one.clearStatus();
    this.two.clearStatus();
    this.updateRequest();
    return status;
  }

  private control(value: number): void {
    if (value & COUNTER_1) this.one.clearCounter();
    if (value & COUNTER_2) this.two.clearCounter();
    this.state.enables = value & ENABLE_BITS;
    this.updateRequest();
  }

  private updateRequest(): void {
    this.line.request((this.conditions & this.state.enables) !== 0);
  }
}
