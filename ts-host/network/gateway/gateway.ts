import { refuse, requireFunction, requireInteger, requireOptions } from '../../common/arguments';
import { InputError } from '../../common/errors';
import { formatAddress, isHostAddress, parseAddress, requireAddress } from '../addresses';
import { ETHERNET_HEADER, MTU, Protocol } from '../frames';
import type { Wire } from '../wire';
import { type HttpRequest, type HttpResult, sendRequest } from './http';
import { Ip } from './ip';
import { Link } from './link';
import { Services } from './ports';
import type { TcpConnection, TcpHandlers } from './tcp/connection';
import { Tcp, type TcpService } from './tcp/tcp';
import { DHCP_PORT, serveDhcp } from './udp/dhcp';
import { answerQuery, canonicalName, DNS_PORT, isHostName } from './udp/dns';
import { Udp, type UdpConversation, type UdpService } from './udp/udp';

export interface GatewayOptions {
  /** The board's: the only one that is looked for, and the one that DHCP gives. Default: found, or 10.0.2.15. */
  readonly boardAddress?: string;
  /** The gateway's own. Without it, the gateway answers ARP for any address that the board asks about. */
  readonly address?: string;
  /** The name server's table. */
  readonly hosts?: Readonly<Record<string, string>>;
  /** Hears, once each, why the firmware got no answer. */
  onNotice?(notice: GatewayNotice): void;
}

export interface GatewayNotice {
  readonly message: string;
  /** What the firmware asked for in vain, if that is the matter. */
  readonly wanted?: { readonly name: string } | { protocol: 'tcp' | 'udp'; address: string; port: number };
}

/** Where the firmware finds a listener: a port on any address, or on one. */
export type ListenAddress = number | { readonly address: string; readonly port: number };

const DEFAULT_LEASE = parseAddress('10.0.2.15')!;
const MAX_NOTICES = 32;

const requirePort = (port: unknown): number => requireInteger(port, 'port', 1, 0xffff);

function readHosts(hosts: unknown): Map<string, number> {
  if (typeof hosts !== 'object' || hosts === null) refuse('hosts', 'an object', hosts);
  return new Map(
    Object.entries(hosts).map(([name, address]) => {
      if (!isHostName(name)) refuse('each key of hosts', "a host's name", name);
      return [canonicalName(name), requireAddress(address, `hosts[${JSON.stringify(name)}]`)];
    }),
  );
}

/** The rest of the network, as one board sees it. It runs on emulated time, and opens no socket. */
export class Gateway {
  #link!: Link;
  #ip!: Ip;
  #tcp!: Tcp;
  #udp!: Udp;
  readonly #services = { tcp: new Services<TcpService>(), udp: new Services<UdpService>() };
  readonly #start: (named: Iterable<number>) => void;
  readonly #upListeners = new Set<(address: string) => void>();
  #unplug: (() => void) | null;

