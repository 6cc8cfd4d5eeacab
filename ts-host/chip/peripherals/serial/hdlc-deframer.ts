import { CRC_PRESET, CRC_RESIDUE, updateCrc } from './hdlc-bits';
import { HdlcStatus } from './registers';

const ONES_BEFORE_STUFFING = 5;
const ONES_IN_FLAG = 6;
const ONES_IN_ABORT = 7;
/** A flag's zero and first five ones pass for data until its sixth one. */
const FLAG_PREFIX = 6;
/** With this many bits gathered, data follows the first byte, so it is not the last of its frame. */
const BITS_TO_RELEASE = 8 + FLAG_PREFIX + 1;

/** Turns a stream of bits into the bytes of frames, each with its status bits above it. */
export class HdlcDeframer {
  state = { hunting: true, ones: ONES_IN_ABORT, bits: 0, length: 0, crc: CRC_PRESET };

  constructor(private readonly receive: (word: number) => void) {}

  /** No byte can come out before this many more bits have gone in. */
  get bitsToNextByte(): number {
    const { hunting, ones, length } = this.state;
    return hunting ? 8 : Math.min(BITS_TO_RELEASE - length, ONES_IN_ABORT - ones);
  }

  /** Ignores the line until the next flag. */
  hunt(): void {
    this.state.hunting = true;
  }

  feed(bit: number): void {
    const { state } = this;
    const { ones } = state;
    state.ones = bit ? Math.min(ones + 1, ONES_IN_ABORT) : 0;
    if (ones === ONES_IN_FLAG) this.endFrame(bit === 1);
    else if (ones < ONES_BEFORE_STUFFING && !state.hunting) this.gather(bit);
  }

  private gather(bit: number): void {
    const { state } = this;
    state.bits |= bit << state.length;
    if (++state.length < BITS_TO_RELEASE) return;
    const byte = state.bits & 0xff;
    state.crc = updateCrc(state.crc, byte, 8);
    state.bits >>= 8;
    state.length -= 8;
    this.receive(byte);
  }

  private endFrame(aborted: boolean): void {
    const { state } = this;
    const { bits, crc } = state;
    const length = state.hunting ? 0 : state.length - FLAG_PREFIX;
    state.hunting = aborted;
    state.bits = state.length = 0;
    state.crc = CRC_PRESET;
    if (length <= 0) return;
    if (aborted) return this.receive((bits & 0xff) | (HdlcStatus.ABORTED << 8));
    const verdict = updateCrc(crc, bits, length) === CRC_RESIDUE ? HdlcStatus.GOOD_CRC : HdlcStatus.BAD_CRC;
    const status = length < 8 ? verdict | HdlcStatus.PARTIAL_BYTE : verdict;
    // A short byte sits at the top, above a zero and then ones.
    this.receive(((bits << (8 - length)) & 0xff) | (0x7f >> length) | (status << 8));
  }
}
