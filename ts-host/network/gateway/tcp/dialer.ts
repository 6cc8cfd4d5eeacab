import { type Schedule, Timer } from '../../wire';
import { type Connection, NetworkError } from './connection';

/** Until a SYN is sent again: one that had no answer, and one that was refused. Both double. */
const SILENCE = { first: 0.1, longest: 1, patience: 20 };
const REFUSAL = { first: 0.004, longest: 0.25, patience: 5 };

/**
 * The callers of one port of the board, in line. Firmware has a socket or two, and refuses or ignores a call
 * while they are busy, or have yet to listen again. So one calls at a time, and keeps trying: for as long as the
 * port serves others, and for a while after.
 */
export class Dialer {
  private readonly line = new Set<Connection>();
  private readonly served = new Set<Connection>();
  private readonly timer: Timer;
  private tries = 0;
  private pause = 0;
  /** Since the port last served anyone. */
  private waited = 0;
  private wasRefused = false;

  /** `call` sends a connection's SYN, and returns false if the board is not up. */
  constructor(
    schedule: Schedule,
    private readonly port: number,
    private readonly call: (connection: Connection) => boolean,
  ) {
    this.timer = new Timer(schedule, () => {
      this.waited = this.served.size > 0 ? 0 : this.waited + this.pause;
      this.tryNext();
    });
  }

  add(connection: Connection): void {
    this.line.add(connection);
    if (this.line.size === 1) this.restart();
  }

  restart(): void {
    this.tries = this.waited = 0;
    this.tryNext();
  }

  opened(connection: Connection): void {
    if (!this.line.delete(connection)) return;
    this.served.add(connection);
    this.restart();
  }

  refused(): void {
    this.wasRefused = true;
    this.wait(REFUSAL);
  }

  closed(connection: Connection): void {
    this.line.delete(connection);
    if (this.line.size === 0) this.timer.stop();
    if (!this.served.delete(connection) || this.line.size === 0) return;
    // A socket has come free.
    this.tries = 1;
    this.wait(this.wasRefused ? REFUSAL : SILENCE);
  }

  private tryNext(): void {
    this.timer.stop();
    if (this.waited >= (this.wasRefused ? REFUSAL : SILENCE).patience) return this.giveUp();
    const [next] = this.line;
    if (!next || !this.call(next)) return;
    this.wasRefused = false;
    this.tries++;
    this.wait(SILENCE);
  }

  private wait({ first, longest }: typeof SILENCE): void {
    this.pause = Math.min(longest, first * 2 ** (this.tries - 1));
    this.timer.start(this.pause);
  }

  private giveUp(): void {
    const problem = this.wasRefused ? 'refuses connections to' : 'does not answer on';
    const error = new NetworkError(`The board ${problem} port ${this.port}`);
    this.waited = 0;
    for (const connection of [...this.line]) connection.close(error);
  }
}
