import { requireEthernet } from '../../../ts-host/machine/network-wire';
import type { Gateway } from '../../../ts-host/network/gateway/gateway';
import type { EthernetPort } from '../../../ts-host/parts/ethernet/cable';
import type { Harness } from '../../../ts-host/tools/harness/harness';
import type { NetworkView, WebRequest, WebResponse } from '../../protocol';
import { PacketLog } from './packet-log';

const USER = 'The Workbench';

/** What the board's cable is plugged into: a gateway that leads nowhere, but takes the page's requests. */
export class BoardNetwork {
  readonly log = new PacketLog();
  readonly port: EthernetPort;
  private answers: NetworkView['answers'][number][] = [];

  constructor(private readonly harness: Harness) {
    const { machine } = harness;
    this.port = requireEthernet(machine, USER);
    this.port.onFrame((frame) => this.log.add(frame, machine.seconds, true));
    this.port.onArrival((frame) => this.log.add(frame, machine.seconds, false));
    // A test must find the same network here as anywhere.
    if (!harness.isTest) harness.gateway(USER);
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

  take(): NetworkView {
    const { port, harness, log, answers } = this;
    this.answers = [];
    return {
      link: port.link,
      address: harness.boardAddress,
      frames: log.count,
      packets: log.take(),
      answers,
    };
  }

  private get gateway(): Gateway {
    return this.harness.gateway(USER);
  }
}
