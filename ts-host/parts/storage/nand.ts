import { PagedBytes } from '../../chip/paged-bytes';
import type { Alarm } from '../../chip/scheduler';
import { hex } from '../../common/hex';
import { choice, hexInteger, optional, type ValuesOf } from '../../common/fields';
import { ioAddress, line } from '../fields';
import { type IoPart, NO_ANSWER, type Output, partType, type Socket, type Wiring } from '../part';
import { CardSlot, slotOptions } from './card-slot';
import { ERASED, MB, StorageChip } from './storage-chip';

const [MAIN_BYTES, SPARE_BYTES] = [512, 16];
const PAGE_BYTES = MAIN_BYTES + SPARE_BYTES;
const BLOCK_PAGES = 32;
const BLOCK_BYTES = BLOCK_PAGES * PAGE_BYTES;
const ENDURANCE = { sectorBytes: BLOCK_BYTES, erases: 100_000 };

const MAKERS = { samsung: 0xec, toshiba: 0x98, st: 0x20 };
const DEVICES = { 16: 0x73, 32: 0x75, 64: 0x76, 128: 0x79 };

/** The address lines that the two latch enables are on. */
const [COMMAND_LATCH, ADDRESS_LATCH] = [0x01, 0x02];

const Command = {
  READ_FIRST_HALF: 0x00,
  READ_SECOND_HALF: 0x01,
  READ_SPARE: 0x50,
  TAKE_DATA: 0x80,
  PROGRAM: 0x10,
  CHOOSE_BLOCK: 0x60,
  ERASE: 0xd0,
  STATUS: 0x70,
  ID: 0x90,
  RESET: 0xff,
};
const Status = { WRITABLE: 0x80, READY: 0x40 };
/** Typical times. Digi's driver gives a read ten polls, and its card detection gives a reset none. */
const SECONDS = { read: 10e-6, program: 200e-6, erase: 2e-3 };

const AT_POWER_ON = {
  mode: 'read' as 'read' | 'program' | 'erase' | 'status' | 'id',
  /** Where in the page a column counts from. */
  area: 0,
  /** The address bytes so far. */
  cycles: 0,
  page: 0,
  column: 0,
};

const OPTIONS = {
  sizeMB: choice('Without the spare bytes.', [16, 32, 64, 128]),
  maker: optional(choice('The first byte of its ID.', ['samsung', 'toshiba', 'st']), 'samsung'),
  address: ioAddress(
    'An external I/O address of its data. A0 selects the command latch, and A1 the address latch.',
  ),
  mask: optional(
    hexInteger('The address bits that are decoded, within the bank. 0 takes all of it.', 0x1ffc),
    0,
  ),
  enable: line('Its chip enable, active low.'),
  ready: optional(line('Its ready output, which is pulled low while it is busy.')),
};
type Options = ValuesOf<typeof OPTIONS>;

/** A NAND flash with pages of 512 + 16 bytes. An xD card is one in a socket. */
class Nand extends StorageChip<typeof AT_POWER_ON> implements IoPart {
  private readonly pages: number;
  private readonly pageCycles: number;
  private readonly id: readonly number[];
  private readonly ready: Output | undefined;
  private readonly done: Alarm;

  constructor(socket: Socket, { sizeMB, maker, address, mask, enable, ready }: Options, slot?: CardSlot) {
    const pages = (sizeMB * MB) / MAIN_BYTES;
    super(socket, new PagedBytes(pages * PAGE_BYTES, ERASED), PAGE_BYTES, AT_POWER_ON, ENDURANCE, slot);
    this.pages = pages;
    this.pageCycles = pages > 0x10000 ? 3 : 2;
    this.id = [MAKERS[maker], DEVICES[sizeMB]];
    this.ready = ready === undefined ? undefined : socket.output(ready, { weak: true });
    const { scheduler } = socket.context;
    this.done = scheduler.alarm(`part.${socket.name}.done`, scheduler.main, () => this.restored());
    socket.io({ address, mask, enable }, this);
  }

  read(): number {
    const { registers } = this;
    if (!registers.inserted) return NO_ANSWER;
    if (registers.mode === 'status') return Status.WRITABLE | (this.busy ? 0 : Status.READY);
    if (registers.mode === 'id') return this.id[registers.column++ % this.id.length];
    if (registers.mode !== 'read') return NO_ANSWER;
    this.checkReady('was read');
    registers.cycles = 0;
    if (registers.column === PAGE_BYTES) {
      registers.page = (registers.page + 1) % this.pages;
      registers.column = registers.area;
      this.loadPage();
    }
    return this.ram[registers.column++];
  }

