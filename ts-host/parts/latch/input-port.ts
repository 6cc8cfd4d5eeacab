import { BITS } from '../../chip/pin';
import { hexInteger, integer, optional } from '../../common/fields';
import { ioAddress, ioMask } from '../fields';
import { control, type Input, type IoPart, type Part, partType } from '../part';

class InputPort implements Part, IoPart {
  state = { value: 0 };
  readonly controls = {
    value: control(
      integer('The levels of the eight inputs.', 0, 0xff),
      (value) => (this.state.value = value),
    ),
  };
  readonly readings = { value: () => this.read() };

  constructor(
    private readonly inputs: readonly Input[],
    initial: number,
  ) {
    this.state.value = initial;
  }

  /** A part on a terminal overrides the control. */
  read(): number {
    let { value } = this.state;
    for (let bit = 0; bit < 8; bit++) {
      const { level, drive } = this.inputs[bit];
      if (!level) value &= ~(1 << bit);
      else if (drive) value |= 1 << bit;
    }
    return value;
  }

  /** Its inputs are switches, which know nothing of the power. */
  reset(): void {}
}

export const INPUT_PORT = partType({
  type: 'input-port',
  description: 'Eight inputs that are read at an external I/O address.',
  options: {
    address: ioAddress('Where it is read.'),
    mask: ioMask,
    initial: optional(hexInteger('The levels of its inputs at first.', 0xff), 0xff),
  },
  wiring: ({ address, mask }) => ({ io: [{ address, mask, only: 'read' }], terminals: true }),
  create({ address, mask, initial }, socket) {
    const port = new InputPort(
      BITS.map((bit) => socket.input(`${socket.name}.${bit}`)),
      initial,
    );
    socket.io({ address, mask }, port);
    return port;
  },
});
