import { PagedBytes } from '../../chip/paged-bytes';
import { InputError } from '../../common/errors';
import { clockedPort, dataPort, line } from '../fields';
import { flag, integer, optional, type ValuesOf } from '../../common/fields';
import { partType, type Socket } from '../part';
import { CardSlot, slotOptions } from './card-slot';
import { LINK_AT_POWER_ON, SdLink } from './sd-link';
import {
  BLOCK_BYTES,
  cardConfiguration,
  cardIdentification,
  cardSpecificData,
  HIGH_CAPACITY_UNIT,
  MAX_STANDARD_BYTES,
  operatingConditions,
} from './sd-registers';
import { MB } from './storage-chip';

/** An application command follows CMD55. Here it has its number plus this. */
const APP = 64;
const Command = {
  GO_IDLE_STATE: 0,
  SEND_OP_COND: 1,
  SEND_IF_COND: 8,
  SEND_CSD: 9,
  SEND_CID: 10,
  STOP_TRANSMISSION: 12,
  SEND_STATUS: 13,
  SET_BLOCKLEN: 16,
  READ_SINGLE_BLOCK: 17,
  READ_MULTIPLE_BLOCK: 18,
  WRITE_BLOCK: 24,
  WRITE_MULTIPLE_BLOCK: 25,
  ERASE_WR_BLK_START: 32,
  ERASE_WR_BLK_END: 33,
  ERASE: 38,
  APP_CMD: 55,
  READ_OCR: 58,
  CRC_ON_OFF: 59,
  SD_STATUS: APP + 13,
  SEND_NUM_WR_BLOCKS: APP + 22,
  SET_WR_BLK_ERASE_COUNT: APP + 23,
  SD_SEND_OP_COND: APP + 41,
  SET_CLR_CARD_DETECT: APP + 42,
  SEND_SCR: APP + 51,
};
const COMMANDS = new Set(Object.values(Command));

/** The bits of the answer that every command gets. */
const R1 = {
  OK: 0,
  IDLE: 0x01,
  ILLEGAL: 0x04,
  CRC: 0x08,
  ERASE_SEQUENCE: 0x10,
  ADDRESS: 0x20,
  PARAMETER: 0x40,
};
const R2_OUT_OF_RANGE = 0x80;
const DataResponse = { ACCEPTED: 0xe5, CRC_ERROR: 0xeb, WRITE_ERROR: 0xed };
const OUT_OF_RANGE_TOKEN = 0x08;
const HOST_TAKES_HIGH_CAPACITY = 1 << 30;
/** In CMD8: 2.7 to 3.6 V. */
const VOLTAGE = 1;
const SD_STATUS_BYTES = 64;
const WRITE_SECONDS = 500e-6;
const MAX_MB = 32 * 1024;
const NONE = -1;

const AT_POWER_ON = {
  ...LINK_AT_POWER_ON,
  /** A card wakes in SD mode, and says nothing on this bus until CMD0. It needs asking twice to start. */
  phase: 'off' as 'off' | 'idle' | 'starting' | 'ready',
  hostKnowsVersion2: false,
  nextIsApp: false,
  checksCrc: false,
  blockBytes: BLOCK_BYTES,
  /** Of the next block to be read or written. */
  at: 0,
  blocksWritten: 0,
  eraseFrom: NONE,
  eraseTo: NONE,
  outOfRange: false,
};

const OPTIONS = {
  port: clockedPort,
  select: line('Its chip select, active low.'),
  dataPort,
  sizeMB: optional(integer('The size of a blank card. An image brings its own.', 1, MAX_MB), 128),
  highCapacity: optional(flag('Whether it is an SDHC card. By default, if it is larger than 2 GB.')),
  ...slotOptions('high'),
};

function sizeProblem(bytes: number, highCapacity: boolean | undefined): string | undefined {
  const least = highCapacity ? HIGH_CAPACITY_UNIT : 4 * BLOCK_BYTES;
  const most = highCapacity === false ? MAX_STANDARD_BYTES : MAX_MB * MB;
  if (bytes % BLOCK_BYTES === 0 && bytes >= least && bytes <= most) return undefined;
  return `a multiple of ${BLOCK_BYTES} from ${least / 1024} KB to ${most / MB / 1024} GB`;
}

