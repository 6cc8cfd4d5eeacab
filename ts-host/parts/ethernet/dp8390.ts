// The core of every NE2000: registers, remote DMA, and a ring of received frames in packet RAM.
import { OPEN_BUS } from '../../chip/io-bus';
import { PagedBytes } from '../../chip/paged-bytes';
import type { DataPort } from '../../chip/unit';
import { pooledBytes } from '../../common/byte-pool';
import { MIN_FRAME } from '../../network/frames';
import { BufferPort } from './buffer-port';
import type { Medium } from './controller';
import { CRC_BYTES, isBroadcast, isFor, isForGroup, passesFilter, withCrc } from './frames';

const DATA_PORT = 0x10;
export const RESET_PORT = 0x1f;

const CR = { STOP: 0x01, START: 0x02, TRANSMIT: 0x04, DMA: 0x38, PAGE: 0xc0 } as const;
const DMA = { READ: 0x08, WRITE: 0x10, SEND_PACKET: 0x18, ABORT: 0x20 } as const;
const ISR = {
  RECEIVED: 0x01,
  SENT: 0x02,
  RECEIVE_ERROR: 0x04,
  OVERFLOW: 0x10,
  COUNTER: 0x20,
  DMA_DONE: 0x40,
  STOPPED: 0x80,
} as const;
const RCR = { RUNTS: 0x02, BROADCAST: 0x04, MULTICAST: 0x08, EVERY_UNICAST: 0x10, MONITOR: 0x20 } as const;
const TCR = { NO_CRC: 0x01, LOOPBACK: 0x06 } as const;
const TSR = { SENT: 0x01, NO_CARRIER: 0x10 } as const;
const RSR = { RECEIVED: 0x01, MISSED: 0x10, GROUP: 0x20, DISABLED: 0x40 } as const;

const RAM_START = 0x4000;
const HEADER_BYTES = 4;
/** The tally counters stop here. */
const MOST_MISSED = 192;

const withLow = (word: number, byte: number): number => (word & 0xff00) | byte;
const withHigh = (word: number, byte: number): number => (word & 0xff) | (byte << 8);

const POWER_ON = {
  cr: DMA.ABORT | CR.STOP,
  isr: ISR.STOPPED as number,
  imr: 0,
  rcr: 0,
  tcr: 0,
  dcr: 0,
  tsr: 0,
  rsr: 0,
  pstart: 0,
  pstop: 0,
  bnry: 0,
  curr: 0,
  tpsr: 0,
  tbcr: 0,
  /** The remote DMA's address and count. */
  rsar: 0,
  rbcr: 0,
  /** Where BNRY goes when a "send packet" is complete; -1 if none is under way. */
  nextPacket: -1,
  missed: 0,
  par: [0, 0, 0, 0, 0, 0],
  mar: [0, 0, 0, 0, 0, 0, 0, 0],
};

/** The chips built on it add page 3, the offsets above the data port, and their own state as `own`. */
export abstract class Dp8390<Own extends object> {
  state: typeof POWER_ON & { own: Own };
  readonly contents: PagedBytes;
  readonly volatile = true;
  private readonly port: BufferPort;

  constructor(
    protected readonly medium: Medium,
    ramBytes: number,
    private readonly ownAtPowerOn: Own,
  ) {
    this.contents = new PagedBytes(ramBytes);
    this.port = new BufferPort(this.contents, {
      position: () => this.state.rsar - RAM_START,
      run: (write) => this.plainDmaRun(write),
      advance: (count) => {
        this.state.rsar += count;
        this.state.rbcr = Math.max(0, this.state.rbcr - count);
      },
    });
    this.state = structuredClone({ ...POWER_ON, own: ownAtPowerOn });
  }

  abstract get connected(): boolean;

  get requesting(): boolean {
    return (this.state.isr & this.state.imr & ~ISR.STOPPED) !== 0;
  }

  reset(): void {}

  restart(): void {
    this.state = structuredClone({ ...POWER_ON, own: this.ownAtPowerOn });
  }

