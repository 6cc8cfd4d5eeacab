import { InputError } from '../../common/errors';
import { choice, optional, type ValuesOf } from '../../common/fields';
import { clockedPort, line } from '../fields';
import { NO_ANSWER, type Output, type Part, partType, type Socket, type Wiring } from '../part';

/** What is plugged into a slot. `select` and `receive` return the byte that goes out next. */
export interface SpiTarget {
  select(): number;
  receive(byte: number): number;
  deselect(): void;
}

const OPTIONS = {
  select: line('Low while the device is spoken to.'),
  port: optional(clockedPort),
  clock: optional(line('In place of a port: the clock that firmware drives bit by bit.')),
  mosi: optional(line('With clock: data to the device.')),
  miso: optional(line('With clock: data from the device.')),
  mode: optional(
    choice('With clock: modes 0 and 3 sample on its rise, 1 and 2 on its fall.', [0, 1, 2, 3]),
    0,
  ),
};
type Options = ValuesOf<typeof OPTIONS>;

const AT_REST = { selected: false, sending: NO_ANSWER, heard: 0, bits: 0, miso: null as boolean | null };

/** A place on an SPI bus for a device of the user's program. Bytes go highest bit first. */
export class SpiSlot implements Part {
  state = { ...AT_REST };
  private target: SpiTarget | null = null;
  private miso?: Output;

  constructor(
    private readonly socket: Socket,
    options: Options,
  ) {
    const { port, select } = options;
    socket.input(select, (high) => this.select(!high));
    if (port === undefined) this.wirePins(options);
    else socket.spi({ port, select }, { exchange: (byte) => this.exchange(byte) });
  }

  /** Returns the function that takes the device off. */
  attach(target: SpiTarget): () => void {
    if (this.target) throw new InputError(`The slot ${this.socket.name} already has a device`);
    this.target = target;
    return () => void (this.target === target && (this.target = null));
  }

  reset(): void {}

  restored(): void {
    this.miso?.drive(this.state.miso);
  }

  private select(selected: boolean): void {
    this.state = { ...AT_REST, selected };
    if (selected) this.state.sending = this.target?.select() ?? NO_ANSWER;
    else this.target?.deselect();
    this.shiftOut();
  }

  private exchange(byte: number): number {
    const { sending } = this.state;
    this.state.sending = this.target?.receive(byte) ?? NO_ANSWER;
    return sending;
  }

  private wirePins({ clock, mosi, miso, mode }: Options): void {
    const { socket } = this;
    const data = mosi === undefined ? null : socket.input(mosi);
    const samplingLevel = mode === 0 || mode === 3;
    if (miso !== undefined) this.miso = socket.output(miso);
    socket.input(clock!, (level) => {
      if (!this.state.selected) return;
      if (level === samplingLevel) this.shiftIn(data?.level ?? true);
      else this.shiftOut();
    });
  }

  private shiftIn(level: boolean): void {
    const { state } = this;
    state.heard = ((state.heard << 1) | Number(level)) & 0xff;
    state.bits = (state.bits + 1) % 8;
    if (state.bits === 0) this.exchange(state.heard);
  }

  private shiftOut(): void {
    const { state } = this;
    state.miso = state.sending === NO_ANSWER ? null : ((state.sending << state.bits) & 0x80) !== 0;
    this.restored();
  }
}

function wiring({ select, port, clock, mosi, miso }: Options): Wiring {
  if (port !== undefined) {
    if (clock ?? mosi ?? miso)
      throw new InputError('it has a port, so it cannot have a clock or data lines too');
    return { spi: { port, select } };
  }
  if (clock === undefined) throw new InputError('it needs a port, or else a clock');
  return { reads: [select, clock, mosi], shares: [miso] };
}

export const SPI_SLOT = partType({
  type: 'spi-slot',
  description: "A place for a program's own SPI device, on a clocked port or on pins.",
  options: OPTIONS,
  wiring,
  create: (options, socket) => new SpiSlot(socket, options),
});
