// The gateway's end of the cable: Ethernet, ARP, and who the board is.
import { isHostAddress, neighbourOf } from '../addresses';
import { get16, get32, get48, put16, put32, put48 } from '../bytes';
import { BROADCAST_MAC, ETHERNET_HEADER, EtherType, MIN_FRAME } from '../frames';
import { Timer, type Wire } from '../wire';
import { Search } from './search';

/** Locally administered; it spells "R3K". */
const OUR_MAC = 0x02_52_33_4b_00_01;
/** The start of every ARP packet for IPv4 on Ethernet: the two types, and the two lengths of address. */
const ARP_KIND = 0x0001_0800_06_04;
const [ARP_REQUEST, ARP_REPLY] = [1, 2];
const ARP = { KIND: 14, OPERATION: 20, SENDER_MAC: 22, SENDER: 28, TARGET_MAC: 32, TARGET: 38, END: 42 };
/** Firmware opens its sockets just after its interface has come up. */
const SETTLING_SECONDS = 0.05;
const MAX_STAND_INS = 64;

export interface LinkOptions {
  /** 0 lets the gateway choose, and stand in for every address that the board asks about. */
  readonly address: number;
  /** 0 has it found. */
  readonly boardAddress: number;
}

export class Link {
  /** 0 until the board has been heard. */
  boardAddress = 0;
  boardMac = BROADCAST_MAC;
  isUp = false;
  onUp = (): void => {};
  /** Addresses that the user has given a service or a name. */
  readonly named = new Set<number>();

  private readonly standIns = new Set<number>();
  private readonly search: Search;
  private readonly settling: Timer;
  private isWanted = false;
  private expected: number;

  constructor(
    readonly wire: Wire,
    private readonly options: LinkOptions,
  ) {
    this.expected = options.boardAddress;
    // A probe from 0.0.0.0 leaves no trace in the board's cache, and cannot claim the board's own address.
    this.search = new Search(wire, (address, isExpected) =>
      this.sendArp(ARP_REQUEST, isExpected ? this.addressBeside(address) : 0, BROADCAST_MAC, address),
    );
    this.settling = new Timer(wire.schedule, () => {
      this.isUp = true;
      this.onUp();
    });
  }

  /** The address that our connections come from. */
  get address(): number {
    return this.addressBeside(this.boardAddress);
  }

  /** What it has learnt. */
  get board(): { address: number; mac: number; isUp: boolean; standIns: number[] } {
    return { address: this.boardAddress, mac: this.boardMac, isUp: this.isUp, standIns: [...this.standIns] };
  }

  set board({ address, mac, isUp, standIns }) {
    [this.boardAddress, this.boardMac, this.isUp] = [address, mac, isUp];
    for (const each of standIns) this.standIns.add(each);
  }

  addressBeside(board: number): number {
    return this.options.address || neighbourOf(board);
  }

  isOurs(address: number): boolean {
    if (address === this.boardAddress) return false;
    return address === this.address || this.named.has(address) || this.standIns.has(address);
  }

  /** Someone waits for the board, so it is worth asking for. */
  findBoard(): void {
    this.isWanted = true;
    if (!this.boardAddress) this.search.start(this.expected);
  }

  /** The board has no address now, and is about to take that one. */
  expectBoard(address: number): void {
    this.boardAddress = 0;
    this.isUp = false;
    this.settling.stop();
    this.expected = address;
    if (this.isWanted) this.search.start(address);
  }

  /** Takes the sender of a packet for the board, unless another is known. An announcement overrules that. */
  hear(address: number, mac: number, isAnnouncement = false): void {
    if (address === this.boardAddress) this.boardMac = mac;
    if (address === this.boardAddress || (this.boardAddress && !isAnnouncement)) return;
    if (!isHostAddress(address) || address !== (this.options.boardAddress || address)) return;
    this.boardAddress = address;
    this.boardMac = mac;
    this.isUp = false;
    this.search.stop();
    // This puts us in its cache. Dynamic C drops a connection from a host that it has yet to look up.
    this.sendArp(ARP_REQUEST, this.address, BROADCAST_MAC, address);
    this.settling.start(SETTLING_SECONDS);
  }

  /** Returns whether the frame holds an IP packet for us. */
  receive(frame: Uint8Array): boolean {
    if (frame.length < ETHERNET_HEADER || frame[6] & 1) return false;
    const type = get16(frame, 12);
    if (type === EtherType.ARP) this.receiveArp(frame);
    return type === EtherType.IP && ((frame[0] & 1) === 1 || get48(frame, 0) === OUR_MAC);
  }

  /** Fills in the Ethernet header. */
  send(frame: Uint8Array, type: number, to: number): void {
    put48(frame, 0, to);
    put48(frame, 6, OUR_MAC);
    put16(frame, 12, type);
    this.wire.write(frame);
  }

  close(): void {
    this.search.stop();
    this.settling.stop();
  }

  private receiveArp(frame: Uint8Array): void {
    if (frame.length < ARP.END || get48(frame, ARP.KIND) !== ARP_KIND) return;
    const [sender, target, mac] = [get32(frame, ARP.SENDER), get32(frame, ARP.TARGET), get48(frame, 6)];
    // A board that checks whether an address is free must hear nothing.
    if (sender === 0) return;
    this.hear(sender, mac, sender === target);
    if (get16(frame, ARP.OPERATION) !== ARP_REQUEST || sender === target || !isHostAddress(target)) return;
    if (!this.options.address) this.standIn(target);
    if (this.isOurs(target)) this.sendArp(ARP_REPLY, target, mac, sender);
  }

  /** The firmware's router and name server are whichever addresses it was built with. */
  private standIn(address: number): void {
    const { standIns } = this;
    standIns.delete(address);
    standIns.add(address);
    if (standIns.size > MAX_STAND_INS) standIns.delete(standIns.values().next().value!);
  }

  private sendArp(operation: number, sender: number, to: number, target: number): void {
    const frame = new Uint8Array(MIN_FRAME);
    put48(frame, ARP.KIND, ARP_KIND);
    put16(frame, ARP.OPERATION, operation);
    put48(frame, ARP.SENDER_MAC, OUR_MAC);
    put32(frame, ARP.SENDER, sender);
    if (operation === ARP_REPLY) put48(frame, ARP.TARGET_MAC, to);
    put32(frame, ARP.TARGET, target);
    this.send(frame, EtherType.ARP, to);
  }
}