  read(offset: number): number {
    offset &= 0x1f;
    if (offset === DATA_PORT) return this.readData();
    if (offset > DATA_PORT) return this.readPort(offset);
    const { cr } = this.state;
    if (offset === 0) return cr;
    if (cr < 0x40) return this.readPage0(offset);
    if (cr < 0x80) return this.readPage1(offset);
    return cr < 0xc0 ? this.readPage2(offset) : this.readPage3(offset);
  }

  write(offset: number, value: number): void {
    offset &= 0x1f;
    const { cr } = this.state;
    if (offset === 0) this.command(value);
    else if (offset === DATA_PORT) this.writeData(value);
    else if (offset > DATA_PORT) this.writePort(offset, value);
    else if (cr < 0x40) this.writePage0(offset, value);
    else if (cr < 0x80) this.writePage1(offset, value);
    else if (cr >= 0xc0) this.writePage3(offset, value);
  }

  dataPort(offset: number): DataPort | null {
    return (offset & 0x1f) === DATA_PORT ? this.port : null;
  }

  receive(frame: Uint8Array): boolean {
    const { state } = this;
    if (!this.connected || state.cr & CR.STOP || state.tcr & TCR.LOOPBACK || !this.accepts(frame))
      return true;
    const kind = isForGroup(frame) ? RSR.GROUP : 0;
    if (state.rcr & RCR.MONITOR) {
      this.miss(kind | RSR.DISABLED);
      return true;
    }
    if (this.store(frame, kind | RSR.RECEIVED)) return true;
    state.isr |= ISR.OVERFLOW | ISR.RECEIVE_ERROR | ISR.STOPPED;
    this.miss(kind);
    return false;
  }

  sent(): void {
    this.finishSending(this.connected ? TSR.SENT : TSR.SENT | TSR.NO_CARRIER);
  }

  protected abstract readPage3(offset: number): number;
  protected abstract writePage3(offset: number, value: number): void;
  /** Offsets 0x11 to 0x1f, which are the same on every page. */
  protected abstract readPort(offset: number): number;
  protected abstract writePort(offset: number, value: number): void;

  /** What the remote DMA finds outside packet RAM. */
  protected abstract readOutsideRam(address: number): number;

  /** The frame as it goes onto the wire. */
  protected finishFrame(frame: Uint8Array): Uint8Array {
    return frame;
  }

  /** The reset port stops the chip, and leaves its addresses and its ring. */
  protected softReset(): void {
    const { state } = this;
    state.cr = DMA.ABORT | CR.STOP | (state.cr & CR.TRANSMIT);
    state.isr = ISR.STOPPED;
    state.imr = 0;
    state.nextPacket = -1;
  }

  protected readPage0(offset: number): number {
    const { state } = this;
    // prettier-ignore
    switch (offset) {
      case 0x01: return 0; // CLDA0: between frames the local DMA rests at CURR.
      case 0x02: return state.curr;
      case 0x03: return state.bnry;
      case 0x04: return state.tsr;
      case 0x07: return state.isr;
      case 0x08: return state.rsar & 0xff;
      case 0x09: return state.rsar >> 8;
      case 0x0c: return state.rsr;
      case 0x0f: return this.takeMissed();
      default: return 0; // No collisions, and no damaged frames.
    }
  }

  protected readData(): number {
    const { state } = this;
    const value = this.peek(state.rsar);
    if (!(state.cr & DMA.ABORT)) this.advanceDma();
    return value;
  }

  protected writeData(value: number): void {
    const { state, contents } = this;
    if ((state.cr & CR.DMA) !== DMA.WRITE) return;
    const at = state.rsar - RAM_START;
    if (at >= 0 && at < contents.length) contents.set(at, value);
    this.advanceDma();
  }

  private readPage1(offset: number): number {
    const { par, curr, mar } = this.state;
    return offset < 0x07 ? par[offset - 1] : offset === 0x07 ? curr : mar[offset - 0x08];
  }

