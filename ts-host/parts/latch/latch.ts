import { BITS } from '../../chip/pin';
import type { ResetCause } from '../../chip/unit';
import { hexInteger, ioAddress, ioMask, line, optional } from '../fields';
import { type Input, type IoPart, type Output, type Part, partType, type Socket } from '../part';

class Latch implements Part, IoPart {
  state = { value: 0, enabled: false };
  readonly readings = { value: () => this.state.value, enabled: () => this.state.enabled };
  private readonly outputs: Output[];
  private readonly disabled?: Input;

  constructor(
    socket: Socket,
    enable: string | undefined,
    private readonly initial: number,
  ) {
    this.outputs = BITS.map((bit) => socket.output(`${socket.name}.${bit}`));
    if (enable !== undefined) this.disabled = socket.input(enable, () => this.write(0, this.state.value));
  }

  write(_offset: number, value: number): void {
    this.state.value = value;
    this.state.enabled = !this.disabled?.level;
    this.restored();
  }

  reset(cause: ResetCause): void {
    if (cause === 'power') this.write(0, this.initial);
  }

  restored(): void {
    const { value, enabled } = this.state;
    for (let bit = 0; bit < 8; bit++) this.outputs[bit].drive(enabled ? ((value >> bit) & 1) === 1 : null);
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
