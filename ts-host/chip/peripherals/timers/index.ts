import type { TimerPulses } from '../../pulses';
import type { ChipContext } from '../../unit';
import { InputCapture } from './input-capture';
import { Pwm } from './pwm';
import { QuadratureDecoder } from './quadrature';
import { TimerA } from './timer-a';
import { TimerB } from './timer-b';

/** Adds Timers A and B to the chip, and the three units that Timers A8 to A10 exist to clock. */
export function createTimerUnits(context: ChipContext): { pulses: TimerPulses } {
  const [A1, A2, A3, A4, A5, A6, A7, A8, A9, A10] = context.add('timerA', new TimerA(context)).outputs;
  const [B1, B2] = context.add('timerB', new TimerB(context, A1)).outputs;
  context.add('inputCapture', new InputCapture(context, A8));
  context.add('pwm', new Pwm(context, A9));
  context.add('quadrature', new QuadratureDecoder(context, A10));
  return { pulses: { A1, A2, A3, A4, A5, A6, A7, A8, A9, A10, B1, B2 } };
}
