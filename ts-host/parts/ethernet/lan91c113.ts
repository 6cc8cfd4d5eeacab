// SMSC's 10/100 controller: four banks of registers, and an MMU that hands out four packets of 2 KB.
import { PagedBytes } from '../../chip/paged-bytes';
import type { DataPort } from '../../chip/unit';
import { BufferPort } from './buffer-port';
import type { Controller, Medium } from './controller';
import * as frames from './frames';
import { Phy, type PhyModel, PHY_AT_POWER_ON } from './phy';

/** Each is its bank × 16 plus its offset. Words are little-endian. */
// prettier-ignore
const R = {
  TCR: 0x00, EPH: 0x02, RCR: 0x04, COUNTER: 0x06, MIR: 0x08, RPCR: 0x0a,
  CONFIG: 0x10, BASE: 0x12, ADDRESS: 0x14, CONTROL: 0x1c,
  MMU: 0x20, PNR: 0x22, ARR: 0x23, SENT_FIFO: 0x24, RECEIVED_FIFO: 0x25, POINTER: 0x26, DATA: 0x28,
  IST: 0x2c, MASK: 0x2d,
  FILTER: 0x30, MGMT: 0x38, REVISION: 0x3a, ERCV: 0x3c,
  END: 0x40,
} as const;
const BANK_SELECT = 0x0e;
const BANK_SIGNATURE = 0x33;

const TCR = { ENABLE: 0x0001, LOOP: 0x0002, PAD: 0x0080, NO_CRC: 0x0100, EPH_LOOP: 0x2000 } as const;
const EPH = { SENT: 0x0001, MULTICAST: 0x0008, BROADCAST: 0x0040, LINK: 0x4000 } as const;
const RCR = { ABORT: 0x1, EVERYTHING: 0x2, ALL_MULTICAST: 0x4, ENABLE: 0x100, STRIP_CRC: 0x200 } as const;
const RCR_RESET = 0x8000;
const CONFIG_POWERED = 0x8000;
const CONTROL_AUTO_RELEASE = 0x0800;
const Pointer = { RECEIVE: 0x8000, COUNT_UP: 0x4000, OFFSET: 0x07ff } as const;
const IST = { RECEIVED: 0x01, SENT: 0x02, ALL_SENT: 0x04, ALLOCATED: 0x08, OVERRUN: 0x10 } as const;
const MGMT = { TO_PHY: 0x01, FROM_PHY: 0x02, CLOCK: 0x04 } as const;
// prettier-ignore
const MMU = {
  ALLOCATE: 0x20, RESET: 0x40, REMOVE: 0x60, REMOVE_AND_FREE: 0x80, FREE: 0xa0, SEND: 0xc0, RESET_SENDING: 0xe0,
} as const;
const ReceiveStatus = { MULTICAST: 0x0001, TOO_LONG: 0x0800, ODD: 0x1000, BROADCAST: 0x4000 } as const;
const ControlByte = { RECEIVED: 0x40, ODD: 0x20, ADD_CRC: 0x10 } as const;

const PACKETS = 4;
const PACKET_BYTES = 0x800;
/** The status word and the byte count in front, and the word with the control byte behind. */
const HEADER_BYTES = 4;
const OVERHEAD = 6;
/** In ARR and the FIFO ports. */
const NO_PACKET = 0x80;
const PHY: PhyModel = { address: 0, id: [0x0016, 0xf840] };

function powerOnRegisters(): number[] {
  const registers = new Array<number>(R.END).fill(0);
  const words = [
    [R.CONFIG, 0xa0b1],
    [R.BASE, 0x1801],
    [R.CONTROL, 0x1210],
    [R.MGMT, 0x3330],
    [R.REVISION, 0x3391],
    [R.ERCV, 0x001f],
  ];
  for (const [at, word] of words) registers.splice(at, 2, word & 0xff, word >> 8);
  return registers;
}

const EMPTY_MMU = {
  /** A bit for each packet in use. */
  taken: 0,
  result: NO_PACKET,
  /** Whether an allocation waits for a packet to be freed. */
  wanted: false,
  /** Queues of packet numbers: those that wait for TCR's enable, are on the wire, have gone, and have come. */
  held: [] as number[],
  sending: [] as number[],
  sent: [] as number[],
  received: [] as number[],
};