/** An SD or SDHC card in SPI mode. */
class SdCard extends SdLink<typeof AT_POWER_ON> {
  constructor(
    socket: Socket,
    private readonly options: ValuesOf<typeof OPTIONS>,
  ) {
    const contents = new PagedBytes(options.sizeMB * MB, 0, (bytes) =>
      sizeProblem(bytes, options.highCapacity),
    );
    super(socket, contents, AT_POWER_ON, new CardSlot(socket, options));
    socket.spi(options, this);
  }

  private get highCapacity(): boolean {
    return this.options.highCapacity ?? this.contents.length > MAX_STANDARD_BYTES;
  }

  protected obey(index: number, argument: number, crcIsRight: boolean): void {
    const { registers } = this;
    const command = registers.nextIsApp && COMMANDS.has(APP + index) ? APP + index : index;
    registers.nextIsApp = false;
    if (registers.phase === 'off') {
      if (command !== Command.GO_IDLE_STATE)
        return this.notice('off', `ignored CMD${index}: a card needs CMD0 first`);
      if (!crcIsRight)
        this.notice('crc', 'took CMD0 with a wrong CRC, which a real card would not: send 0x95');
    } else if (!crcIsRight && (registers.checksCrc || command === Command.SEND_IF_COND))
      return this.reply(R1.CRC);
    this.checkReady(`was given CMD${index}`);
    if (this.obeyInAnyPhase(command, argument)) return;
    if (registers.phase === 'ready') this.obeyWhenReady(command, argument);
    else this.reply(R1.ILLEGAL);
  }

  protected readOn(): void {
    const { registers, contents } = this;
    if (registers.at + registers.blockBytes > contents.length) {
      registers.stream = 'readEnded';
      return this.answer(OUT_OF_RANGE_TOKEN);
    }
    this.sendBlock(contents.read(registers.at, registers.blockBytes));
    registers.at += registers.blockBytes;
    registers.reads++;
  }

  /** Digi's driver sets the CRC's last bit, and leaves checking off. */
  protected takeBlock(block: Uint8Array, crcIsRight: boolean): number {
    const { registers, contents } = this;
    if (registers.checksCrc && !crcIsRight) return DataResponse.CRC_ERROR;
    if (registers.at + BLOCK_BYTES > contents.length) {
      registers.outOfRange = true;
      return DataResponse.WRITE_ERROR;
    }
    this.beginWrite('sequence', registers.at, BLOCK_BYTES, WRITE_SECONDS);
    contents.write(registers.at, block);
    registers.at += BLOCK_BYTES;
    registers.blocksWritten++;
    return DataResponse.ACCEPTED;
  }

  private reply(flags: number, ...more: number[]): void {
    this.answer(flags | (this.registers.phase === 'ready' ? 0 : R1.IDLE), ...more);
  }

  private replyWith(block: Uint8Array, ...more: number[]): void {
    this.reply(R1.OK, ...more);
    this.sendBlock(block);
  }

  /** Returns whether it was one of those that start a card. */
  private obeyInAnyPhase(command: number, argument: number): boolean {
    const { registers } = this;
    let more: Iterable<number> = [];
    switch (command) {
      case Command.GO_IDLE_STATE:
        Object.assign(registers, AT_POWER_ON, { phase: 'idle', readyAt: 0 });
        break;
      case Command.SEND_IF_COND:
        registers.hostKnowsVersion2 = ((argument >> 8) & 0x0f) === VOLTAGE;
        more = [0, 0, registers.hostKnowsVersion2 ? VOLTAGE : 0, argument & 0xff];
        break;
      case Command.SEND_OP_COND:
      case Command.SD_SEND_OP_COND:
        this.start(registers.hostKnowsVersion2 && (argument & HOST_TAKES_HIGH_CAPACITY) !== 0);
        break;
      case Command.APP_CMD:
        registers.nextIsApp = true;
        break;
      case Command.READ_OCR:
        more = operatingConditions(registers.phase === 'ready', this.highCapacity);
        break;
      case Command.CRC_ON_OFF:
        registers.checksCrc = (argument & 1) === 1;
        break;
      default:
        return false;
    }
    this.reply(R1.OK, ...more);
    return true;
  }

