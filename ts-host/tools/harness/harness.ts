// One machine with all that the options put around it, for any front: a run, a test, a debugger or a program.
import { Listeners } from '../../chip/listeners';
import { isReplaying } from '../../chip/outside';
import type { SerialLetter } from '../../chip/peripherals/serial/config';
import { InputError } from '../../common/errors';
import { hex } from '../../common/hex';
import { isDynamicC } from '../../firmware/dynamic-c-image';
import { readFlash } from '../../firmware/load-firmware';
import { plugSimif } from '../../machine/attach-simif';
import { type Machine, systemOf } from '../../machine/machine';
import { wireOf } from '../../machine/network-wire';
import { awaitRunaway } from '../../machine/run/endings';
import { Gateway, type GatewayNotice } from '../../network/gateway/gateway';
import type { OpenChecks } from '../checks/checks';
import { exitStep, textsStep } from '../scenario/steps/endings';
import type { ChosenCut, Stage } from '../scenario/steps/step-type';
import { doubtsOnPass } from './doubts';
import { TestFailure } from './failure';
import { judgeMishaps, tellNotices } from './mishaps';
import { atOption, openMachine, reportOn, restoreSnapshot } from './open-machine';
import { consoleOf, dashed, NEEDS } from './options';
import { spellingsOf } from './output/search';
import { Transcript } from './output/transcript';
import type { Remark } from './remark';
import type { Front, Setup } from './setup';
import { type Step, Trial } from './trial';

/** The same as Wokwi's. Dynamic C takes several seconds to bring Ethernet up. */
export const USUAL_SECONDS = 30;
export const PRINTF_HINT =
  "Dynamic C's printf goes to its debugger, not to a serial port; --printf shows the text";
const REMARKS_KEPT = 100;

/** A remark as a terminal shows it, but for the symbols. */
export const remarkText = ({ message, at, cure }: Remark): string =>
  message + (at ? ` (PC ${hex(at.logical, 4)})` : '') + (cure ? `; ${cure}` : '');

function cureFor({ wanted }: GatewayNotice): string | undefined {
  if (!wanted) return undefined;
  if ('name' in wanted) return '--dns NAME=ADDRESS adds it';
  return `--reach ${wanted.protocol === 'udp' ? 'udp:' : ''}${wanted.port}=HOST:PORT leads it on`;
}

export class Harness implements Stage {
  readonly transcript: Transcript;
  readonly trial: Trial;
  checks: OpenChecks | undefined;
  /** Whether Dynamic C's printf has been called with nobody to take its text. */
  hasHiddenPrintf = false;
  /** Those of `playSteps`. */
  steps: readonly Step[] = [];
  chosenCut: ChosenCut | undefined;
  readonly onBreakOff: Listeners<void>;

  private plugged: { gateway: Gateway; isHeld: boolean } | undefined;
  /** What the steps have set up, which a restart takes down. */
  private leftovers: (() => void)[] = [];
  private readonly savers = new Set<() => () => void>();

  private constructor(
    readonly machine: Machine,
    readonly setup: Setup,
    private readonly front: Front,
    /** The first of all that the front has been told. */
    readonly remarks: readonly Remark[],
    readonly tell: (remark: Remark) => void,
  ) {
    this.transcript = new Transcript(machine, consoleOf(setup.options), front.keepsConsole);
    this.trial = new Trial(machine);
    this.onBreakOff = new Listeners(systemOf(machine));
  }

  /** The steps are checked against the board, and the first is taken as the machine first runs. */
  static async open(setup: Setup, front: Front = {}): Promise<Harness> {
    const { options } = setup;
    for (const [option, needs] of NEEDS)
      if (options[option] !== undefined && options[needs] === undefined)
        throw new InputError(`--${dashed(option)} needs --${dashed(needs)}`);
    const remarks: Remark[] = [];
    const tell = (remark: Remark): void => {
      if (remarks.length < REMARKS_KEPT) remarks.push(remark);
      front.tell?.(remark);
    };
    const harness = new Harness(await openMachine(setup, tell), setup, front, remarks, tell);
    try {
      await harness.equip();
      return harness;
    } catch (error) {
      harness.machine.dispose();
      throw error;
    }
  }

