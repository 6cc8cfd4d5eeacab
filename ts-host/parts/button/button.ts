import { choice, flag, optional } from '../../common/fields';
import { line } from '../fields';
import { control, type Output, type Part, partType } from '../part';

class Button implements Part {
  state = { pressed: false };

  readonly controls = {
    pressed: control(flag('Whether it is held down.'), (pressed) => {
      this.state.pressed = pressed;
      this.restored();
    }),
  };
  readonly readings = { pressed: () => this.state.pressed };

  constructor(
    private readonly contact: Output,
    /** The resistor that holds the line the other way. */
    private readonly resistor: Output,
    private readonly activeLevel: boolean,
  ) {}

  reset(): void {
    this.restored();
  }

  restored(): void {
    // Lines rest high as it is, and a pin that nothing drives is quicker to read.
    this.resistor.drive(this.activeLevel ? false : null);
    this.contact.drive(this.state.pressed ? this.activeLevel : null);
  }
}

export const BUTTON = partType({
  type: 'button',
  description: 'A push button or a switch, with its resistor.',
  options: {
    pin: line('What it is wired to.'),
    active: optional(choice('The level while it is pressed.', ['low', 'high']), 'low'),
  },
  wiring: ({ pin }) => ({ shares: [pin] }),
  create: ({ pin, active }, socket) =>
    new Button(socket.output(pin), socket.output(pin, { weak: true }), active === 'high'),
});
