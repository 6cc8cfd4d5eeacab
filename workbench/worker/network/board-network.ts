import type { Machine } from '../../../ts-host/machine/machine';
import { requireEthernet, wireOf } from '../../../ts-host/machine/network-wire';
import { Gateway } from '../../../ts-host/network/gateway/gateway';
import type { EthernetPort } from '../../../ts-host/parts/ethernet/cable';
import type { NetworkView, WebRequest, WebResponse } from '../../protocol';
import { PacketLog } from './packet-log';

const USER = 'The Workbench';

/** What the board's cable is plugged into: a gateway that leads nowhere, but takes the page's requests. */
export class BoardNetwork {
  readonly log = new PacketLog();
  readonly port: EthernetPort;
  private gateway: Gateway;
  private answers: NetworkView['answers'][number][] = [];

  constructor(
    private readonly machine: Machine,
    private readonly tell: (message: string) => void,
  ) {
    this.port = requireEthernet(machine, USER);
    this.port.onFrame((frame) => this.log.add(frame, machine.seconds, true));
    this.port.onArrival((frame) => this.log.add(frame, machine.seconds, false));
    this.gateway = this.newGateway();
  }

  /** Asks around for a board that says nothing by itself. Until then, firmware gets no frame unasked. */
  findBoard(): void {
    this.gateway.onUp(() => {});
  }

  /** The answer is in a later view. */
  request(id: number, { port, path, form }: WebRequest): void {
    this.gateway.request({ port, path, body: form }, (result) => {
      const answer: WebResponse | string =
        result instanceof Error
          ? result.message
          : { status: result.status, headers: result.headers, body: result.body };
      this.answers.push({ id, answer });
    });
  }

  /** A snapshot holds no gateway, and the old one's connections mean nothing to the restored board. */
  startAfresh(): void {
    this.gateway.close();
    this.gateway = this.newGateway();
  }

  take(): NetworkView {
    const { port, gateway, log, answers } = this;
    this.answers = [];
    return {
      link: port.link,
      address: gateway.boardAddress,
      frames: log.count,
      packets: log.take(),
      answers,
    };
  }

  private newGateway(): Gateway {
    return new Gateway(wireOf(this.machine, USER), { onNotice: ({ message }) => this.tell(message) });
  }
}
