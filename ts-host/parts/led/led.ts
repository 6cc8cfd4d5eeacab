import { choice, line, optional } from '../fields';
import { partType } from '../part';

export const LED = partType({
  type: 'led',
  description: 'A light-emitting diode.',
  options: {
    pin: line('What lights it.'),
    active: optional(choice('The level at which it is lit.', ['low', 'high']), 'low'),
  },
  wiring: ({ pin }) => ({ reads: [pin] }),
  create({ pin, active }, socket) {
    const input = socket.input(pin);
    return { state: {}, reset() {}, readings: { on: () => input.level === (active === 'high') } };
  },
});