  private readPage2(offset: number): number {
    const { state } = this;
    // prettier-ignore
    switch (offset) {
      case 0x01: return state.pstart;
      case 0x02: return state.pstop;
      case 0x04: return state.tpsr;
      case 0x0c: return state.rcr;
      case 0x0d: return state.tcr;
      case 0x0e: return state.dcr;
      case 0x0f: return state.imr;
      default: return OPEN_BUS;
    }
  }

  private writePage0(offset: number, value: number): void {
    const { state } = this;
    // prettier-ignore
    switch (offset) {
      case 0x01: state.pstart = value; break;
      case 0x02: state.pstop = value; break;
      case 0x03: this.moveBoundary(value); break;
      case 0x04: state.tpsr = value; break;
      case 0x05: state.tbcr = withLow(state.tbcr, value); break;
      case 0x06: state.tbcr = withHigh(state.tbcr, value); break;
      case 0x07: state.isr &= ~value | ISR.STOPPED; break;
      case 0x08: state.rsar = withLow(state.rsar, value); break;
      case 0x09: state.rsar = withHigh(state.rsar, value); break;
      case 0x0a: state.rbcr = withLow(state.rbcr, value); break;
      case 0x0b: state.rbcr = withHigh(state.rbcr, value); break;
      case 0x0c: state.rcr = value; break;
      case 0x0d: state.tcr = value; break;
      case 0x0e: state.dcr = value; break;
      default: state.imr = value;
    }
  }

  private writePage1(offset: number, value: number): void {
    const { state } = this;
    if (offset < 0x07) state.par[offset - 1] = value;
    else if (offset === 0x07) state.curr = value;
    else state.mar[offset - 0x08] = value;
  }

  /** With neither START nor STOP, the chip carries on as it was. Only the chip clears TRANSMIT. */
  private command(value: number): void {
    const { state } = this;
    const before = state.cr;
    const run = value & CR.STOP ? CR.STOP : value & CR.START || before & (CR.START | CR.STOP);
    const dma = value & CR.DMA || before & CR.DMA;
    state.cr = (value & CR.PAGE) | dma | (before & CR.TRANSMIT) | run;
    if (run === CR.STOP) state.isr |= ISR.STOPPED;
    else if (before & CR.STOP) state.isr &= ~ISR.STOPPED;
    if (value & DMA.ABORT) state.nextPacket = -1;
    else if (value & CR.DMA) this.startDma(dma);
    if (value & ~before & CR.TRANSMIT && run === CR.START) this.transmit();
  }

  private startDma(kind: number): void {
    const { state } = this;
    state.nextPacket = -1;
    if (kind === DMA.SEND_PACKET) {
      const header = (state.rsar = state.bnry << 8);
      state.nextPacket = this.peek(header + 1);
      state.rbcr = this.peek(header + 2) | (this.peek(header + 3) << 8);
    }
    if (state.rbcr === 0) this.finishDma();
  }

  /** The address goes on past the end of the count: Digi's driver reads a header's 4 bytes more than it. */
  private advanceDma(): void {
    const { state } = this;
    state.rsar = this.addressAfter(state.rsar);
    if (state.rbcr > 0 && --state.rbcr === 0) this.finishDma();
  }

  /** The accesses before the one that ends the count, wraps round the ring or leaves packet RAM. */
  private plainDmaRun(write: boolean): number {
    const { cr, rsar, rbcr, pstop } = this.state;
    if (rsar < RAM_START || (write ? (cr & CR.DMA) !== DMA.WRITE : cr & DMA.ABORT)) return 0;
    const end = Math.min(RAM_START + this.contents.length, rsar < pstop << 8 ? pstop << 8 : 0xffff);
    return Math.max(0, Math.min(end - rsar, rbcr || 0x10000) - 1);
  }

  private finishDma(): void {
    const { state } = this;
    state.isr |= ISR.DMA_DONE;
    if (state.nextPacket >= 0) this.moveBoundary(state.nextPacket);
    state.nextPacket = -1;
  }