const POWER_ON = {
  bank: 0,
  registers: powerOnRegisters(),
  /** The bits of IST that no queue gives. */
  latched: IST.ALL_SENT as number,
  lastSent: 0,
  mmu: EMPTY_MMU,
  phy: PHY_AT_POWER_ON,
};

export class Lan91c113 implements Controller {
  state = structuredClone(POWER_ON);
  readonly contents = new PagedBytes(PACKETS * PACKET_BYTES);
  readonly volatile = true;
  private readonly phy: Phy;
  private readonly port = new BufferPort(this.contents, {
    position: () => this.dataAddress(0),
    run: () => PACKET_BYTES - (this.word(R.POINTER) & Pointer.OFFSET),
    advance: (count) => this.advancePointer(count),
  });

  constructor(private readonly medium: Medium) {
    this.phy = new Phy(
      PHY,
      () => medium.link && (this.word(R.CONFIG) & CONFIG_POWERED) !== 0,
      () => this.state.phy,
    );
  }

  get rate(): number {
    return this.phy.rate;
  }

  get connected(): boolean {
    return this.phy.link;
  }

  get requesting(): boolean {
    return (this.interruptStatus & this.state.registers[R.MASK]) !== 0;
  }

  reset(): void {}

  restart(): void {
    this.state = structuredClone(POWER_ON);
  }

  unplugged(): void {
    this.phy.loseLink();
  }

  /** A4 is a byte enable on Digi's boards, and is not decoded. */
  read(offset: number): number {
    const { bank, registers, mmu } = this.state;
    offset &= 0x0f;
    if (offset >= BANK_SELECT) return offset === BANK_SELECT ? bank : BANK_SIGNATURE;
    const at = (bank << 4) | offset;
    if ((at & ~3) === R.DATA) return this.contents.get(this.takeDataAddress(offset));
    // prettier-ignore
    switch (at) {
      case R.IST: return this.interruptStatus;
      case R.EPH: return this.state.lastSent;
      case R.EPH + 1: return this.connected ? EPH.LINK >> 8 : 0;
      case R.MIR: return PACKETS;
      case R.MIR + 1: return this.freePackets;
      case R.ARR: return mmu.result;
      case R.SENT_FIFO: return mmu.sent[0] ?? NO_PACKET;
      case R.RECEIVED_FIFO: return mmu.received[0] ?? NO_PACKET;
      case R.MGMT: return (registers[at] & ~MGMT.FROM_PHY) | (this.phy.output ? MGMT.FROM_PHY : 0);
      default: return at < R.END ? registers[at] : 0;
    }
  }

  write(offset: number, value: number): void {
    const { state } = this;
    offset &= 0x0f;
    const at = (state.bank << 4) | offset;
    if (offset === BANK_SELECT) state.bank = value & 7;
    else if ((at & ~3) === R.DATA) this.contents.set(this.takeDataAddress(offset), value);
    else if (at === R.MMU) this.command(value & 0xe0);
    else if (at === R.IST) this.acknowledge(value);
    else if (offset < BANK_SELECT && at < R.END && isWritable(at)) this.configure(at, value);
  }

  dataPort(offset: number): DataPort | null {
    const isData = ((this.state.bank << 4) | (offset & 0x0c)) === R.DATA;
    return isData && this.word(R.POINTER) & Pointer.COUNT_UP ? this.port : null;
  }

  receive(frame: Uint8Array): boolean {
    const looping = (this.word(R.TCR) & (TCR.LOOP | TCR.EPH_LOOP)) !== 0;
    return !this.connected || looping || this.take(frame);
  }

  sent(): void {
    const packet = this.state.mmu.sending.shift();
    if (packet !== undefined) this.finishSending(packet);
  }

  private word(at: number): number {
    const { registers } = this.state;
    return registers[at] | (registers[at + 1] << 8);
  }

  private get interruptStatus(): number {
    const { latched, mmu } = this.state;
    return (
      latched |
      (mmu.received.length > 0 ? IST.RECEIVED : 0) |
      (mmu.sent.length > 0 ? IST.SENT : 0) |
      (mmu.result === NO_PACKET ? 0 : IST.ALLOCATED)
    );
  }

