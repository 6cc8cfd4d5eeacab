import { PIN_NAMES, type PinName } from '../../chip/pin';
import {
  refuse,
  requireBoolean,
  requireInteger,
  requireNonNegative,
  requireOneOf,
  requireOptions,
} from '../../common/arguments';
import { InputError } from '../../common/errors';
import { hex } from '../../common/hex';
import { MisplacedError } from '../../common/nested-fields';
import { type Machine, systemOf } from '../../machine/machine';
import { awaitRunaway } from '../../machine/run/endings';
import type { Gateway } from '../../network/gateway/gateway';
import type { HttpRequest, HttpResponse, HttpResult } from '../../network/gateway/http';
import { TestFailure, WaitFailure } from '../harness/failure';
import { type Harness, USUAL_SECONDS } from '../harness/harness';
import { wantPattern } from '../harness/output/pattern-search';
import { wantData, type Wanted } from '../harness/output/search';
import type { Wait } from '../harness/trial';
import { Sweep } from '../power/sweep';
import { type Origin, prepareSteps, STEP_LIST } from '../scenario/step-list';
import { pinWait } from '../scenario/steps/pins';
import { outputWait } from '../scenario/steps/serial';

export type TestGateway = Pick<Gateway, 'connect' | 'openUdp'>;

export interface WaitLimits {
  /** Emulated time. Default 1. */
  readonly seconds?: number;
}

/** As in a scenario, such as `{ tap: 'S1' }`, or a list of them. */
export type TestStep = Readonly<Record<string, unknown>> | readonly TestStep[];

/** The firmware did not do what a test waited for. */
export class WaitError extends Error {
  override readonly name = 'WaitError';
}

const IN_PROGRAM: Origin = {
  at(path, work) {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const numbers = [...path, ...(error instanceof MisplacedError ? error.path : [])];
      const end = numbers.findIndex((key) => typeof key === 'string' && key !== 'repeat' && key !== 'steps');
      const step = numbers
        .slice(0, end < 0 ? undefined : end)
        .flatMap((key) => (typeof key === 'number' ? key + 1 : []));
      throw new InputError(step.length > 0 ? `step ${step.join('.')}: ${error.message}` : error.message);
    }
  },
};

function wantedFrom(expected: unknown): Wanted {
  if (expected instanceof RegExp) return wantPattern(expected, String(expected));
  if (typeof expected === 'string' || expected instanceof Uint8Array) return wantData(expected);
  if (!Array.isArray(expected)) refuse('expected', 'a string or a RegExp, or bytes', expected);
  return wantData(expected.map((byte) => requireInteger(byte, 'each byte', 0, 255)));
}

function secondsOf(limits: WaitLimits, usual = 1): number {
  requireOptions(limits, 'limits', ['seconds']);
  return requireNonNegative(limits.seconds ?? usual, 'seconds');
}

/** A machine under test. It runs only inside a wait, and stands still at the moment that was waited for. */
export class FirmwareTest {
  readonly machine: Machine;
  readonly #harness: Harness;

  /** @internal It plays the harness's own steps, if it has any. */
  constructor(harness: Harness) {
    this.machine = harness.machine;
    this.#harness = harness;
    if (harness.isTest) this.#run();
  }