  private moveBoundary(page: number): void {
    const { state } = this;
    state.bnry = page;
    if (state.cr & CR.START) state.isr &= ~ISR.STOPPED;
  }

  private addressAfter(address: number): number {
    const next = (address + 1) & 0xffff;
    return next === this.state.pstop << 8 ? this.state.pstart << 8 : next;
  }

  private peek(address: number): number {
    const at = address - RAM_START;
    return at >= 0 && at < this.contents.length ? this.contents.get(at) : this.readOutsideRam(address);
  }

  private peekRange(address: number, length: number): Uint8Array {
    const at = address - RAM_START;
    const bytes = pooledBytes(length);
    if (at >= 0 && at + length <= this.contents.length) this.contents.readInto(at, bytes);
    else
      for (let offset = 0; offset < length; offset++) bytes[offset] = this.peek((address + offset) & 0xffff);
    return bytes;
  }

  private transmit(): void {
    const { state } = this;
    const length = state.tcr & TCR.NO_CRC ? Math.max(0, state.tbcr - CRC_BYTES) : state.tbcr;
    const frame = this.finishFrame(this.peekRange(state.tpsr << 8, length));
    state.tsr = 0;
    state.cr |= CR.TRANSMIT;
    if (state.tcr & TCR.LOOPBACK) this.loopBack(frame);
    else if (!this.medium.send(frame)) this.sent();
  }

  /** A looped frame gives a receive status, and is not stored. */
  private loopBack(frame: Uint8Array): void {
    const isRefusedRunt = frame.length < MIN_FRAME && !(this.state.rcr & RCR.RUNTS);
    if (!isRefusedRunt && this.accepts(frame))
      this.state.rsr = RSR.RECEIVED | (isForGroup(frame) ? RSR.GROUP : 0);
    this.finishSending(TSR.SENT);
  }

  private finishSending(status: number): void {
    const { state } = this;
    state.cr &= ~CR.TRANSMIT;
    state.tsr = status;
    state.isr |= ISR.SENT;
  }

  private accepts(frame: Uint8Array): boolean {
    const { rcr, par, mar } = this.state;
    if (!isForGroup(frame)) return (rcr & RCR.EVERY_UNICAST) !== 0 || isFor(frame, par);
    if (isBroadcast(frame)) return (rcr & RCR.BROADCAST) !== 0;
    return (rcr & RCR.MULTICAST) !== 0 && passesFilter(frame, mar);
  }

  /** CURR stops short of BNRY, since a ring in which they meet is empty. */
  private store(frame: Uint8Array, status: number): boolean {
    const { state, contents } = this;
    const { pstart, pstop, curr, bnry } = state;
    const length = frame.length + CRC_BYTES;
    const pages = (HEADER_BYTES + length + 0xff) >> 8;
    const ring = pstop - pstart;
    const free = bnry > curr ? bnry - curr : ring - (curr - Math.max(bnry, pstart));
    if (curr < pstart || curr >= pstop || pages >= Math.min(free, ring)) return false;

    const next = pstart + ((curr - pstart + pages) % ring);
    const bytes = withCrc(frame, HEADER_BYTES);
    [bytes[0], bytes[1], bytes[2], bytes[3]] = [status, next, length, length >> 8];
    for (let page = 0; page < pages; page++) {
      const at = ((pstart + ((curr - pstart + page) % ring)) << 8) - RAM_START;
      if (at < 0 || at >= contents.length) continue;
      contents.overwrite(at, bytes, page << 8, Math.min((page + 1) << 8, bytes.length));
    }
    state.curr = next;
    state.rsr = status;
    state.isr |= ISR.RECEIVED;
    return true;
  }

  private miss(status: number): void {
    const { state } = this;
    state.rsr = status | RSR.MISSED;
    state.missed = Math.min(MOST_MISSED, state.missed + 1);
    if (state.missed & 0x80) state.isr |= ISR.COUNTER;
  }

  private takeMissed(): number {
    const { missed } = this.state;
    this.state.missed = 0;
    return missed;
  }
}