  private get freePackets(): number {
    let free = 0;
    for (let packet = 0; packet < PACKETS; packet++) free += (~this.state.mmu.taken >> packet) & 1;
    return free;
  }

  private configure(at: number, value: number): void {
    this.state.registers[at] = value;
    if (at === R.MGMT) this.phy.drive((value & MGMT.CLOCK) !== 0, (value & MGMT.TO_PHY) !== 0);
    else if (at === R.TCR) this.sendHeld();
    else if (at === R.RCR + 1 && (value << 8) & RCR_RESET) this.softReset();
  }

  /** It spares the configuration, the base, the MAC address and the PHY. */
  private softReset(): void {
    const { bank, registers, phy } = this.state;
    this.state = { ...structuredClone(POWER_ON), bank, phy };
    for (let at = R.CONFIG; at < R.ADDRESS + frames.ADDRESS_BYTES; at++)
      this.state.registers[at] = registers[at];
    this.state.registers[R.RCR + 1] = RCR_RESET >> 8;
  }

  private acknowledge(bits: number): void {
    const { state } = this;
    state.latched &= ~bits;
    if (bits & IST.SENT) state.mmu.sent.shift();
  }

  /** Where in packet RAM an access to the data register goes. It moves the pointer on. */
  private takeDataAddress(offset: number): number {
    if (!(this.word(R.POINTER) & Pointer.COUNT_UP)) return this.dataAddress(offset & 3);
    const address = this.dataAddress(0);
    this.advancePointer(1);
    return address;
  }

  private dataAddress(pastPointer: number): number {
    const { registers, mmu } = this.state;
    const pointer = this.word(R.POINTER);
    const packet = pointer & Pointer.RECEIVE ? (mmu.received[0] ?? 0) : registers[R.PNR] % PACKETS;
    return packet * PACKET_BYTES + ((pointer + pastPointer) & Pointer.OFFSET);
  }

  private advancePointer(count: number): void {
    const { registers } = this.state;
    const pointer = this.word(R.POINTER);
    const next = (pointer & ~Pointer.OFFSET) | ((pointer + count) & Pointer.OFFSET);
    registers[R.POINTER] = next & 0xff;
    registers[R.POINTER + 1] = next >> 8;
  }

  private command(command: number): void {
    const { state } = this;
    const { mmu } = state;
    const packet = state.registers[R.PNR] % PACKETS;
    // prettier-ignore
    switch (command) {
      case MMU.ALLOCATE: this.allocate(); break;
      case MMU.RESET: state.mmu = structuredClone(EMPTY_MMU); state.latched = IST.ALL_SENT; break;
      case MMU.REMOVE: mmu.received.shift(); break;
      case MMU.REMOVE_AND_FREE: this.free(mmu.received.shift()); break;
      case MMU.FREE: this.free(packet); break;
      case MMU.SEND: if (mmu.held.length < PACKETS) mmu.held.push(packet); this.sendHeld(); break;
      case MMU.RESET_SENDING: mmu.held = []; mmu.sent = []; break;
    }
  }

  private takePacket(): number {
    const { mmu } = this.state;
    for (let packet = 0; packet < PACKETS; packet++) {
      if ((mmu.taken >> packet) & 1) continue;
      mmu.taken |= 1 << packet;
      return packet;
    }
    return NO_PACKET;
  }

  private allocate(): void {
    const { mmu } = this.state;
    mmu.result = this.takePacket();
    mmu.wanted = mmu.result === NO_PACKET;
  }

  private free(packet: number | undefined): void {
    const { mmu } = this.state;
    if (packet === undefined) return;
    mmu.taken &= ~(1 << packet);
    if (mmu.wanted) this.allocate();
  }

  /** The frame is copied now, since Digi's driver fills the same packet again without waiting. */
  private sendHeld(): void {
    const { mmu } = this.state;
    const tcr = this.word(R.TCR);
    if (!(tcr & TCR.ENABLE)) return;
    for (const packet of mmu.held.splice(0)) {
      const frame = this.frameIn(packet, tcr);
      const kind = frames.isBroadcast(frame) ? EPH.BROADCAST : frames.isForGroup(frame) ? EPH.MULTICAST : 0;
      const looping = (tcr & (TCR.LOOP | TCR.EPH_LOOP)) !== 0;
      this.state.lastSent = EPH.SENT | kind;
      if (looping) this.take(frames.padded(frame));
      if (!looping && this.medium.send(frame)) mmu.sending.push(packet);
      else this.finishSending(packet);
    }
  }

