import {
  refuse,
  requireBoolean,
  requireNonNegative,
  requireOneOf,
  requireOptions,
} from '../../common/arguments';
import { PIN_NAMES, type PinName } from '../../chip/pin';
import { hex } from '../../common/hex';
import type { Machine, Stop } from '../../machine/machine';
import { wireOf } from '../../machine/network-wire';
import { Gateway } from '../../network/gateway/gateway';
import type { HttpRequest, HttpResponse, HttpResult } from '../../network/gateway/http';
import type { SerialPort } from '../../chip/peripherals/serial';

export type TestGateway = Pick<Gateway, 'connect' | 'openUdp'>;

export interface WaitLimits {
  /** Emulated time. Default 1. */
  readonly seconds?: number;
}

/** Dynamic C takes about 3 s to bring its interface up. */
const REQUEST_SECONDS = 30;
/** How much output a failed wait shows. */
const SHOWN_CHARACTERS = 400;
/** A pattern is tried after each character, so it is tried on no more than this. */
const LONGEST_MATCH = 4096;

/** The firmware did not do what a test waited for. */
export class WaitError extends Error {
  override readonly name = 'WaitError';
}

function describeStop({ reason, exitCode, message }: Stop): string {
  if (reason === 'exited') return `the firmware exited with status ${exitCode}`;
  if (reason === 'halted') return 'the firmware halted';
  return message ?? `the run stopped (${reason})`;
}

/** A machine under test. It runs only inside a wait, and stands still at the moment that was waited for. */
export class FirmwareTest {
  readonly #port: SerialPort;
  readonly #notices: string[] = [];
  #knownGateway: Gateway | undefined;
  #output = '';
  /** The output that no `waitFor` has passed yet. */
  #unread = '';
  #onText: ((text: string) => void) | null = null;

  /** @internal */
  constructor(
    readonly machine: Machine,
    port: SerialPort,
  ) {
    const decoder = new TextDecoder();
    this.#port = port;
    machine.on('notice', ({ message }) => this.#notices.push(message));
    port.onData((bytes) => {
      const text = decoder.decode(bytes, { stream: true });
      this.#output += text;
      this.#unread += text;
      this.#onText?.(text);
    });
  }

  /** All that the serial port has sent, as UTF-8. */
  get output(): string {
    return this.#output;
  }

  /** Queues bytes, or text as UTF-8, for the serial port. They arrive during the next wait. */
  send(data: Uint8Array | readonly number[] | string): void {
    this.#port.write(data);
  }

  /** Runs until the output since the last match has that text. Returns that output, to the end of the match. */
  waitFor(expected: string | RegExp, limits: WaitLimits = {}): string {
    const isText = typeof expected === 'string';
    if (!isText && !(expected instanceof RegExp)) refuse('expected', 'a string or a RegExp', expected);
    const pattern = isText ? null : new RegExp(expected.source, expected.flags.replace(/[gy]/g, ''));
    const endOfMatch = (text: string): number => {
      const match = pattern
        ? pattern.exec(text)
        : { index: text.indexOf(expected as string), 0: expected as string };
      return match && match.index >= 0 ? match.index + match[0].length : -1;
    };

    const window = isText ? expected.length : LONGEST_MATCH;
    let end = endOfMatch(this.#unread);
    let recent = this.#unread.slice(-window);
    this.#wait(isText ? JSON.stringify(expected) : String(expected), limits, end >= 0, (found) => {
      this.#onText = (text) => {
        recent = recent.slice(-window) + text;
        const inRecent = end < 0 ? endOfMatch(recent) : -1;
        if (inRecent < 0) return;
        end = this.#unread.length - recent.length + inRecent;
        found();
      };
      return () => (this.#onText = null);
    });
    const read = this.#unread.slice(0, end);
    this.#unread = this.#unread.slice(end);
    return read;
  }

  /** Runs until the pin is at that level, which it may be already. */
  waitForPin(name: PinName, level: boolean, limits: WaitLimits = {}): void {
    const pin = this.machine.pins[requireOneOf(name, 'pin', PIN_NAMES)];
    const what = `${name} to go ${requireBoolean(level, 'level') ? 'high' : 'low'}`;
    this.#wait(what, limits, pin.level === level, (found) => pin.onChange(found));
  }

  /** Runs until SDCC's exit, where a return from `main` leads. Returns its status, which is register A. */
  waitForExit(limits: WaitLimits = {}): number {
    const seconds = secondsOf(limits);
    const stop = this.machine.run({ seconds });
    return stop.exitCode ?? this.#fail('the firmware to exit', seconds, stop);
  }

  /** The rest of the network, which opens no socket. It is plugged in when it is first used. */
  get gateway(): TestGateway {
    return this.#gateway();
  }

  #gateway(): Gateway {
    return (this.#knownGateway ??= new Gateway(wireOf(this.machine, 'The gateway'), {
      onNotice: ({ message }) => this.#notices.push(message),
    }));
  }

  /** Runs until the board has come up and answered an HTTP request. The default limit is 30 s. */
  request(request: string | HttpRequest, limits: WaitLimits = {}): HttpResponse {
    requireOptions(limits, 'limits', ['seconds']);
    let result!: HttpResult;
    this.#wait('an HTTP response', { seconds: limits.seconds ?? REQUEST_SECONDS }, false, (found) =>
      this.#gateway().request(request, (answer) => {
        result = answer;
        found();
      }),
    );
    if (result instanceof Error) throw new WaitError(result.message, { cause: result });
    return result;
  }

  dispose(): void {
    this.machine.dispose();
  }

  /** `watch` returns the function that ends the watch. */
  #wait(what: string, limits: WaitLimits, already: boolean, watch: (found: () => void) => () => void): void {
    const seconds = secondsOf(limits);
    if (already) return;
    let found = false;
    const unwatch = watch(() => {
      found = true;
      this.machine.stop();
    });
    try {
      const stop = this.machine.run({ seconds });
      if (!found) this.#fail(what, seconds, stop);
    } finally {
      unwatch();
    }
  }

  #fail(what: string, seconds: number, stop: Stop): never {
    const cut = this.#output.length > SHOWN_CHARACTERS ? '...' : '';
    const lines = [
      stop.reason === 'limit'
        ? `Timed out after ${seconds} emulated s, waiting for ${what}`
        : `While waiting for ${what}, ${describeStop(stop)}`,
      `PC: ${hex(stop.pc, 4)} (XPC ${hex(this.machine.registers.xpc)})`,
      `Last output: ${this.#output ? cut + JSON.stringify(this.#output.slice(-SHOWN_CHARACTERS)) : 'none'}`,
      ...this.#notices.map((message) => `Notice: ${message}`),
    ];
    throw new WaitError(lines.join('\n'));
  }
}

function secondsOf(limits: WaitLimits): number {
  requireOptions(limits, 'limits', ['seconds']);
  return requireNonNegative(limits.seconds ?? 1, 'seconds');
}
