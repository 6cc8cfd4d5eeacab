import type { ResetCause } from '../../chip/unit';
import { hexInteger, optional } from '../../common/fields';
import { ioAddress, ioMask, line } from '../fields';
import { type IoPart, type Part, partType, type Socket } from '../part';

class Latch implements Part, IoPart {
  state = { value: 0 };
  readonly readings: Part['readings'];
  private readonly changed: () => void;

  constructor(
    socket: Socket,
    enable: string | undefined,
    private readonly initial: number,
  ) {
    const disabled = enable === undefined ? null : socket.input(enable);
    const enabled = (): boolean => !disabled?.level;
    this.readings = { value: () => this.state.value, enabled };
    this.changed = socket.terminals(
      (bit) => (enabled() ? ((this.state.value >> bit) & 1) === 1 : null),
      enable,
    );
  }

  write(_offset: number, value: number): void {
    this.state.value = value;
    this.changed();
  }

  reset(cause: ResetCause): void {
    if (cause === 'power') this.write(0, this.initial);
  }
}

export const LATCH = partType({
  type: 'latch',
  description: 'Eight outputs that hold the last byte written to an external I/O address.',
  options: {
    address: ioAddress('Where it is written.'),
    mask: ioMask,
    enable: optional(line('The outputs float unless this is low.')),
    initial: optional(hexInteger('What it holds at power-on.', 0xff), 0),
  },
  wiring: ({ address, mask, enable }) => ({
    io: [{ address, mask, only: 'write' }],
    reads: [enable],
    terminals: true,
  }),
  create({ address, mask, enable, initial }, socket) {
    const latch = new Latch(socket, enable, initial);
    socket.io({ address, mask }, latch);
    return latch;
  },
});