  private frameIn(packet: number, tcr: number): Uint8Array {
    const bytes = this.contents.read(packet * PACKET_BYTES, PACKET_BYTES);
    const count = Math.max(OVERHEAD, (bytes[2] | (bytes[3] << 8)) & Pointer.OFFSET & ~1);
    const control = bytes[count - 1];
    const bringsCrc = tcr & TCR.NO_CRC && !(control & ControlByte.ADD_CRC);
    const length =
      count - OVERHEAD + (control & ControlByte.ODD ? 1 : 0) - (bringsCrc ? frames.CRC_BYTES : 0);
    const frame = bytes.subarray(HEADER_BYTES, HEADER_BYTES + Math.max(0, length));
    return tcr & TCR.PAD ? frames.padded(frame) : frame;
  }

  /** Digi's driver never takes a packet off the queue of sent ones, so a full queue stops nothing. */
  private finishSending(packet: number): void {
    const { state } = this;
    const { mmu } = state;
    if (mmu.sending.length + mmu.held.length === 0) state.latched |= IST.ALL_SENT;
    if (this.word(R.CONTROL) & CONTROL_AUTO_RELEASE) return this.free(packet);
    if (mmu.sent.length < PACKETS) mmu.sent.push(packet);
    this.contents.write(
      packet * PACKET_BYTES,
      Uint8Array.of(state.lastSent, this.connected ? EPH.LINK >> 8 : 0),
    );
  }

  private accepts(frame: Uint8Array, rcr: number): boolean {
    const { registers } = this.state;
    if (rcr & RCR.EVERYTHING || frames.isBroadcast(frame)) return true;
    if (!frames.isForGroup(frame))
      return frames.isFor(frame, registers.slice(R.ADDRESS, R.ADDRESS + frames.ADDRESS_BYTES));
    return (rcr & RCR.ALL_MULTICAST) !== 0 || frames.passesFilter(frame, registers.slice(R.FILTER, R.MGMT));
  }

  private take(frame: Uint8Array): boolean {
    const { state } = this;
    const rcr = this.word(R.RCR);
    if (!(rcr & RCR.ENABLE) || rcr & RCR_RESET || !this.accepts(frame, rcr)) return true;
    const data = rcr & RCR.STRIP_CRC ? frame : frames.withCrc(frame);
    const count = (data.length & ~1) + OVERHEAD;
    const fits = count < PACKET_BYTES;
    const packet = fits ? this.takePacket() : NO_PACKET;
    if (packet === NO_PACKET) {
      if (!fits) state.registers[R.RCR] |= RCR.ABORT;
      state.latched |= IST.OVERRUN;
      return false;
    }
    const status = receiveStatus(frame);
    const bytes = new Uint8Array(count);
    bytes.set([status, status >> 8, count, count >> 8]);
    bytes.set(data, HEADER_BYTES);
    bytes[count - 1] = ControlByte.RECEIVED | (data.length & 1 ? ControlByte.ODD : 0);
    this.contents.write(packet * PACKET_BYTES, bytes);
    state.mmu.received.push(packet);
    return true;
  }
}

function receiveStatus(frame: Uint8Array): number {
  const kind = frames.isBroadcast(frame) ? ReceiveStatus.BROADCAST : 0;
  const group = frames.isForGroup(frame) ? ReceiveStatus.MULTICAST | (frames.groupHash(frame) << 1) : 0;
  const odd = frame.length & 1 ? ReceiveStatus.ODD : 0;
  return kind | group | odd | (frame.length > frames.LONGEST_FRAME ? ReceiveStatus.TOO_LONG : 0);
}

const READ_ONLY_WORDS: readonly number[] = [R.COUNTER, R.MMU, R.REVISION];
const isWritable = (at: number): boolean => !READ_ONLY_WORDS.includes(at & ~1);
