import { ADDRESS, LONG_STOP, THEN_ABORT } from './buffers';
import { CRC_PRESET, updateCrc } from './hdlc-bits';

export const FLAG = 0x7e;
/** A zero and then seven ones. */
const ABORT = 0xfe;
const MOST_ONES = 5;

export type HdlcSymbol = 'idle' | 'opening' | 'data' | 'crcLow' | 'crcHigh' | 'closing' | 'abort';

export interface WordSource {
  readonly size: number;
  shift(): number;
}

/** Turns words into the symbols of a frame: flags, bytes with zeros inserted, the CRC, an abort. */
export class HdlcFramer {
  /** `bits` and `length` are the symbol's, and `word` is the last one taken. */
  state = { symbol: 'idle' as HdlcSymbol, bits: FLAG, length: 8, word: 0, ones: 0, crc: CRC_PRESET };

  constructor(private readonly source: WordSource) {}

  /** Whether the frame needs a byte next and there is none. */
  get starved(): boolean {
    const { symbol, word } = this.state;
    const inFrame =
      symbol === 'opening' || (symbol === 'data' && !(word & (ADDRESS | LONG_STOP | THEN_ABORT)));
    return inFrame && this.source.size === 0;
  }

  /** Moves on to the next symbol. It must not be starved. */
  advance(): void {
    const { symbol, word, crc } = this.state;
    const more = this.source.size > 0;
    if (symbol === 'idle' || symbol === 'abort') this.put(more ? 'opening' : 'idle');
    else if (symbol === 'opening' || symbol === 'closing') {
      this.state.crc = CRC_PRESET;
      if (more) this.takeByte();
      else this.put('idle');
    } else if (symbol === 'crcLow') this.stuff('crcHigh', ~crc >> 8);
    else if (symbol === 'crcHigh' || word & LONG_STOP) this.put('closing');
    else if (word & ADDRESS) this.stuff('crcLow', ~crc);
    else if (word & THEN_ABORT) this.put('abort');
    else this.takeByte();
  }

  put(symbol: 'idle' | 'opening' | 'closing' | 'abort'): void {
    const { state } = this;
    state.symbol = symbol;
    state.bits = symbol === 'abort' ? ABORT : FLAG;
    state.length = 8;
    state.ones = 0;
  }

  private takeByte(): void {
    const { state } = this;
    state.word = this.source.shift();
    state.crc = updateCrc(state.crc, state.word, 8);
    this.stuff('data', state.word);
  }

  private stuff(symbol: HdlcSymbol, byte: number): void {
    const { state } = this;
    state.symbol = symbol;
    state.bits = state.length = 0;
    for (let i = 0; i < 8; i++) {
      const bit = (byte >> i) & 1;
      state.bits |= bit << state.length++;
      state.ones = bit ? state.ones + 1 : 0;
      if (state.ones < MOST_ONES) continue;
      state.length++;
      state.ones = 0;
    }
  }
}
