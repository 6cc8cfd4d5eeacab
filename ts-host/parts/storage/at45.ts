import { PagedBytes } from '../../chip/paged-bytes';
import { Outlook } from '../../chip/peripherals/serial/device-bus';
import { hex } from '../../common/hex';
import { choice } from '../../common/fields';
import { clockedPort, dataPort, line } from '../fields';
import { NO_ANSWER, partType, type Socket, type SpiPart } from '../part';
import { AT45_CHIPS, type At45Chip, type At45ChipName } from './at45-chips';
import { AT45_COMMANDS, type At45Command, CHIP_ERASE_KEY, type Operation } from './at45-commands';
import { ERASED, StorageChip } from './storage-chip';

const Status = { READY: 0x80, DIFFERED: 0x40 };
const BLOCK_PAGES = 8;
/** The first chips' typical times. */
const SECONDS = { transfer: 120e-6, program: 7e-3 };
const ENDURANCE = 100_000;
const NONE = -1;

const AT_POWER_ON = {
  /** NONE also for one that is being ignored. */
  opcode: NONE,
  /** The bytes since the select fell. */
  count: 0,
  address: 0,
  page: 0,
  column: 0,
  /** The buffer that the operation under way holds. */
  busyBuffer: NONE,
  differed: false,
  asleep: false,
};

/** An AT45DB serial flash: pages of 264, 528 or 1,056 bytes, reached through two buffers of a page each. */
class At45 extends StorageChip<typeof AT_POWER_ON> implements SpiPart {
  private readonly buffers: readonly Uint8Array[];
  private readonly columnSpan: number;

  constructor(
    socket: Socket,
    private readonly chip: At45Chip,
  ) {
    const { pages, pageBytes } = chip;
    super(socket, new PagedBytes(pages * pageBytes, ERASED), 2 * pageBytes, AT_POWER_ON, {
      sectorBytes: pageBytes,
      erases: ENDURANCE,
    });
    this.buffers = [this.ram.subarray(0, pageBytes), this.ram.subarray(pageBytes)];
    this.columnSpan = 2 ** Math.ceil(Math.log2(pageBytes));
  }

  exchange(byte: number): number {
    const { registers } = this;
    const index = registers.count++;
    if (index === 0) this.begin(byte);
    const command = AT45_COMMANDS.get(registers.opcode);
    if (index === 0 || !command) return NO_ANSWER;
    const addressBytes = this.addressBytesOf(command);
    if (index <= addressBytes) {
      registers.address = registers.address * 256 + byte;
      if (index === addressBytes) this.decodeAddress(command);
      return NO_ANSWER;
    }
    const header = this.headerBytesOf(command);
    return index > header ? this.transfer(command, byte, index - header - 1) : NO_ANSWER;
  }

  outlook(): Outlook {
    const { opcode, count } = this.registers;
    const command = AT45_COMMANDS.get(opcode);
    if (!command?.transfer || command.transfer === 'id' || count <= this.headerBytesOf(command))
      return Outlook.LOUD;
    return command.transfer === 'writeBuffer' ? Outlook.UNANSWERED : Outlook.ANSWERED;
  }

  /** Bytes beyond the address do no harm: Digi's driver sends one. */
  deselect(): void {
    const { registers } = this;
    if (registers.count === 0) return;
    const command = AT45_COMMANDS.get(registers.opcode);
    if (command?.operation && registers.count > this.addressBytesOf(command))
      this.operate(command.operation, command.buffer ?? NONE);
    registers.opcode = NONE;
    registers.count = registers.address = 0;
  }

  private addressBytesOf({ hasAddress, operation }: At45Command): number {
    return operation === 'eraseChip' ? 3 : hasAddress ? this.chip.addressBytes : 0;
  }

  /** Between the opcode and the data. A fourth address byte takes the place of one of four dummy bytes. */
  private headerBytesOf(command: At45Command): number {
    return command.dummyBytes === 4 ? 7 : this.addressBytesOf(command) + command.dummyBytes;
  }

  private begin(opcode: number): void {
    const { registers } = this;
    const command = AT45_COMMANDS.get(opcode);
    if (!command) return this.explainUnknown(opcode);
    if (registers.asleep && command.operation !== 'wake') return;
    registers.opcode = opcode;
    const onlyBuffer = command.buffer !== undefined && !command.operation;
    const isServedWhileBusy = onlyBuffer ? command.buffer !== registers.busyBuffer : !command.hasAddress;
    if (!isServedWhileBusy) this.checkReady(`was given command ${hex(opcode, 2)}`);
  }

