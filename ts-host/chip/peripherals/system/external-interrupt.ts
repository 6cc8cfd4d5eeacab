import { type InterruptLine, PRIORITY_BITS } from '../../interrupts';
import type { RegisterField } from '../../io-bus';
import { PinWatch } from '../../pin-watch';
import { priorityField } from '../../register-fields';
import type { ChipContext, Unit } from '../../unit';

export const EXTERNAL_INTERRUPTS = [
  { source: 'external0', name: 'I0CR', address: 0x98, pins: ['PE0', 'PE4'] },
  { source: 'external1', name: 'I1CR', address: 0x99, pins: ['PE1', 'PE5'] },
] as const;

const FALLING = 1;
const RISING = 2;
const EDGES = ['off', 'falling', 'rising', 'both'];

/** One interrupt with its two pulse catchers on port E. */
export class ExternalInterrupt implements Unit {
  state = { control: 0 };
  private readonly line: InterruptLine;
  private readonly catchers: PinWatch[];

  constructor(context: ChipContext, { source, name, address, pins }: (typeof EXTERNAL_INTERRUPTS)[number]) {
    this.line = context.interrupts.line(source);
    this.line.onAcknowledge = () => this.line.request(false);
    this.catchers = pins.map(
      (pin, input) =>
        new PinWatch(context.pins[pin], (level) => {
          if (this.edgesOf(input) & (level ? RISING : FALLING)) this.line.request(true);
        }),
    );
    const fields: RegisterField[] = [
      { name: `${pins[1]} edge`, bits: [5, 4], values: EDGES },
      { name: `${pins[0]} edge`, bits: [3, 2], values: EDGES },
      priorityField(0, 'Priority'),
    ];
    context.io.register(
      { name, address, unit: 'External interrupts', fields },
      { write: (value) => this.configure(value), repeatable: (value) => value === this.state.control },
    );
  }

  reset(): void {
    this.configure(0);
    // Port E may have been reset first, and made an edge.
    this.line.request(false);
  }

  restored(): void {
    for (let input = 0; input < this.catchers.length; input++) {
      this.catchers[input].enable(this.edgesOf(input) !== 0);
    }
  }

  private edgesOf(input: number): number {
    return (this.state.control >> (2 + input * 2)) & 3;
  }

  private configure(value: number): void {
    this.state.control = value;
    this.line.setPriority(value & PRIORITY_BITS);
    this.restored();
  }
}
