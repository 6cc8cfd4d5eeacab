import type { Scheduler } from '../../chip/scheduler';
import { FIRST_IN_ROM, GLYPH_HEIGHT, GLYPH_WIDTH, romDot } from './character-rom';

const CELLS = 80;
const SECOND_LINE = 0x40;
const PATTERN_BYTES = 64;
const SPACE = 0x20;
const BUSY = 0x80;
const NO_NIBBLE = -1;

// With the usual clock of 270 kHz.
const COMMAND_SECONDS = 37e-6;
const HOME_SECONDS = 1.52e-3;
const BLINK_SECONDS = 0.38;

const AT_POWER_ON = {
  eightBits: true,
  twoLines: false,
  on: false,
  cursor: false,
  blink: false,
  /** What a read or write adds to the address. */
  step: 1,
  shiftOnWrite: false,
  /** How far the text has moved to the left. */
  shift: 0,
  address: 0,
  inPatterns: false,
  /** With four data lines: the byte of which the high half has been moved. */
  halfMoved: NO_NIBBLE,
  busyUntil: 0,
};

const modulo = (value: number, size: number): number => ((value % size) + size) % size;

/** The HD44780's registers and memories. `data` is its RS line. */
export class Hd44780Controller {
  state = this.atPowerOn();

  constructor(
    private readonly scheduler: Scheduler,
    private readonly onWriteWhileBusy: () => void,
  ) {}

  powerOn(): void {
    this.state = this.atPowerOn();
  }

  /** One pulse of E. With four data lines, only the top half of `lines` counts. */
  write(data: boolean, lines: number): void {
    const { state } = this;
    if (state.eightBits) return this.take(data, lines);
    const high = state.halfMoved;
    state.halfMoved = high === NO_NIBBLE ? lines & 0xf0 : NO_NIBBLE;
    if (high !== NO_NIBBLE) this.take(data, (high & 0xf0) | (lines >> 4));
  }

  /** What it puts on the data lines while E is high. */
  peek(data: boolean): number {
    const { state } = this;
    if (state.halfMoved !== NO_NIBBLE) return (state.halfMoved << 4) & 0xf0;
    if (!data) return (this.busy ? BUSY : 0) | state.address;
    return state.inPatterns ? state.patterns[state.address] : state.text[this.cell];
  }

  /** The end of a read's pulse. */
  finishRead(data: boolean): void {
    const { state } = this;
    if (!state.eightBits) state.halfMoved = state.halfMoved === NO_NIBBLE ? this.peek(data) : NO_NIBBLE;
    if (data && state.halfMoved === NO_NIBBLE) this.move(state.step);
  }

  /** The code shown at a place of one of its two lines. */
  codeAt(line: number, place: number): number {
    const cell = this.shownCell(line, place);
    return cell === null ? SPACE : this.state.text[cell];
  }

  isDark(line: number, place: number, x: number, y: number): boolean {
    const { state } = this;
    const cell = this.shownCell(line, place);
    if (cell === null) return false;
    if (cell === this.cell && !state.inPatterns) {
      if (state.cursor && y === GLYPH_HEIGHT - 1) return true;
      if (state.blink && Math.floor(this.scheduler.seconds / BLINK_SECONDS) % 2 === 0) return true;
    }
    const code = state.text[cell];
    if (code >= FIRST_IN_ROM) return romDot(code, x, y);
    return ((state.patterns[(code & 7) * GLYPH_HEIGHT + y] >> (GLYPH_WIDTH - 1 - x)) & 1) === 1;
  }

  private atPowerOn(): typeof AT_POWER_ON & { text: number[]; patterns: number[] } {
    const text = new Array<number>(CELLS).fill(SPACE);
    return { ...AT_POWER_ON, text, patterns: new Array<number>(PATTERN_BYTES).fill(0) };
  }

  private get busy(): boolean {
    return this.scheduler.now < this.state.busyUntil;
  }

  private get lineLength(): number {
    return this.state.twoLines ? CELLS / 2 : CELLS;
  }

  /** The index in `text` that the address stands for. */
  private get cell(): number {
    const { twoLines, address } = this.state;
    return (twoLines && address >= SECOND_LINE ? address - SECOND_LINE + CELLS / 2 : address) % CELLS;
  }

  private shownCell(line: number, place: number): number | null {
    const { on, twoLines, shift } = this.state;
    if (!on || (line > 0 && !twoLines)) return null;
    return line * this.lineLength + ((place + shift) % this.lineLength);
  }

  private take(data: boolean, byte: number): void {
    if (this.busy) this.onWriteWhileBusy();
    if (data) this.store(byte);
    else this.command(byte);
    const seconds = !data && byte > 0 && byte < 4 ? HOME_SECONDS : COMMAND_SECONDS;
    this.state.busyUntil = this.scheduler.now + Math.round(seconds * this.scheduler.main.hz);
  }

  private store(byte: number): void {
    const { state } = this;
    if (state.inPatterns) state.patterns[state.address] = byte;
    else state.text[this.cell] = byte;
    if (state.shiftOnWrite && !state.inPatterns) state.shift = modulo(state.shift + state.step, CELLS);
    this.move(state.step);
  }

  /** The highest set bit names the command. */
  private command(code: number): void {
    const { state } = this;
    if (code & 0x80) this.point(code & 0x7f, false);
    else if (code & 0x40) this.point(code & 0x3f, true);
    else if (code & 0x20) {
      state.eightBits = (code & 0x10) !== 0;
      state.twoLines = (code & 0x08) !== 0;
    } else if (code & 0x10) {
      const right = code & 0x04 ? 1 : -1;
      if (code & 0x08) state.shift = modulo(state.shift - right, CELLS);
      else this.move(right);
    } else if (code & 0x08) {
      state.on = (code & 0x04) !== 0;
      state.cursor = (code & 0x02) !== 0;
      state.blink = (code & 0x01) !== 0;
    } else if (code & 0x04) {
      state.step = code & 0x02 ? 1 : -1;
      state.shiftOnWrite = (code & 0x01) !== 0;
    } else if (code !== 0) {
      this.point(0, false);
      state.shift = 0;
      if (code === 0x01) this.clear();
    }
  }

  private clear(): void {
    this.state.text.fill(SPACE);
    this.state.step = 1;
  }

  private point(address: number, inPatterns: boolean): void {
    this.state.address = address;
    this.state.inPatterns = inPatterns;
  }

  private move(step: number): void {
    const { state } = this;
    if (state.inPatterns) return this.point(modulo(state.address + step, PATTERN_BYTES), true);
    const cell = modulo(this.cell + step, CELLS);
    state.address = cell < this.lineLength ? cell : cell - this.lineLength + SECOND_LINE;
  }
}