  /** Whether it has steps of its own to play. */
  get isTest(): boolean {
    return this.setup.scenario !== undefined || this.setup.isTest;
  }

  /** For all steps together, in seconds. */
  get timeLimit(): number {
    return this.setup.options.maxTime ?? USUAL_SECONDS;
  }

  get isDynamicC(): boolean {
    const { firmware } = this.setup;
    return firmware
      ? reportOn(firmware).build !== undefined
      : isDynamicC(readFlash(systemOf(this.machine).memory));
  }

  symbols(): ReturnType<Setup['symbols']> {
    return this.setup.symbols();
  }

  /** The rest of the network, which opens no socket. `user` names what needs it. One that is held outlives a restart. */
  gateway(user: string, holds = false): Gateway {
    if (!this.plugged) {
      const wire = wireOf(this.machine, user);
      const gateway = new Gateway(this.front.wire?.(wire) ?? wire, {
        hosts: this.setup.options.dns,
        onNotice: (notice) => this.tell({ message: notice.message, cure: cureFor(notice) }),
      });
      this.plugged = { gateway, isHeld: false };
    }
    this.plugged.isHeld ||= holds;
    return this.plugged.gateway;
  }

  get hasGateway(): boolean {
    return this.plugged !== undefined;
  }

  /** Null until the gateway has found the board. */
  get boardAddress(): string | null {
    return this.plugged?.gateway.boardAddress ?? null;
  }

  defer(takeDown: () => void): void {
    this.leftovers.push(takeDown);
  }

  keep(save: () => () => void): void {
    this.savers.add(save);
    this.defer(() => this.savers.delete(save));
  }

  /** Returns the function that has the steps know what they know now. */
  remember(): () => void {
    const recalls = Array.from(this.savers, (save) => save());
    return () => recalls.forEach((recall) => recall());
  }

  /** Returns the function that has the gateway know the board as it does now, after `breakOff`. */
  rememberNetwork(): () => void {
    return this.plugged?.gateway.remember() ?? (() => {});
  }

  breakOff(): void {
    this.onBreakOff.emit();
    this.transcript.passOver();
    if (this.plugged && !this.plugged.isHeld) this.plugged.gateway.restart();
  }

  /** Puts the machine into another state, which the steps and the gateway know nothing of. */
  restore(snapshot: Uint8Array, name: string): void {
    const { machine, plugged } = this;
    restoreSnapshot(machine, snapshot, name);
    const leavesSteps = this.leftovers.length > 0;
    this.trial.abandon();
    for (const takeDown of this.leftovers.splice(0)) takeDown();
    if (plugged && !plugged.isHeld) plugged.gateway.close();
    // A connection that was closed has said so to the board.
    if (plugged || leavesSteps) machine.restore(snapshot);
    if (plugged && !plugged.isHeld) {
      this.plugged = undefined;
      this.gateway('The gateway');
    }
    this.transcript.clear();
    awaitRunaway(systemOf(machine));
  }

  /** From the state that the machine is in now. */
  playSteps(): void {
    const { scenario, files, options } = this.setup;
    const { expect } = options;
    const steps = (this.steps = scenario?.prepare(this, files.ofSteps) ?? []);
    if (expect) steps.push(textsStep(this, expect));
    else if (!scenario) steps.push(exitStep(this.trial));
    const { machine, trial } = this;
    const { cycles } = machine;
    trial.play(steps, this.timeLimit, () => {
      this.checks?.conclude();
      const { failure } = this.chosenCut ?? {};
      if (failure) trial.fail(new TestFailure(`this run passed, but in the sweep it failed at ${failure}`));
      for (const message of doubtsOnPass(machine, trial, cycles)) this.tell({ message, isWarning: true });
    });
  }

