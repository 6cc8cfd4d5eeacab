import type { PagedBytes } from '../../chip/paged-bytes';
import { Outlook } from '../../chip/peripherals/serial/device-bus';
import { NO_ANSWER, type Socket, type SpiPart } from '../part';
import type { CardSlot } from './card-slot';
import { BLOCK_BYTES, closingByte, dataCrc } from './sd-registers';
import { StorageChip } from './storage-chip';

const IDLE_LINE = 0xff;
const BUSY_LINE = 0x00;
const Token = { BLOCK: 0xfe, ONE_OF_MANY: 0xfc, NO_MORE: 0xfd };
const COMMAND_BYTES = 6;
const CRC_BYTES = 2;
/** The RAM holds a command as it comes in, and after it an answer or a block that is being written. */
const RAM_BYTES = COMMAND_BYTES + 8 + BLOCK_BYTES + CRC_BYTES;

export const LINK_AT_POWER_ON = {
  commandBytes: 0,
  /** How much of the answer has been sent, of how much. */
  sent: 0,
  answerBytes: 0,
  stream: 'none' as 'none' | 'readMany' | 'readEnded' | 'writeOne' | 'writeMany',
  /** Of the block that is being written; -1 before its token. */
  received: -1,
};

/** The bytes of an SD card's SPI mode: commands, answers, and blocks with their tokens. */
export abstract class SdLink<Registers extends typeof LINK_AT_POWER_ON>
  extends StorageChip<Registers>
  implements SpiPart
{
  private readonly command = this.ram.subarray(0, COMMAND_BYTES);
  private readonly data = this.ram.subarray(COMMAND_BYTES);

  constructor(socket: Socket, contents: PagedBytes, atPowerOn: Registers, slot: CardSlot) {
    super(socket, contents, RAM_BYTES, atPowerOn, undefined, slot);
  }

  protected abstract obey(index: number, argument: number, crcIsRight: boolean): void;
  /** Queues the next block of a read of many. */
  protected abstract readOn(): void;
  /** Returns the token that accepts or rejects it. */
  protected abstract takeBlock(block: Uint8Array, crcIsRight: boolean): number;

  exchange(byte: number): number {
    const { registers } = this;
    if (!registers.inserted) return NO_ANSWER;
    const reading = registers.stream === 'readMany';
    if (reading && registers.sent === registers.answerBytes) this.readOn();
    const answering = registers.sent < registers.answerBytes;
    const reply = answering ? this.data[registers.sent++] : this.busy ? BUSY_LINE : IDLE_LINE;
    // Only a read of many blocks can be broken off.
    if (!answering || reading || registers.stream === 'readEnded') this.hear(byte);
    return reply;
  }

  /** The last byte of a command or a block, and a block's token, may each bring a notice. */
  outlook(): Outlook {
    const { inserted, stream, sent, answerBytes, received, commandBytes } = this.registers;
    if (!inserted) return Outlook.UNANSWERED;
    const awaitsMore = stream === 'none' || sent < answerBytes || received >= 0;
    const endsSomething = commandBytes === COMMAND_BYTES - 1 || received === BLOCK_BYTES + CRC_BYTES - 1;
    return awaitsMore && !endsSomething ? Outlook.ANSWERED : Outlook.LOUD;
  }

  /** A stream of many blocks outlasts the select, as the bus may be shared meanwhile. */
  deselect(): void {
    const { registers } = this;
    registers.commandBytes = 0;
    registers.received = -1;
    if (registers.stream !== 'readMany') registers.sent = registers.answerBytes = 0;
  }

  /** After one idle byte, which Digi's driver does not listen to. */
  protected answer(...bytes: number[]): void {
    this.registers.sent = this.registers.answerBytes = 0;
    this.queue([IDLE_LINE, ...bytes]);
  }

  protected sendBlock(block: Uint8Array): void {
    const crc = dataCrc(block);
    this.queue([IDLE_LINE, Token.BLOCK]);
    this.queue(block);
    this.queue([crc >> 8, crc & 0xff]);
  }

  private queue(bytes: ArrayLike<number>): void {
    const { registers } = this;
    if (registers.sent === registers.answerBytes) registers.sent = registers.answerBytes = 0;
    this.data.set(bytes, registers.answerBytes);
    registers.answerBytes += bytes.length;
  }

  private hear(byte: number): void {
    const { registers } = this;
    const { stream } = registers;
    if (registers.received >= 0) this.hearBlock(byte);
    else if (registers.commandBytes > 0 || byte >> 6 === 1) this.hearCommand(byte);
    else if (
      stream === 'writeOne' ? byte === Token.BLOCK : stream === 'writeMany' && byte === Token.ONE_OF_MANY
    ) {
      this.checkReady('was sent a block');
      registers.received = 0;
    } else if (stream === 'writeMany' && byte === Token.NO_MORE) registers.stream = 'none';
  }

  private hearCommand(byte: number): void {
    const { registers, command } = this;
    command[registers.commandBytes++] = byte;
    if (registers.commandBytes < COMMAND_BYTES) return;
    registers.commandBytes = 0;
    registers.stream = 'none';
    const argument = new DataView(command.buffer, command.byteOffset).getUint32(1);
    this.obey(command[0] & 0x3f, argument, byte === closingByte(command.subarray(0, -1)));
  }

  private hearBlock(byte: number): void {
    const { registers, data } = this;
    data[registers.received++] = byte;
    if (registers.received < BLOCK_BYTES + CRC_BYTES) return;
    registers.received = -1;
    if (registers.stream === 'writeOne') registers.stream = 'none';
    const crcIsRight = dataCrc(data.subarray(0, BLOCK_BYTES + CRC_BYTES)) === 0;
    this.queue([this.takeBlock(data.subarray(0, BLOCK_BYTES), crcIsRight)]);
  }
}
