import { InputError } from '../../common/errors';
import { hex } from '../../common/hex';
import type { Scheduler } from '../../chip/scheduler';
import { bytes, line } from '../fields';
import { choice, optional, real, type ValuesOf } from '../../common/fields';
import { control, type Input, type Part, partType, type Socket } from '../part';
import { ByteMemory, contentsOf, requireRoom, type WrittenRows } from './byte-memory';
import { busAddress, busName, type I2cBus, type I2cTarget, onBus } from './i2c-bus';

/** The bytes of each size's page. A 24C01 holds 128 bytes, and a 24C512 holds 65,536. */
const PAGE_BYTES: Readonly<Record<number, number>> = {
  128: 8, 256: 8, 512: 16, 1024: 16, 2048: 16, 4096: 32, 8192: 32, 16384: 64, 32768: 64, 65536: 128,
}; // prettier-ignore
/** Up to this size an address is one byte, and its higher bits are in the device's address. */
const LARGEST_SHORT = 2048;

const OPTIONS = {
  bus: busName,
  address: optional(busAddress, 0x50),
  sizeBytes: choice('128 for a 24C01, up to 65536 for a 24C512.', Object.keys(PAGE_BYTES).map(Number)),
  pageBytes: optional(
    choice('A write wraps within a page. Default: the usual for its size.', [8, 16, 32, 64, 128]),
  ),
  writeSeconds: optional(real('For this long after a write it does not acknowledge.', 0, 1), 0.005),
  protect: optional(line('WP: writes are ignored while it is high.')),
  contents: optional(bytes('Its first bytes. The rest are FF.'), ''),
};
type Options = ValuesOf<typeof OPTIONS>;

function addressesOf({ address, sizeBytes }: Options): number[] {
  const count = sizeBytes > LARGEST_SHORT ? 1 : Math.ceil(sizeBytes / 256);
  if (address % count !== 0)
    throw new InputError(
      `it takes ${count} addresses, so the first must be a multiple of that, not ${hex(address)}`,
    );
  return Array.from({ length: count }, (_, index) => address + index);
}

const AT_REST = { pointer: 0, incoming: 0, addressBytesDue: 0, busyUntil: 0 };

class Eeprom implements Part, I2cTarget {
  readonly controls: Part['controls'];
  readonly readings = { contents: () => this.memory.bytes };
  readonly freeForm = ['pending', 'rows'];

  private transfer = { ...AT_REST };
  /** The bytes that the next stop will write, by address. */
  private pending: Record<number, number> = {};
  private readonly memory: ByteMemory;
  private readonly scheduler: Scheduler;
  private readonly protect?: Input;

  constructor(
    socket: Socket,
    private readonly options: Options,
  ) {
    const { sizeBytes, contents, protect } = options;
    this.memory = new ByteMemory(sizeBytes, 0xff, requireRoom(contents, sizeBytes));
    this.controls = { contents: control(contentsOf(sizeBytes), (hex) => this.memory.load(hex)) };
    this.scheduler = socket.context.scheduler;
    if (protect !== undefined) this.protect = socket.input(protect);
    (socket.part(options.bus) as I2cBus).fit(addressesOf(options), this);
  }

  get state(): { transfer: typeof AT_REST; pending: Record<number, number>; rows: WrittenRows } {
    return { transfer: this.transfer, pending: this.pending, rows: this.memory.rows };
  }

  set state({ transfer, pending, rows }) {
    this.transfer = transfer;
    this.pending = pending;
    this.memory.rows = rows;
  }

  reset(): void {}

  start(address: number): boolean {
    this.transfer.incoming = address - this.options.address;
    this.transfer.addressBytesDue = this.memory.size > LARGEST_SHORT ? 2 : 1;
    return this.scheduler.now >= this.transfer.busyUntil;
  }

  write(byte: number): boolean {
    const { transfer, memory } = this;
    if (transfer.addressBytesDue > 0) {
      transfer.incoming = (transfer.incoming << 8) | byte;
      if (--transfer.addressBytesDue === 0) transfer.pointer = transfer.incoming % memory.size;
    } else {
      const inPage = (this.options.pageBytes ?? PAGE_BYTES[memory.size]) - 1;
      this.pending[transfer.pointer] = byte;
      transfer.pointer = (transfer.pointer & ~inPage) | ((transfer.pointer + 1) & inPage);
    }
    return true;
  }

  read(): number {
    const { pointer } = this.transfer;
    this.transfer.pointer = (pointer + 1) % this.memory.size;
    return this.memory.read(pointer);
  }

  end(stopped: boolean): void {
    const writes = Object.entries(this.pending);
    this.pending = {};
    if (!stopped || writes.length === 0 || this.protect?.level) return;
    for (const [address, byte] of writes) this.memory.write(Number(address), byte);
    this.transfer.busyUntil =
      this.scheduler.now + Math.round(this.options.writeSeconds * this.scheduler.main.hz);
  }
}

export const I2C_EEPROM = partType({
  type: 'i2c-eeprom',
  description: 'A 24-series EEPROM.',
  options: OPTIONS,
  wiring(options) {
    requireRoom(options.contents, options.sizeBytes);
    return { ...onBus(options.bus, addressesOf(options)), reads: [options.protect] };
  },
  create: (options, socket) => new Eeprom(socket, options),
});
