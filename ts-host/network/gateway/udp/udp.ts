import { formatAddress, isHostAddress } from '../../addresses';
import { get16, put16 } from '../../bytes';
import {
  checksum,
  hasGoodChecksum,
  IP_PAYLOAD,
  type IpPacket,
  newIpFrame,
  Protocol,
  pseudoHeaderSum,
} from '../../frames';
import { InputError } from '../../../common/errors';
import { type Ip, MAX_IP_PAYLOAD, Unreachable } from '../ip';
import { type Services, SourcePorts } from '../ports';

const UDP_HEADER = 8;
const MAX_DATAGRAM = MAX_IP_PAYLOAD - UDP_HEADER;
/** How many datagrams of one conversation wait for the board to come up. */
const MAX_EARLY = 64;
const MAX_CONVERSATIONS = 1024;

/** A port of the gateway's, which talks to one of the board's. */
export interface UdpConversation {
  /** Before the board is up, the first 64 wait for it. */
  send(data: Uint8Array): void;
  close(): void;
}

/** A datagram from the board. */
export interface Datagram {
  readonly data: Uint8Array;
  /** Where the board sent it. */
  readonly address: string;
  /** The board's own. */
  readonly boardPort: number;
  reply(data: Uint8Array): void;
}

export type UdpService = (datagram: Datagram) => void;

interface Client {
  readonly boardPort: number;
  readonly early: Uint8Array[];
  onData(data: Uint8Array): void;
}

export class Udp {
  /** By port: the gateway's own, which a service on the same port replaces. */
  readonly builtIn = new Map<number, UdpService>();

  private readonly clients = new Map<number, Client>();
  private readonly ports = new SourcePorts((port) => this.clients.has(port));

  constructor(
    private readonly ip: Ip,
    private readonly services: Services<UdpService>,
  ) {}

  open(boardPort: number, onData: (data: Uint8Array) => void): UdpConversation {
    const { clients } = this;
    const { link } = this.ip;
    if (clients.size >= MAX_CONVERSATIONS)
      throw new InputError(`${MAX_CONVERSATIONS} UDP conversations are open already`);
    const port = this.ports.next();
    const client: Client = { boardPort, onData, early: [] };
    clients.set(port, client);
    link.findBoard();
    return {
      send: (data) => {
        if (clients.get(port) !== client) return;
        if (link.isUp) this.send(data, link.address, port, link.boardAddress, boardPort);
        else if (client.early.length < MAX_EARLY) client.early.push(new Uint8Array(requireDatagram(data)));
      },
      close: () => void (clients.get(port) === client && clients.delete(port)),
    };
  }

  boardIsUp(): void {
    const { link } = this.ip;
    for (const [port, { early, boardPort }] of this.clients)
      for (const data of early.splice(0)) this.send(data, link.address, port, link.boardAddress, boardPort);
  }

  receive(packet: IpPacket): void {
    const { ip } = this;
    const { source, destination, payload } = packet;
    const length = get16(payload, 4);
    if (length < UDP_HEADER || length > payload.length) return void ip.drop('a malformed UDP datagram');
    if (get16(payload, 6) !== 0 && !hasGoodChecksum(packet, length))
      return void ip.drop('a UDP datagram with a wrong checksum');
    const [boardPort, port] = [get16(payload, 0), get16(payload, 2)];
    const data = payload.subarray(UDP_HEADER, length);
    // It may be answered from another port, as in TFTP, or by broadcast.
    const client = this.clients.get(port);
    const isForOneHost =
      isHostAddress(destination) && (ip.link.isOurs(destination) || (destination & 0xff) !== 0xff);
    if (client && (destination === ip.link.address || !isForOneHost)) return client.onData(data);

    const service = this.services.find(destination, port) ?? this.builtIn.get(port);
    const address = formatAddress(destination);
    const reply = (answer: Uint8Array): void =>
      this.send(answer, isForOneHost ? destination : ip.link.address, port, source, boardPort);
    if (service) return service({ data, address, boardPort, reply });
    if (isForOneHost) ip.refuse(packet, Unreachable.PORT);
    this.onRefused(address, port);
  }

  onRefused: (address: string, port: number) => void = () => {};

  send(data: Uint8Array, source: number, port: number, destination: number, boardPort: number): void {
    const length = UDP_HEADER + requireDatagram(data).length;
    const frame = newIpFrame(length);
    put16(frame, IP_PAYLOAD, port);
    put16(frame, IP_PAYLOAD + 2, boardPort);
    put16(frame, IP_PAYLOAD + 4, length);
    frame.set(data, IP_PAYLOAD + UDP_HEADER);
    const sum = pseudoHeaderSum(source, destination, Protocol.UDP, length);
    // Zero would mean that there is none.
    put16(frame, IP_PAYLOAD + 6, checksum(frame, IP_PAYLOAD, IP_PAYLOAD + length, sum) || 0xffff);
    this.ip.send(frame, length, Protocol.UDP, source, destination);
  }

  close(): void {
    this.clients.clear();
  }
}

export function requireDatagram(data: Uint8Array): Uint8Array {
  if (data.length <= MAX_DATAGRAM) return data;
  throw new InputError(`A datagram holds at most ${MAX_DATAGRAM} bytes, not ${data.length}`);
}
