import type { Socket } from 'node:net';
import { Duplex } from 'node:stream';
import type { Cable } from '../../machine/cable';
import type { Endpoint } from './endpoint';
import { openTcp } from './tcp';
import { DO, DONT, escapeData, negotiation, suboption, TelnetDecoder, WILL, WONT } from './telnet';

const COM_PORT = 44;
/** Binary transmission and "suppress go ahead" too. */
const OPTIONS = [0, 3, COM_PORT];

const SIGNATURE = 0;
const SET_BAUD_RATE = 1;
const SET_CONTROL = 5;
const MODEM_STATE = 7;
const FLOW_SUSPEND = 8;
const FLOW_RESUME = 9;
const SET_MODEM_STATE_MASK = 11;
/** The masks and "purge", which are answered with their own value. */
const ECHOED = [10, SET_MODEM_STATE_MASK, 12];
/** A server's code is the client's plus this. */
const REPLY = 100;
/** Data size, parity and stop bits, by command: 8, none, 1. The value 0 asks for the setting. */
const FORMAT = { 2: 8, 3: 1, 4: 1 };

// Values of SET_CONTROL.
const DTR = { ask: 7, on: 8, off: 9 };
/** The value that asks for each of the other settings, and its default: flow control, break, RTS, inbound flow. */
const OTHER_CONTROLS = [
  { ask: 13, setting: 14 },
  { ask: 10, setting: 12 },
  { ask: 4, setting: 6 },
  { ask: 0, setting: 1 },
];

/** What a client may send while it has suspended the flow, when it cannot be held back. */
const MAX_SUSPENDED_INPUT = 1 << 20;

const Modem = { CARRIER: 0x80, DSR: 0x20, CTS: 0x10, DSR_CHANGED: 0x02 };

/** One client. The firmware's bytes are written to it; what the client sends goes to the cable, in order. */
class ComPortClient extends Duplex {
  private readonly format: Record<number, number> = { ...FORMAT };
  private readonly controls = OTHER_CONTROLS.map((control) => ({ ...control }));
  private modemMask = 0xff;
  private reportedDsr: boolean | undefined;
  private gone = false;
  /** While the client has suspended the flow: the data and answers that wait, and how much it has sent meanwhile. */
  private suspended: { held: [bytes: Uint8Array, sent: () => void][]; input: number } | undefined;

  constructor(
    private readonly socket: Socket,
    private readonly cable: Cable,
  ) {
    super({ read: () => {} });
    const decoder = new TelnetDecoder({
      data: (bytes) => cable.enqueue(bytes),
      negotiation: (verb, option) => this.negotiate(verb, option),
      suboption: ([option, command, ...value]) => {
        if (option !== COM_PORT) return;
        // These two cannot wait their turn: the board stands still once its output has backed up.
        if (command === FLOW_SUSPEND) this.suspended ??= { held: [], input: 0 };
        else if (command === FLOW_RESUME) this.resumeFlow();
        else cable.enqueue(() => this.obey(command, value));
      },
    });
    for (const option of OPTIONS) for (const verb of [WILL, DO]) this.send(negotiation(verb, option));
    socket.on('data', (chunk: Buffer) => {
      decoder.push(chunk);
      if (!this.suspended) {
        socket.pause();
        cable.enqueue(() => socket.resume());
      } else if ((this.suspended.input += chunk.length) > MAX_SUSPENDED_INPUT) this.destroy();
    });
    socket.on('end', () => this.unplug()).resume();
    socket.on('close', () => this.destroy());
  }

  /** Tells the client if DSR has changed. */
  watchModem(): void {
    if (this.cable.dataSetReady !== this.reportedDsr) this.reportModem();
  }

  override _write(bytes: Buffer, _encoding: string, done: () => void): void {
    this.send(escapeData(bytes), done);
  }

  override _destroy(_error: Error | null, done: () => void): void {
    this.unplug();
    this.socket.destroy();
    done();
  }

  /** Closing a serial port drops its DTR. */
  private unplug(): void {
    if (this.gone) return;
    this.gone = true;
    this.resumeFlow();
    this.cable.enqueue(() => {
      this.cable.setDataTerminalReady(false);
      this.cable.setBaudRate(null);
    });
  }

  private send(bytes: Uint8Array, sent = (): void => {}): void {
    if (this.suspended) this.suspended.held.push([bytes, sent]);
    else if (this.socket.writable) this.socket.write(bytes, () => sent());
    else sent();
  }

  private resumeFlow(): void {
    const held = this.suspended?.held ?? [];
    this.suspended = undefined;
    for (const [bytes, sent] of held) this.send(bytes, sent);
  }

  private reply(command: number, value: Iterable<number>): void {
    this.send(suboption([COM_PORT, command + REPLY, ...value]));
  }

  /** Ours were offered at the start, so a request for one of them is its answer. */
  private negotiate(verb: number, option: number): void {
    if (OPTIONS.includes(option)) return;
    if (verb === WILL) this.send(negotiation(DONT, option));
    if (verb === DO) this.send(negotiation(WONT, option));
  }

  private reportModem(): void {
    const dsr = this.cable.dataSetReady;
    const changed = this.reportedDsr === !dsr ? Modem.DSR_CHANGED : 0;
    this.reportedDsr = dsr;
    this.reply(MODEM_STATE, [(Modem.CARRIER | Modem.CTS | (dsr ? Modem.DSR : 0) | changed) & this.modemMask]);
  }

  private obey(command: number, value: number[]): void {
    // An answer tells the client that all before it has happened, so DSR must be up to date by then.
    this.watchModem();
    if (command === MODEM_STATE) return this.reportModem();
    if (command === SIGNATURE && value.length === 0) return this.reply(command, Buffer.from('rabbit3000js'));
    if (command === SET_BAUD_RATE && value.length === 4) return this.setBaudRate(Buffer.from(value));
    if (value.length !== 1) return;
    const [setting] = value;
    if (command === SET_MODEM_STATE_MASK) this.modemMask = setting;
    if (command === SET_CONTROL) this.reply(command, [this.control(setting)]);
    else if (command in FORMAT)
      this.reply(command, [(this.format[command] = setting || this.format[command])]);
    else if (ECHOED.includes(command)) this.reply(command, value);
  }

  private setBaudRate(value: Buffer): void {
    if (value.readUInt32BE() > 0) this.cable.setBaudRate(value.readUInt32BE());
    value.writeUInt32BE(this.cable.baudRate);
    this.reply(SET_BAUD_RATE, value);
  }

  /** Only DTR is wired. The rest is remembered, for a client that asks. */
  private control(value: number): number {
    const { cable } = this;
    if (value >= DTR.ask && value <= DTR.off) {
      if (value !== DTR.ask) cable.setDataTerminalReady(value === DTR.on);
      return cable.dataTerminalReady ? DTR.on : DTR.off;
    }
    const control = this.controls.find(({ ask }) => value >= ask)!;
    if (value !== control.ask) control.setting = value;
    return control.setting;
  }
}

/** A serial port with its modem lines and baud rate, over TCP. */
export async function openRfc2217(host: string, port: number, cable: Cable): Promise<Endpoint> {
  let client: ComPortClient | undefined;
  const tcp = await openTcp(host, port, (socket) => (client = new ComPortClient(socket, cable)));
  return {
    output: tcp.output,
    announcement: `${tcp.announcement} (RFC 2217)`,
    poll: () => client?.watchModem(),
    close: tcp.close,
  };
}
