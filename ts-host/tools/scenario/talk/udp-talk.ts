import type { TestFailure } from '../../harness/failure';
import { isIn, showBytes, type Wanted } from '../../harness/output/search';
import type { Wait } from '../../harness/trial';
import type { Stage } from '../steps/step-type';

/** Beyond these, the oldest that no step has looked at is lost. */
const MOST_UNREAD = 4096;

interface Datagram {
  readonly data: Uint8Array;
  reply(data: Uint8Array): void;
}

/** The datagrams between one port of the board and one of ours. */
export class UdpTalk {
  private unread: Datagram[] = [];
  private reply: Datagram['reply'] | undefined;
  private onDatagram = (): void => {};

  constructor(
    private readonly stage: Stage,
    private readonly port: number,
    listens: boolean,
  ) {
    const gateway = stage.gateway('A UDP step');
    const receive = ({ data, reply }: Datagram): void => {
      if (this.unread.push({ data: data.slice(), reply }) > MOST_UNREAD) this.unread.shift();
      this.onDatagram();
    };
    stage.defer(stage.trial.onRewind.add(() => (this.unread = [])));
    stage.defer(stage.onBreakOff.add(() => (this.unread = [])));
    if (listens) {
      stage.defer(gateway.listenUdp(port, receive));
      stage.defer(stage.onBreakOff.add(() => (this.reply = undefined)));
    } else {
      // Opening it looks for the board, which must not happen before its step.
      let open: ReturnType<typeof gateway.openUdp> | undefined;
      const reply = (this.reply = (data: Uint8Array): void =>
        (open ??= gateway.openUdp(port, (answer) => receive({ data: answer, reply }))).send(data));
      const close = (): void => void (open?.close(), (open = undefined));
      stage.defer(close);
      stage.defer(stage.onBreakOff.add(close));
    }
  }

  /** False if there is nobody to send it to. */
  send(data: Uint8Array): boolean {
    const reply = this.reply ?? this.unread.at(-1)?.reply;
    reply?.(data);
    this.stage.trial.lastSentAt = this.stage.machine.cycles;
    return reply !== undefined;
  }

  /** Those that come before the one with it are passed over. */
  receiving(wanted: Wanted): Wait {
    let last: Uint8Array | undefined;
    const lastText = (): string =>
      last ? `the last was ${showBytes(last, 'start', wanted.isBinary)}` : 'none came';
    return {
      what: () => `a datagram with ${wanted.name} on UDP port ${this.port}; ${lastText()}`,
      watch: (found) => {
        const giveUp = (): void => void (this.onDatagram = () => {});
        this.onDatagram = () => {
          try {
            for (let datagram; (datagram = this.unread.shift());) {
              [last, this.reply] = [datagram.data, datagram.reply];
              if (isIn(wanted, last)) return void (giveUp(), found());
            }
          } catch (failure) {
            this.stage.trial.fail(failure as TestFailure);
          }
        };
        this.onDatagram();
        return giveUp;
      },
    };
  }
}
