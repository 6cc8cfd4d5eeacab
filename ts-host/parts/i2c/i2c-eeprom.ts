import { InputError } from '../../common/errors';
import { hex } from '../../common/hex';
import type { LastingMemory } from '../../chip/lasting/lasting-memory';
import { PagedBytes } from '../../chip/paged-bytes';
import type { Scheduler } from '../../chip/scheduler';
import type { ResetCause } from '../../chip/unit';
import { bytes, bytesOf, line } from '../fields';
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
const ENDURANCE = 1_000_000;
const ERASED = 0xff;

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

export class Eeprom implements Part, I2cTarget {
  readonly controls: Part['controls'];
  readonly readings: Part['readings'];
  readonly freeForm = ['pending'];
  readonly contents: PagedBytes;

  private transfer = { ...AT_REST };
  /** The bytes that the next stop will write, by address. */
  private pending: Record<number, number> = {};
  private readonly pageBytes: number;
  private readonly lasting: LastingMemory;
  private readonly scheduler: Scheduler;
  private readonly protect?: Input;

  constructor(
    socket: Socket,
    private readonly options: Options,
  ) {
    const { sizeBytes, protect } = options;
    const contents = (this.contents = this.contentsWith({}));
    this.pageBytes = options.pageBytes ?? PAGE_BYTES[sizeBytes];
    this.lasting = socket.context.lasting.fit(socket.name, contents, {
      sectorBytes: this.pageBytes,
      erases: ENDURANCE,
    });
    this.controls = {
      contents: control(contentsOf(sizeBytes), (hex) => contents.write(0, Uint8Array.from(bytesOf(hex)))),
    };
    this.readings = { contents: () => contents.read(0, sizeBytes), ...this.lasting.readings };
    this.scheduler = socket.context.scheduler;
    if (protect !== undefined) this.protect = socket.input(protect);
    (socket.part(options.bus) as I2cBus).fit(addressesOf(options), this);
  }

  get state(): { transfer: typeof AT_REST; pending: Record<number, number> } {
    return { transfer: this.transfer, pending: this.pending };
  }

  set state({ transfer, pending }) {
    this.transfer = transfer;
    this.pending = pending;
  }

  /** What the board file gives it, with these rows in their places. */
  contentsWith(rows: WrittenRows): PagedBytes {
    const { sizeBytes, contents } = this.options;
    const memory = new ByteMemory(sizeBytes, ERASED, bytesOf(contents));
    memory.rows = rows;
    const paged = new PagedBytes(sizeBytes, ERASED);
    paged.write(0, memory.bytes);
    return paged;
  }

  reset(cause: ResetCause): void {
    if (cause === 'power') this.state = { transfer: { ...AT_REST }, pending: {} };
  }

  start(address: number): boolean {
    this.transfer.incoming = address - this.options.address;
    this.transfer.addressBytesDue = this.contents.length > LARGEST_SHORT ? 2 : 1;
    return this.scheduler.now >= this.transfer.busyUntil;
  }

  write(byte: number): boolean {
    const { transfer } = this;
    if (transfer.addressBytesDue > 0) {
      transfer.incoming = (transfer.incoming << 8) | byte;
      if (--transfer.addressBytesDue === 0) transfer.pointer = transfer.incoming % this.contents.length;
    } else {
      const inPage = this.pageBytes - 1;
      this.pending[transfer.pointer] = byte;
      transfer.pointer = (transfer.pointer & ~inPage) | ((transfer.pointer + 1) & inPage);
    }
    return true;
  }

  read(): number {
    const { pointer } = this.transfer;
    this.transfer.pointer = (pointer + 1) % this.contents.length;
    return this.contents.get(pointer);
  }

  end(stopped: boolean): void {
    const writes = Object.entries(this.pending);
    this.pending = {};
    if (!stopped || writes.length === 0 || this.protect?.level) return;
    const ticks = Math.round(this.options.writeSeconds * this.scheduler.main.hz);
    const first = Number(writes[0][0]);
    const offsets = writes.map(([address]) => Number(address) - first);
    this.lasting.begin('rewrite', first, offsets.at(-1)! + 1, ticks, offsets);
    for (const [address, byte] of writes) this.contents.set(Number(address), byte);
    this.transfer.busyUntil = this.scheduler.now + ticks;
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
