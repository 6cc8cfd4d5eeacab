/** The columns that reach the glass, of the 80 in its memory. */
export const SHOWN_COLUMNS = 61;
const COLUMNS = 80;
const PAGES = 4;
export const ROWS = PAGES * 8;

export const DISPLAY_ON = 0xaf;
const DISPLAY_OFF = 0xae;
const SET_PAGE = 0xb8;
const SET_TOP_LINE = 0xc0;
const RIGHTWARD = 0xa0;
const LEFTWARD = 0xa1;
const BEGIN_MODIFY = 0xe0;
const END_MODIFY = 0xee;
const RESET = 0xe2;

const STATUS_RIGHTWARD = 0x40;
const STATUS_OFF = 0x20;
const NOT_MODIFYING = -1;

export interface Sed1520State {
  on: boolean;
  leftward: boolean;
  page: number;
  column: number;
  topLine: number;
  /** Where a read-modify-write began. */
  modifyFrom: number;
  /** A read gives the byte that the one before it fetched. */
  fetched: number;
  /** By page and column. It is empty until the first write, which keeps snapshots small. */
  memory: number[];
}

const atPowerOn = (): Sed1520State => ({
  on: false,
  leftward: false,
  page: PAGES - 1,
  column: 0,
  topLine: 0,
  modifyFrom: NOT_MODIFYING,
  fetched: 0,
  memory: [],
});

/** A dot-matrix LCD controller for 61 by 32 dots. It is never busy. */
export class Sed1520 {
  state = atPowerOn();

  powerOn(): void {
    this.state = atPowerOn();
  }

  get status(): number {
    return (this.state.leftward ? 0 : STATUS_RIGHTWARD) | (this.state.on ? 0 : STATUS_OFF);
  }

  command(code: number): void {
    const { state } = this;
    if (code < COLUMNS) state.column = code;
    else if ((code & ~(PAGES - 1)) === SET_PAGE) state.page = code - SET_PAGE;
    else if ((code & ~(ROWS - 1)) === SET_TOP_LINE) state.topLine = code - SET_TOP_LINE;
    else if (code === DISPLAY_ON || code === DISPLAY_OFF) state.on = code === DISPLAY_ON;
    else if (code === LEFTWARD || code === RIGHTWARD) state.leftward = code === LEFTWARD;
    else if (code === BEGIN_MODIFY) state.modifyFrom = state.column;
    else if (code === END_MODIFY && state.modifyFrom !== NOT_MODIFYING) {
      state.column = state.modifyFrom;
      state.modifyFrom = NOT_MODIFYING;
    } else if (code === RESET) {
      state.topLine = state.column = 0;
      state.page = PAGES - 1;
    }
  }

  write(byte: number): void {
    const { state } = this;
    if (state.memory.length === 0) state.memory = new Array<number>(PAGES * COLUMNS).fill(0);
    if (state.column < COLUMNS) state.memory[state.page * COLUMNS + state.column++] = byte;
  }

  read(): number {
    const { state } = this;
    const { fetched } = state;
    if (state.column >= COLUMNS) return fetched;
    state.fetched = state.memory[state.page * COLUMNS + state.column] ?? 0;
    if (state.modifyFrom === NOT_MODIFYING) state.column++;
    return fetched;
  }

  isDark(x: number, y: number): boolean {
    const { on, leftward, topLine, memory } = this.state;
    const row = (y + topLine) % ROWS;
    const byte = memory[(row >> 3) * COLUMNS + (leftward ? COLUMNS - 1 - x : x)] ?? 0;
    return on && ((byte >> (row & 7)) & 1) === 1;
  }
}