  private async equip(): Promise<void> {
    const { machine, setup, front, transcript, trial } = this;
    const { options, files } = setup;
    const { simif, storage, loadState, serialPort, failOn = [], check, dns } = options;
    // Its state is in a snapshot, and so are the images of storage.
    if (simif !== undefined) await this.fitSimif(simif);
    if (storage !== undefined) {
      const message = await atOption(setup, 'storage', () => files.loadStorage(machine, storage));
      if (message) this.tell({ message, isWarning: true });
    }
    if (loadState !== undefined)
      await atOption(setup, 'loadState', async () =>
        restoreSnapshot(machine, await files.read(loadState, 'loadState'), loadState),
      );

    tellNotices(this, options);
    const isAsked =
      this.isTest ||
      (options.expect ?? options.failOn ?? options.failOnReset ?? options.failOnViolation ?? check) !==
        undefined;
    if (isAsked || !front.isLenient) judgeMishaps(this, options);
    for (const port of [serialPort, ...(Object.keys(options.serial ?? {}) as SerialLetter[])])
      transcript.streamOf(port);
    for (const wanted of failOn.flatMap(spellingsOf))
      transcript.watch(
        wanted,
        () => trial.fail(new TestFailure(`the firmware sent ${wanted.name}`, [], 'fail-on')),
        true,
      );
    if (options.printf || this.isDynamicC) await this.hearPrintf();
    if (check) await this.startChecks();
    if (dns) await atOption(setup, 'dns', async () => this.gateway('--dns'));
    if (this.isTest) this.playSteps();
    if (front.skipsSweep || !this.steps.some(({ sweep }) => sweep)) return;
    this.chosenCut =
      setup.chosenCut ??
      (await (await import('../power/choose-cut')).chooseCut(Harness.open, setup, machine));
    this.chosenCut.remarks?.forEach(this.tell);
  }

  private print(source: 'simif' | 'printf', byte: number): void {
    this.front.print?.(byte);
    this.transcript.add(source, byte);
  }

  private async fitSimif(address: number): Promise<void> {
    const { setup, front } = this;
    const { simifIn } = setup.options;
    const system = systemOf(this.machine);
    const input =
      simifIn === undefined
        ? undefined
        : await atOption(setup, 'simifIn', () => setup.files.read(simifIn, 'simifIn'));
    plugSimif(system, address, {
      input,
      print: (byte) => void (isReplaying(system) || this.print('simif', byte)),
      writeOutput: front.simif?.write,
      stop() {
        system.runner.stop({ reason: 'exited', exitCode: 0 });
        front.simif?.stop();
      },
    });
  }

  private async hearPrintf(): Promise<void> {
    const { findPrintf, watchPrintf } = await import('../printf/watch-printf');
    const { machine, transcript } = this;
    const { printf, failOn } = this.setup.options;
    const symbols = printf ? this.symbols().table : undefined;
    const hear = (bytes: Uint8Array): void => {
      if (printf) return bytes.forEach((byte) => this.print('printf', byte));
      if (!this.hasHiddenPrintf) this.tell({ message: PRINTF_HINT });
      this.hasHiddenPrintf = true;
      if (failOn) bytes.forEach((byte) => transcript.addHidden(byte));
      else stop();
    };
    const stop = watchPrintf(machine, hear, { symbols });
    // A loader may be yet to bring the program.
    if (!printf || systemOf(machine).coldBoot.state.source || findPrintf(machine, symbols).length > 0) return;
    const why = this.isDynamicC
      ? 'found no printf or putchar that goes to the debugger; if the program has one, give its .map with --symbols'
      : 'this is not a Dynamic C program, so its text comes from its serial ports';
    this.tell({ message: `--printf: ${why}`, isWarning: this.isDynamicC });
  }

  private async startChecks(): Promise<void> {
    const { findingLines, openChecks } = await import('../checks');
    this.savers.add(() => this.checks!.remember());
    this.checks = openChecks(this.machine, {
      checks: this.setup.options.check,
      symbols: this.symbols().table,
      onFinding: (finding) => {
        if (this.front.onFinding) return this.front.onFinding(finding);
        const [message, ...backtrace] = findingLines(finding);
        this.trial.fail(
          new TestFailure(
            message,
            backtrace.map((line) => line.trim()),
            'check',
          ),
        );
      },
    });
  }
}