  /** @internal */
  constructor(wire: Wire, options: GatewayOptions = {}) {
    requireOptions(options, 'options', ['boardAddress', 'address', 'hosts', 'onNotice']);
    const [address, boardAddress] = (['address', 'boardAddress'] as const).map((name) =>
      options[name] === undefined ? 0 : requireAddress(options[name], name),
    );
    const lease =
      boardAddress ||
      (address ? ((address & ~0xff) >>> 0) + ((address & 0xff) === 15 ? 16 : 15) : DEFAULT_LEASE);
    if (address === lease) throw new InputError('address and boardAddress must differ');
    const hosts = readHosts(options.hosts ?? {});
    const { onNotice = () => {} } = options;
    requireFunction(onNotice, 'onNotice');
    const told = new Set<string>();
    const notice = (message: string, wanted?: GatewayNotice['wanted']): void => {
      if (told.size >= MAX_NOTICES || told.has(message)) return;
      told.add(message);
      onNotice({ message, wanted });
    };
    const noticeRefusal = (protocol: 'tcp' | 'udp') => (address: string, port: number) =>
      notice(`The firmware called ${protocol.toUpperCase()} ${address}:${port}, where nothing listens`, {
        protocol,
        address,
        port,
      });

    this.#start = (named) => {
      const link = (this.#link = new Link(wire, { address, boardAddress }));
      const ip = (this.#ip = new Ip(link, notice));
      const tcp = (this.#tcp = new Tcp(ip, this.#services.tcp));
      const udp = (this.#udp = new Udp(ip, this.#services.udp));
      tcp.onRefused = noticeRefusal('tcp');
      udp.onRefused = noticeRefusal('udp');
      for (const each of named) link.named.add(each);
      udp.builtIn.set(DHCP_PORT, ({ data }) => serveDhcp(data, lease, link, udp));
      udp.builtIn.set(DNS_PORT, ({ data, reply }) => {
        const answer = answerQuery(data, (name) => {
          if (!hosts.has(name))
            notice(`The firmware looked up ${JSON.stringify(name)}, which the gateway does not know`, {
              name,
            });
          return hosts.get(name);
        });
        if (answer) reply(answer);
      });
      link.onUp = () => {
        tcp.boardIsUp();
        udp.boardIsUp();
        for (const listener of [...this.#upListeners]) listener(this.boardAddress!);
      };
    };
    this.#start(hosts.values());
    this.#unplug = wire.onFrame((frame) => this.#receive(frame));
  }

  /** Null until the board is up. */
  get boardAddress(): string | null {
    return this.#link.isUp ? formatAddress(this.#link.boardAddress) : null;
  }

  /** Looks for the board, and calls back whenever it has come up with an address. Returns the undo function. */
  onUp(listener: (address: string) => void): () => void {
    requireFunction(listener, 'listener');
    this.#requireOpen();
    const entry = (address: string): void => listener(address);
    this.#upListeners.add(entry);
    this.#link.findBoard();
    return () => void this.#upListeners.delete(entry);
  }

  /** Calls a TCP port of the board. The call waits for the board to be up, and to have a socket free. */
  connect(port: number, handlers: TcpHandlers = {}): TcpConnection {
    requireOptions(handlers, 'handlers', ['onOpen', 'onData', 'onEnd', 'onDrain', 'onClose']);
    this.#requireOpen();
    return this.#tcp.connect(requirePort(port), handlers);
  }

  /** Makes an HTTP request of the board. Returns the function that gives it up. */
  request(request: string | HttpRequest, done: (result: HttpResult) => void): () => void {
    requireFunction(done, 'done');
    this.#requireOpen();
    return sendRequest(
      typeof request === 'string' ? { path: request } : request,
      (port, handlers) => this.#tcp.connect(port, handlers),
      () => formatAddress(this.#link.boardAddress),
      done,
    );
  }

  /** Talks to a UDP port of the board. */
  openUdp(port: number, onData: (data: Uint8Array) => void): UdpConversation {
    requireFunction(onData, 'onData');
    this.#requireOpen();
    return this.#udp.open(requirePort(port), onData);
  }

  /** Takes the connections that the firmware opens. Returns the function that stops taking them. */
  listen(where: ListenAddress, accept: TcpService): () => void {
    requireFunction(accept, 'accept');
    return this.#services.tcp.add(...this.#claim(where), accept);
  }

  /** Takes the datagrams that the firmware sends. Returns the function that stops taking them. */
  listenUdp(where: ListenAddress, onDatagram: UdpService): () => void {
    requireFunction(onDatagram, 'onDatagram');
    return this.#services.udp.add(...this.#claim(where), onDatagram);
  }

  /** Resets every connection, and leaves the wire. */
  close(): void {
    this.#unplug?.();
    this.#unplug = null;
    this.#stop();
  }

  /** @internal Resets every connection, and forgets the board. The listeners stay. */
  restart(): void {
    this.#stop();
    this.#start(this.#link.named);
  }

  /** @internal Returns the function that has a restarted gateway know what it knows now, but for its connections. */
  remember(): () => void {
    const [board, counts] = [this.#link.board, this.#tcp.counts];
    return () => {
      this.#link.board = board;
      this.#tcp.counts = counts;
    };
  }

  #stop(): void {
    this.#link.close();
    this.#udp.close();
    this.#tcp.close();
  }

  #requireOpen(): void {
    if (!this.#unplug) throw new InputError('The gateway has been closed');
  }

  #claim(where: ListenAddress): [address: number, port: number] {
    if (typeof where === 'number') return [0, requirePort(where)];
    requireOptions(where, 'where', ['address', 'port']);
    // Datagrams also go to broadcast and multicast addresses.
    const address =
      parseAddress(String(where.address)) || refuse('address', 'an IPv4 address', where.address);
    if (isHostAddress(address)) this.#link.named.add(address);
    return [address, requirePort(where.port)];
  }

  #receive(frame: Uint8Array): void {
    if (frame.length > ETHERNET_HEADER + MTU) return void this.#ip.drop('a frame of more than 1,514 bytes');
    const packet = this.#link.receive(frame) ? this.#ip.receive(frame) : null;
    if (packet?.protocol === Protocol.TCP) this.#tcp.receive(packet);
    else if (packet?.protocol === Protocol.UDP) this.#udp.receive(packet);
    else if (packet?.protocol === Protocol.ICMP) this.#ip.receiveIcmp(packet);
  }
}