  private explainUnknown(opcode: number): void {
    // An idle data line is no command.
    if (opcode === 0x00 || opcode === 0xff) return;
    const hint = 'It reads the highest bit first, and the port sends the lowest first';
    this.notice('opcode', `ignored the unknown command ${hex(opcode, 2)}. ${hint}`);
  }

  private decodeAddress({ transfer }: At45Command): void {
    const { registers, chip, columnSpan } = this;
    registers.page = Math.floor(registers.address / columnSpan) % chip.pages;
    registers.column = (registers.address % columnSpan) % chip.pageBytes;
    if (transfer === 'readPage' || transfer === 'readArray') registers.reads++;
  }

  private transfer({ transfer, buffer = 0 }: At45Command, byte: number, index: number): number {
    const { registers, chip } = this;
    if (transfer === undefined) return NO_ANSWER;
    if (transfer === 'id') return chip.id[index] ?? NO_ANSWER;
    if (transfer === 'status')
      return (this.busy ? 0 : Status.READY) | (registers.differed ? Status.DIFFERED : 0) | chip.density;
    const { page, column } = registers;
    registers.column = (column + 1) % chip.pageBytes;
    if (transfer === 'readBuffer') return this.buffers[buffer][column];
    if (transfer === 'writeBuffer') {
      this.buffers[buffer][column] = byte;
      return NO_ANSWER;
    }
    if (transfer === 'readArray' && registers.column === 0) registers.page = (page + 1) % chip.pages;
    return this.contents.get(page * chip.pageBytes + column);
  }

  private operate(operation: Operation, buffer: number): void {
    const { registers, contents, chip } = this;
    const { page } = registers;
    const [at, bytes] = [page * chip.pageBytes, this.buffers[buffer]];
    switch (operation) {
      case 'sleep':
      case 'wake':
        registers.asleep = operation === 'sleep';
        return;
      case 'load':
        bytes.set(contents.read(at, bytes.length));
        break;
      case 'rewrite':
        this.beginWrite('rewrite', at, bytes.length, SECONDS.program);
        bytes.set(contents.read(at, bytes.length));
        break;
      case 'compare':
        registers.differed = contents.read(at, bytes.length).some((byte, index) => byte !== bytes[index]);
        break;
      case 'program':
        this.program(at, bytes, SECONDS.program);
        break;
      case 'eraseAndProgram':
        this.beginWrite('rewrite', at, bytes.length, SECONDS.program);
        contents.write(at, bytes);
        break;
      case 'erasePage':
        this.erase(page, 1);
        break;
      case 'eraseBlock':
        this.erase(page - (page % BLOCK_PAGES), BLOCK_PAGES);
        break;
      case 'eraseSector':
        // The first sector is two: its first block, and the rest.
        if (page < BLOCK_PAGES) this.erase(0, BLOCK_PAGES);
        else if (page < chip.sectorPages) this.erase(BLOCK_PAGES, chip.sectorPages - BLOCK_PAGES);
        else this.erase(page - (page % chip.sectorPages), chip.sectorPages);
        break;
      case 'eraseChip':
        if (registers.address !== CHIP_ERASE_KEY) return;
        this.erase(0, chip.pages);
    }
    registers.busyBuffer = buffer;
    if (operation !== 'load' && operation !== 'compare') return;
    registers.reads++;
    this.workFor(SECONDS.transfer);
  }

  private erase(page: number, count: number): void {
    const [at, length] = [page * this.chip.pageBytes, count * this.chip.pageBytes];
    this.beginWrite('erase', at, length, SECONDS.program);
    this.contents.erase(at, length);
  }
}

export const AT45 = partType({
  type: 'at45',
  description: 'An AT45DB serial flash, on a clocked serial port.',
  options: {
    chip: choice('Which member of the family it is.', Object.keys(AT45_CHIPS) as At45ChipName[]),
    port: clockedPort,
    select: line('Its chip select, active low.'),
    dataPort,
  },
  wiring: (spi) => ({ spi }),
  create(options, socket) {
    const flash = new At45(socket, AT45_CHIPS[options.chip]);
    socket.spi(options, flash);
    return flash;
  },
});
