import { formatAddress, isHostAddress } from '../../addresses';
import { InputError } from '../../../common/errors';
import type { IpPacket } from '../../frames';
import type { Ip } from '../ip';
import { type Services, SourcePorts } from '../ports';
import {
  Connection,
  type ConnectionOwner,
  NetworkError,
  type TcpConnection,
  type TcpHandlers,
} from './connection';
import { Dialer } from './dialer';
import { ACK, type Ends, readSegment, RST, type Segment, sendReset, SYN } from './segment';

const MAX_CONNECTIONS = 4096;
/** Of those that the board opens. No Rabbit has as many sockets, so beyond this it has lost the oldest. */
const MAX_CALLS = 128;
/** Successive connections start far apart, and the same in every run. */
const SEQ_STEP = 0x0badcafd;

/** Gets a connection that the board opens, and the address that it called. */
export type TcpService = (connection: TcpConnection, address: string) => TcpHandlers;

export class Tcp implements ConnectionOwner {
  onRefused: (address: string, port: number) => void = () => {};

  private readonly all = new Set<Connection>();
  /** Those that we opened, by our port. */
  private readonly outgoing = new Map<number, Connection>();
  /** Those that the board opened, by `keyOf`. */
  private readonly incoming = new Map<string, Connection>();
  private readonly dialers = new Map<number, Dialer>();
  private readonly ports = new SourcePorts((port) => this.outgoing.has(port));
  private lastSeq = 0;

  constructor(
    readonly ip: Ip,
    private readonly services: Services<TcpService>,
  ) {}

  /** What the next connection's port and sequence number follow from. */
  get counts(): readonly [ports: number, lastSeq: number] {
    return [this.ports.count, this.lastSeq];
  }

  set counts(counts) {
    [this.ports.count, this.lastSeq] = counts;
  }

  connect(port: number, handlers: TcpHandlers): TcpConnection {
    const { link } = this.ip;
    if (this.all.size >= MAX_CONNECTIONS)
      throw new InputError(`${MAX_CONNECTIONS} connections are open already`);
    const connection = new Connection(this, port);
    connection.handlers = handlers;
    this.all.add(connection);
    if (!this.dialers.has(port))
      this.dialers.set(port, new Dialer(link.wire.schedule, port, (each) => this.call(each)));
    link.findBoard();
    this.dialers.get(port)!.add(connection);
    return connection;
  }

  boardIsUp(): void {
    for (const dialer of this.dialers.values()) dialer.restart();
  }

  receive(packet: IpPacket): void {
    const segment = readSegment(this.ip, packet);
    if (!segment || !isHostAddress(segment.address)) return;
    const ours = this.outgoing.get(segment.port);
    const isOurs = ours?.boardPort === segment.boardPort && ours.ends!.address === segment.address;
    const connection = isOurs ? ours : this.incoming.get(keyOf(segment));
    if (connection && !connection.isNewCall(segment)) return connection.receive(segment);
    connection?.close(new NetworkError('The board has forgotten the connection'));
    if ((segment.flags & (SYN | ACK | RST)) === SYN) this.takeCall(segment);
    else sendReset(this.ip, segment);
  }

  close(): void {
    for (const connection of [...this.all]) connection.destroy();
  }

  opened(connection: Connection): void {
    this.dialers.get(connection.boardPort)?.opened(connection);
  }

  refused(connection: Connection): void {
    this.dialers.get(connection.boardPort)!.refused();
  }

  closed(connection: Connection): void {
    const { ends } = connection;
    this.all.delete(connection);
    if (ends && this.outgoing.get(ends.port) === connection) this.outgoing.delete(ends.port);
    else if (ends) return void this.incoming.delete(keyOf(ends));
    this.dialers.get(connection.boardPort)!.closed(connection);
  }

  private call(connection: Connection): boolean {
    const { isUp, address, boardAddress } = this.ip.link;
    if (!isUp) return false;
    const port = connection.ends?.port ?? this.ports.next();
    this.outgoing.set(port, connection);
    connection.call(
      { address, port, boardAddress, boardPort: connection.boardPort },
      Math.imul(port, SEQ_STEP),
    );
    return true;
  }

  private takeCall(syn: Segment): void {
    const address = formatAddress(syn.address);
    const service = this.services.find(syn.address, syn.port);
    if (!service) {
      sendReset(this.ip, syn);
      return this.onRefused(address, syn.port);
    }
    const [oldest] = this.incoming.values();
    if (this.incoming.size >= MAX_CALLS)
      oldest.destroy(new NetworkError('The board has too many connections'));
    const connection = new Connection(this, syn.boardPort);
    this.all.add(connection);
    this.incoming.set(keyOf(syn), connection);
    connection.takeCall(syn, (this.lastSeq = (this.lastSeq + SEQ_STEP) | 0));
    connection.handlers = service(connection, address) ?? {};
    connection.answer();
  }
}

const keyOf = ({ address, port, boardPort }: Ends): string => `${address} ${port} ${boardPort}`;
