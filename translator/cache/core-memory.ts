import * as L from '../../as-core/layout';

/** Views of the core's memory, which never grows, so they stay valid. */
export class CoreMemory {
  readonly wasm: WebAssembly.Memory;
  readonly u8: Uint8Array;
  readonly u16: Uint16Array;
  readonly i32: Int32Array;

  constructor(size: number) {
    const pages = Math.ceil(size / 0x10000);
    this.wasm = new WebAssembly.Memory({ initial: pages, maximum: pages });
    this.u8 = new Uint8Array(this.wasm.buffer);
    this.u16 = new Uint16Array(this.wasm.buffer);
    this.i32 = new Int32Array(this.wasm.buffer);
  }

  get(slot: number): number {
    return this.i32[slot >> 2];
  }

  /** Whatever the host changes, a region that is waiting on an I/O access leaves instead of going on. */
  set(slot: number, value: number): void {
    this.i32[slot >> 2] = value;
    this.i32[L.DISTURBED >> 2] = 1;
  }

  /** How code at a logical address is mapped now, or would be with that XPC. */
  mappingOf(logical: number, xpc?: number): number {
    const entry = L.MAPPINGS + 2 * (logical >> L.MAPPING_SHIFT);
    if (xpc === undefined || logical < L.XPC_WINDOW) return this.u16[entry >> 1];
    return this.u16[(L.XPC_ROWS + xpc * L.XPC_ROW_SIZE + L.XPC_ROW_MAPPINGS + entry - L.XPC_MAPPINGS) >> 1];
  }

  /** Sets MARK_ bits on a range of a memory chip. */
  mark(start: number, end: number, bit: number): void {
    this.set(L.DISTURBED, 1);
    for (let address = start; address < end; address++) this.u8[address + L.MARKS] |= bit;
    if ((bit & L.WRITE_TRAPS) === 0 || end <= start) return;
    this.u8.fill(1, L.MARKED_PAGES + (start >> 12), L.MARKED_PAGES + ((end - 1) >> 12) + 1);
    const windowBase = this.get(L.WINDOW_BASE);
    if (start < windowBase + this.get(L.WINDOW_SIZE) && end > windowBase) this.set(L.WINDOW_SIZE, 0);
  }

  unmark(start: number, end: number, bit: number): void {
    this.set(L.DISTURBED, 1);
    const { u8 } = this;
    for (let address = start; address < end; address++) {
      const isClean = (bit & ~L.WRITE_TRAPS) === 0 && u8[L.MARKED_PAGES + (address >> 12)] === 0;
      if (isClean) address |= 0xfff;
      // Reading alone leaves untouched pages of the map out of the resident set.
      else if (u8[address + L.MARKS] & bit) u8[address + L.MARKS] &= ~bit;
    }
  }

  /** A page with no trap left in it is as fast as one that never had any. */
  unmarkPage(page: number, bit: number, keeps: (address: number) => boolean): void {
    const { u8 } = this;
    let marks = 0;
    for (let address = page; address < page + 0x1000; address++)
      marks |= keeps(address) ? u8[address + L.MARKS] : (u8[address + L.MARKS] &= ~bit);
    u8[L.MARKED_PAGES + (page >> 12)] = Number((marks & L.WRITE_TRAPS) !== 0);
    this.set(L.WINDOW_SIZE, 0);
  }

  isMarked(address: number, bit: number): boolean {
    return (this.u8[address + L.MARKS] & bit) !== 0;
  }
}