  private start(hostTakesHighCapacity: boolean): void {
    const { registers } = this;
    if (registers.phase === 'ready') return;
    if (this.highCapacity && !hostTakesHighCapacity)
      this.notice(
        'sdhc',
        "is an SDHC card, which starts only after CMD8 and with HCS set. Digi's driver needs a card of 2 GB or less",
      );
    else registers.phase = registers.phase === 'idle' ? 'starting' : 'ready';
  }

  private obeyWhenReady(command: number, argument: number): void {
    const { registers } = this;
    const at = this.highCapacity ? argument * BLOCK_BYTES : argument;
    switch (command) {
      case Command.SEND_CSD:
        return this.replyWith(cardSpecificData(this.contents.length, this.highCapacity));
      case Command.SEND_CID:
        return this.replyWith(cardIdentification());
      case Command.SEND_SCR:
        return this.replyWith(cardConfiguration());
      case Command.SD_STATUS:
        return this.replyWith(new Uint8Array(SD_STATUS_BYTES), 0);
      case Command.SEND_NUM_WR_BLOCKS:
        return this.replyWith(Uint8Array.from([24, 16, 8, 0], (shift) => registers.blocksWritten >>> shift));
      case Command.SEND_STATUS:
        this.reply(R1.OK, registers.outOfRange ? R2_OUT_OF_RANGE : 0);
        registers.outOfRange = false;
        return;
      case Command.SET_BLOCKLEN:
        if (argument < 1 || argument > BLOCK_BYTES) return this.reply(R1.PARAMETER);
        if (!this.highCapacity) registers.blockBytes = argument;
        return this.reply(R1.OK);
      case Command.READ_SINGLE_BLOCK:
        if (this.beginTransfer(at, 'none')) this.readOn();
        return;
      case Command.READ_MULTIPLE_BLOCK:
        return void this.beginTransfer(at, 'readMany');
      case Command.WRITE_BLOCK:
      case Command.WRITE_MULTIPLE_BLOCK:
        if (registers.blockBytes !== BLOCK_BYTES) return this.reply(R1.PARAMETER);
        registers.blocksWritten = 0;
        return void this.beginTransfer(at, command === Command.WRITE_BLOCK ? 'writeOne' : 'writeMany');
      case Command.ERASE_WR_BLK_START:
      case Command.ERASE_WR_BLK_END:
        if (at >= this.contents.length) return this.reply(R1.PARAMETER);
        registers[command === Command.ERASE_WR_BLK_START ? 'eraseFrom' : 'eraseTo'] = at - (at % BLOCK_BYTES);
        return this.reply(R1.OK);
      case Command.ERASE:
        return this.erase();
      case Command.STOP_TRANSMISSION:
      case Command.SET_WR_BLK_ERASE_COUNT:
      case Command.SET_CLR_CARD_DETECT:
        return this.reply(R1.OK);
      default:
        this.reply(R1.ILLEGAL);
    }
  }

  /** Returns whether the address was good. */
  private beginTransfer(at: number, stream: (typeof AT_POWER_ON)['stream']): boolean {
    const { registers } = this;
    const straddles = (at % BLOCK_BYTES) + registers.blockBytes > BLOCK_BYTES;
    const error = at >= this.contents.length ? R1.PARAMETER : straddles ? R1.ADDRESS : R1.OK;
    this.reply(error);
    if (error === R1.OK) Object.assign(registers, { at, stream });
    return error === R1.OK;
  }

  private erase(): void {
    const { registers, contents } = this;
    const { eraseFrom, eraseTo } = registers;
    registers.eraseFrom = registers.eraseTo = NONE;
    if (eraseFrom === NONE || eraseTo < eraseFrom || eraseTo >= contents.length)
      return this.reply(R1.ERASE_SEQUENCE);
    const length = eraseTo + BLOCK_BYTES - eraseFrom;
    this.beginWrite('sequence', eraseFrom, length, WRITE_SECONDS);
    contents.erase(eraseFrom, length);
    this.reply(R1.OK);
  }
}

export const SD_CARD = partType({
  type: 'sd-card',
  description: 'An SD or SDHC card in its socket, on a clocked serial port.',
  options: OPTIONS,
  wiring({ detect, sizeMB, highCapacity, ...spi }) {
    if (sizeProblem(sizeMB * MB, highCapacity)) throw new InputError('a card above 2 GB needs highCapacity');
    return { spi, shares: [detect] };
  },
  create: (options, socket) => new SdCard(socket, options),
});
