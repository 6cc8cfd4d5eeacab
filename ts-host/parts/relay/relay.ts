import { line } from '../fields';
import { optional } from '../../common/fields';
import { type Input, type Part, partType, type Socket } from '../part';

/** A coil's transistor holds a floating line low. */
function coil(socket: Socket, pin: string, onChange?: (level: boolean) => void): Input {
  socket.output(pin, { weak: true }).drive(false);
  return socket.input(pin, onChange);
}

function plainRelay(socket: Socket, pin: string): Part {
  const input = coil(socket, pin);
  return { state: {}, reset() {}, readings: { closed: () => input.level } };
}

class LatchingRelay implements Part {
  state = { closed: false };
  readonly readings = { closed: () => this.state.closed };

  constructor(socket: Socket, pin: string, release: string) {
    coil(socket, pin, (high) => (this.state.closed ||= high));
    coil(socket, release, (high) => (this.state.closed &&= !high));
  }

  reset(): void {}
}

export const RELAY = partType({
  type: 'relay',
  description: 'A relay, plain or latching.',
  options: {
    pin: line('Closes it when high.'),
    release: optional(line('Makes it a latching relay, which stays closed until this line goes high.')),
  },
  wiring: ({ pin, release }) => ({ reads: [pin, release] }),
  create: ({ pin, release }, socket) =>
    release === undefined ? plainRelay(socket, pin) : new LatchingRelay(socket, pin, release),
});
