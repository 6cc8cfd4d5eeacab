import { choice, optional } from '../../common/fields';
import { line } from '../fields';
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
    // A resistor's pull gives too little current to light it.
    const brightness = (): number => input.shareDriven(active === 'high');
    return { state: {}, reset() {}, readings: { on: () => brightness() > 0, brightness } };
  },
});