  /** All that the console has sent, as UTF-8. */
  get output(): string {
    return new TextDecoder().decode(this.#harness.transcript.streamOf().slice(), { stream: true });
  }

  /** The same, as it was sent. */
  get bytes(): Uint8Array {
    return this.#harness.transcript.streamOf().slice().slice();
  }

  /** What the emulator has had to say, such as that the watchdog reset the chip. */
  get notices(): string[] {
    return this.#harness.remarks.map(({ message }) => message);
  }

  /** Queues bytes, or text as UTF-8, for the console. They arrive during the next wait. */
  send(data: Uint8Array | readonly number[] | string): void {
    this.machine.serial[this.#harness.transcript.console].write(data);
  }

  /** Runs until the output since the last match has that. Returns that output, to the end of the match. */
  waitFor(expected: string | RegExp, limits?: WaitLimits): string;
  waitFor(expected: Uint8Array | readonly number[], limits?: WaitLimits): Uint8Array;
  waitFor(expected: unknown, limits: WaitLimits = {}): string | Uint8Array {
    const { trial, transcript } = this.#harness;
    const stream = transcript.streamOf();
    const start = stream.cursor.read;
    this.#wait(outputWait(trial, stream, wantedFrom(expected)), secondsOf(limits));
    const read = stream.slice(start, stream.cursor.read);
    return typeof expected === 'string' || expected instanceof RegExp
      ? new TextDecoder().decode(read)
      : read.slice();
  }

  /** Runs until the pin is at that level, which it may be already. */
  waitForPin(name: PinName, level: boolean, limits: WaitLimits = {}): void {
    const pin = this.machine.pins[requireOneOf(name, 'pin', PIN_NAMES)];
    this.#wait(pinWait(pin, requireBoolean(level, 'level')), secondsOf(limits));
  }

  /** Runs until SDCC's exit, where a return from `main` leads. Returns its status, which is register A. */
  waitForExit(limits: WaitLimits = {}): number {
    const { trial, checks } = this.#harness;
    const wait = trial.ending();
    const verify = (): void => {
      if (trial.end === 'halted') throw new WaitFailure('', wait.what as string, trial.end);
      checks?.conclude();
    };
    this.#wait({ ...wait, verify }, secondsOf(limits));
    return (trial.end as { status: number }).status;
  }

  /** The rest of the network, which opens no socket. It is plugged in when it is first used. */
  get gateway(): TestGateway {
    return this.#harness.gateway('The gateway');
  }

  /** Runs until the board has come up and answered an HTTP request. The default limit is 30 s. */
  request(request: string | HttpRequest, limits: WaitLimits = {}): HttpResponse {
    const seconds = secondsOf(limits, USUAL_SECONDS);
    let result!: HttpResult;
    const watch: Wait['watch'] = (found) =>
      this.#harness.gateway('The gateway').request(request, (answer) => {
        result = answer;
        found();
      });
    this.#wait({ what: 'an HTTP response', watch }, seconds);
    if (result instanceof Error) throw new WaitError(result.message, { cause: result });
    return result;
  }

  /** Takes the steps of a scenario. The default limit for them all is `maxTime`, or else 30 s. */
  play(steps: readonly TestStep[], limits: WaitLimits = {}): void {
    const harness = this.#harness;
    const { files } = harness.setup;
    const seconds = secondsOf(limits, harness.timeLimit);
    const checked = IN_PROGRAM.at([], () => STEP_LIST.check(steps, 'steps'));
    const prepared = prepareSteps(checked, harness, files.ofSteps, IN_PROGRAM);
    if (prepared.some(({ sweep }) => sweep)) new Sweep(harness, prepared, seconds).runHere();
    else harness.trial.play(prepared, seconds);
    this.#run();
  }

  dispose(): void {
    this.machine.dispose();
  }

  #wait(wait: Wait, seconds: number): void {
    this.#harness.trial.play([{ title: '', take: () => wait }], seconds);
    this.#run((failure) => {
      if (!(failure instanceof WaitFailure))
        return `While waiting for ${wait.what as string}, ${failure.message}`;
      const { what, end } = failure;
      if (!end) return `Timed out after ${seconds} emulated s, waiting for ${what}`;
      return `While waiting for ${what}, the firmware ${end === 'halted' ? end : `exited with status ${end.status}`}`;
    });
  }

  #run(headlineOf = (failure: TestFailure): string => failure.headline): void {
    const { trial, transcript } = this.#harness;
    try {
      while (trial.verdicts.length === 0) {
        const { reason } = trial.run({});
        if (reason !== 'limit' && trial.isPlaying) trial.fail(new TestFailure(`the run stopped (${reason})`));
      }
    } catch (error) {
      trial.abandon();
      throw error;
    }
    const [{ failure }] = trial.verdicts;
    if (!failure) return;
    // A program that catches this must not pass its next wait on a CPU that is still lost.
    if (failure.kind === 'crash') awaitRunaway(systemOf(this.machine));
    const { pc, xpc } = this.machine.registers;
    const lines = [
      headlineOf(failure),
      ...failure.details,
      `PC: ${hex(pc, 4)} (XPC ${hex(xpc)})`,
      `Last output: ${transcript.streamOf().show(failure.isBinary)}`,
      ...this.notices.map((message) => `Notice: ${message}`),
    ];
    throw new WaitError(lines.join('\n'));
  }
}
