import { execFileSync } from 'node:child_process';
import { closeSync, readSync, writeSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Duplex } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../../common/errors';
import { codeOf } from '../system-error';
import type { Endpoint } from './endpoint';
import { Jack } from './jack';

const PACKAGE = '@lydell/node-pty';
/** Polling slows down while no bytes move, so that an idle board stays cheap. */
const POLL_MS = { busy: 1, idle: 50 };
/** Closing a pty discards what its client has not read yet. */
const LINGER_MS = 200;

interface Pty {
  /** Does not block. */
  readonly master: number;
  readonly slave: number;
  readonly pty: string;
}

function createPty(): Pty {
  if (process.platform === 'win32') throw new InputError('Windows has no pty; use tcp:PORT');
  try {
    // The package's own wrapper would read from the client's end, and blocks when it writes.
    const { requireBinary } = createRequire(import.meta.url)(`${PACKAGE}/requireBinary.js`) as {
      requireBinary(file: string): { open(columns: number, rows: number): Pty };
    };
    return requireBinary('pty.node').open(80, 24);
  } catch (error) {
    const [cause] = (error as Error).message.split('\n');
    throw new InputError(`cannot open a pty with the optional package ${PACKAGE} (${cause}); use tcp:PORT`);
  }
}

/** The bytes moved, 0 if the call would block, or null if no program has the other end open. */
function attempt(transfer: () => number): number | null {
  try {
    return transfer() || null;
  } catch (error) {
    return codeOf(error) === 'EAGAIN' ? 0 : null;
  }
}

/** One program's stay on the pty. It is polled, because Node's streams cannot outlive a hang-up. */
class PtyClient extends Duplex {
  private wantsInput = true;
  private unsent: { bytes: Buffer; done: () => void } | undefined;

  constructor(
    private readonly master: number,
    private readonly onTraffic: () => void,
  ) {
    super();
  }

  /** Returns false if no program has the pty open. */
  poll(buffer: Buffer): boolean {
    this.sendMore();
    while (this.wantsInput) {
      const count = attempt(() => readSync(this.master, buffer));
      if (!count) return count === 0;
      this.onTraffic();
      this.wantsInput = this.push(Buffer.from(buffer.subarray(0, count)));
    }
    return true;
  }

  override _read(): void {
    this.wantsInput = true;
  }

  override _write(bytes: Buffer, _encoding: string, done: () => void): void {
    this.unsent = { bytes, done };
    this.sendMore();
  }

  /** What the program sent before it left is still delivered. */
  hangUp(): void {
    this.push(null);
    this.end();
    while (this.unsent) this.finishWrite();
  }

  private sendMore(): void {
    const { unsent } = this;
    if (!unsent) return;
    const count = attempt(() => writeSync(this.master, unsent.bytes));
    if (!count) return;
    this.onTraffic();
    unsent.bytes = unsent.bytes.subarray(count);
    if (unsent.bytes.length === 0) this.finishWrite();
  }

  private finishWrite(): void {
    const { done } = this.unsent!;
    this.unsent = undefined;
    done();
  }
}

export function openPty(): Endpoint {
  const { master, slave, pty: path } = createPty();
  // A new pty echoes and translates, which would feed the firmware its own output.
  execFileSync('stty', ['raw', '-echo'], { stdio: [slave, 'ignore', 'ignore'] });
  closeSync(slave);

  const jack = new Jack();
  const buffer = Buffer.allocUnsafe(4096);
  let delay = POLL_MS.idle;
  let timer = setTimeout(poll, delay);
  let client = new PtyClient(master, hurry);
  let plugged = false;

  function pollIn(milliseconds: number): void {
    clearTimeout(timer);
    delay = milliseconds;
    timer = setTimeout(poll, delay);
  }

  function hurry(): void {
    if (delay > POLL_MS.busy) pollIn(POLL_MS.busy);
  }

  function poll(): void {
    pollIn(Math.min(POLL_MS.idle, delay * 1.5));
    if (client.writableEnded) {
      if (!client.readableEnded) return;
      [client, plugged] = [new PtyClient(master, hurry), false];
    }
    const present = client.poll(buffer);
    if (!plugged && (present || client.readableLength > 0)) {
      plugged = true;
      jack.plug(client);
    }
    if (plugged && !present) client.hangUp();
  }

  return {
    input: jack.input,
    output: jack.output,
    announcement: `is on ${path}`,
    close: async () => {
      if (plugged) await sleep(LINGER_MS);
      clearTimeout(timer);
      closeSync(master);
    },
  };
}