  write(offset: number, value: number): void {
    const { registers } = this;
    if (!registers.inserted) return;
    if (offset & COMMAND_LATCH) {
      if (!(offset & ADDRESS_LATCH)) this.obey(value);
    } else if (offset & ADDRESS_LATCH) this.takeAddress(value);
    else if (registers.mode === 'program' && registers.column < PAGE_BYTES)
      this.ram[registers.column++] = value;
  }

  override restored(): void {
    super.restored();
    this.ready?.drive(this.busy ? false : null);
  }

  protected override workFor(seconds: number): void {
    super.workFor(seconds);
    if (!this.ready) return;
    this.ready.drive(this.busy ? false : null);
    this.done.at(this.registers.readyAt);
  }

  private obey(command: number): void {
    const { registers } = this;
    if (this.busy && command !== Command.STATUS && command !== Command.RESET)
      this.checkReady(`was given command ${hex(command, 2)}`);
    switch (command) {
      case Command.READ_FIRST_HALF:
        return this.enter('read', 0);
      case Command.READ_SECOND_HALF:
        return this.enter('read', MAIN_BYTES / 2);
      case Command.READ_SPARE:
        return this.enter('read', MAIN_BYTES);
      case Command.TAKE_DATA:
        this.ram.fill(ERASED);
        return this.enter('program');
      case Command.PROGRAM:
        if (registers.mode !== 'program' || registers.cycles <= this.pageCycles) return;
        this.program(registers.page * PAGE_BYTES, this.ram, SECONDS.program);
        return this.enter('status');
      case Command.CHOOSE_BLOCK:
        // An erase uses up the choice of the second half, as any operation does.
        return this.enter('erase', registers.area === MAIN_BYTES ? MAIN_BYTES : 0);
      case Command.ERASE:
        if (registers.mode !== 'erase' || registers.cycles < this.pageCycles) return;
        this.erase(Math.floor(registers.page / BLOCK_PAGES) * BLOCK_BYTES);
        return this.enter('status');
      case Command.STATUS:
        return this.enter('status');
      case Command.ID:
        registers.column = 0;
        return this.enter('id');
      case Command.RESET:
        this.workFor(0);
        return this.enter('read', 0);
      default:
        this.notice('command', `ignored the unknown command ${hex(command, 2)}`);
    }
  }

  private enter(mode: (typeof AT_POWER_ON)['mode'], area = this.registers.area): void {
    const { registers } = this;
    registers.mode = mode;
    registers.area = area;
    registers.cycles = 0;
  }

  /** The column, except for an erase, and then the page, lowest byte first. Any more are ignored. */
  private takeAddress(byte: number): void {
    const { registers } = this;
    if (registers.mode === 'status' || registers.mode === 'id') return;
    const pageByte = registers.cycles++ - (registers.mode === 'erase' ? 0 : 1);
    if (pageByte < 0) {
      registers.column = registers.area + (registers.area === MAIN_BYTES ? byte % SPARE_BYTES : byte);
      // The second half is chosen for one operation, and the spare bytes until further notice.
      if (registers.area !== MAIN_BYTES) registers.area = 0;
    } else if (pageByte < this.pageCycles) {
      registers.page = ((pageByte === 0 ? 0 : registers.page) + (byte << (8 * pageByte))) % this.pages;
      if (registers.mode !== 'read' || pageByte < this.pageCycles - 1) return;
      this.loadPage();
      this.workFor(SECONDS.read);
    }
  }

  private loadPage(): void {
    this.ram.set(this.contents.read(this.registers.page * PAGE_BYTES, PAGE_BYTES));
    this.registers.reads++;
  }

  private erase(at: number): void {
    this.beginWrite('erase', at, BLOCK_BYTES, SECONDS.erase);
    this.contents.erase(at, BLOCK_BYTES);
  }
}

const wiring = ({ address, mask, enable, ready, detect }: Options & { detect?: string }): Wiring => ({
  reads: [enable],
  shares: [ready, detect],
  io: [{ address, mask, enable }],
});

export const NAND = partType({
  type: 'nand',
  description: 'A NAND flash with pages of 512 + 16 bytes, on an external I/O bank.',
  options: OPTIONS,
  wiring,
  create: (options, socket) => new Nand(socket, options),
});

export const XD_CARD = partType({
  type: 'xd-card',
  description: 'An xD card in its socket, wired as a NAND flash.',
  options: { ...OPTIONS, ...slotOptions('low') },
  wiring,
  create: (options, socket) => new Nand(socket, options, new CardSlot(socket, options)),
});
