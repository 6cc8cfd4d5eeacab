import type { SerialPort } from '../../chip/peripherals/serial/types';
import type { Machine } from '../../machine/machine';
import { BuildError } from '../../node/build/build-error';
import { isGiven, Program } from '../../node/harness/program';
import { OutputFiles } from '../../node/output-files';
import { readSnapshotFile } from '../../node/read-file';
import type { SourceFiles } from '../../node/source-files';
import type { Debugger, DebugStop, Where } from '../../tools/debug/debugger';
import { DebugSession, type Move, type MoveName, type MoveOptions } from '../../tools/debug/session';
import { Harness, remarkText } from '../../tools/harness/harness';
import { asksForTest, type Options } from '../../tools/harness/options';
import type { PortName } from '../../tools/harness/options/serial';
import { planCommand, STORED_NAMES } from '../open-program';
import { saveSnapshot } from '../save-snapshot';
import { sweepProgress } from '../sweep-progress';
import { HeldFrames } from './held-frames';
import { Outside } from './outside';

/** The terminal or the editor. */
export interface Front {
  /** Whether someone is watching, who may take minutes to type what the firmware waits for. */
  readonly attended: boolean;
  serialOutput(bytes: Uint8Array): void;
  notice(message: string): void;
  /** A promise while the reader of the output is behind. */
  wait?(): Promise<unknown> | undefined;
}

async function openProgram(paths: readonly string[], given: Options, front: Front): Promise<Program> {
  const tell = (message: string): void => front.notice(message);
  const plan = await planCommand(paths, given, tell);
  const isTest = plan.scenario !== undefined || asksForTest(given);
  // Going backwards, there is no one last state to keep. A test's storage is where it starts.
  for (const name of STORED_NAMES)
    if (isGiven(plan, name) && (isTest || name !== 'storage'))
      tell(`--${name}: the debugger never writes to ${given[name]}${name === 'storage' ? ' in a test' : ''}`);
  const showBuild = (output: string): void => output.split('\n').filter(Boolean).forEach(tell);
  return Program.open(plan, {
    isTest,
    mayCreate: isTest ? [] : STORED_NAMES,
    keeps: isTest ? [] : ['storage'],
    showBuild,
    warn: tell,
    sweep: { progress: sweepProgress() },
  }).catch((error: unknown) => {
    if (!(error instanceof BuildError)) throw error;
    showBuild(error.output);
    throw new BuildError(error.message, '');
  });
}

/** A debugging session on firmware from files. */
export class Debuggee {
  readonly machine: Machine;
  readonly options: Options;
  readonly sources: SourceFiles;
  readonly session: DebugSession;
  /** The console. */
  readonly port: SerialPort;
  readonly portName: PortName;

  private readonly outside: Outside;
  private output: number[] = [];

  private constructor(
    private readonly program: Program,
    harness: Harness,
    frames: HeldFrames,
    readonly front: Front,
  ) {
    const { serial, serialPort } = (this.options = program.options);
    const notice = (message: string): void => this.notice(message);
    this.machine = harness.machine;
    this.sources = program.symbols().sources;
    const outside = (this.outside = new Outside(harness, program, frames, notice));
    this.session = new DebugSession(harness, {
      beforeSlice: () => outside.beforeSlice(),
      afterSlice: () => {
        this.flush();
        outside.afterSlice();
      },
      wait: () => front.wait?.() ?? outside.wait(),
      notice,
    });
    frames.inPast = () => this.debug.history.inPast;
    this.portName = harness.transcript.console;
    this.port = this.machine.serial[this.portName];
    // A port that leads elsewhere is shown as well only if that is asked for.
    if (serialPort || (serial?.[this.portName]?.kind ?? 'stdio') === 'stdio')
      this.port.onData((bytes) => this.output.push(...bytes));
  }

  static async open(paths: readonly string[], given: Options, front: Front): Promise<Debuggee> {
    const program = await openProgram(paths, given, front);
    const frames = new HeldFrames();
    let debuggee: Debuggee | undefined;
    try {
      if (given.coverage === undefined)
        for (const warning of program.symbols().sources.misfits()) front.notice(warning);
      const harness = await Harness.open(program, {
        tell: (remark) => (debuggee ?? front).notice(remarkText(remark)),
        print: (byte) => debuggee!.output.push(byte),
        wire: (wire) => frames.holdBack(wire),
      });
      debuggee = new Debuggee(program, harness, frames, front);
      debuggee.protectInputs(debuggee.outside.files);
      await debuggee.outside.connect(program.options);
      program.stored?.keep(harness.machine);
      return debuggee;
    } catch (error) {
      program.close();
      await debuggee?.outside.close();
      throw error;
    }
  }

  get debug(): Debugger {
    return this.session.debug;
  }

  move(move: Move, seconds?: number): Promise<DebugStop> {
    return this.session.move(move, { ...this.pace, seconds });
  }

  repeat(move: MoveName, count: number): Promise<DebugStop> {
    return this.session.repeat(move, count, this.pace);
  }

  runTo(where: Where): Promise<DebugStop> {
    return this.session.runTo(where, this.pace);
  }

  get keepsStorage(): boolean {
    return this.program.stored?.kept.includes('storage') ?? false;
  }

  async load(path: string): Promise<void> {
    this.session.load(await readSnapshotFile(path), path);
  }

  save(path: string): void {
    const files = new OutputFiles();
    const { pcap, coverage, serial = {} } = this.options;
    try {
      this.protectInputs(files, this.options.loadState);
      if (pcap !== undefined) files.protect(pcap, 'the output of --pcap');
      if (coverage !== undefined) files.protect(coverage, 'the output of --coverage');
      for (const [name, target] of Object.entries(serial))
        if (target.kind === 'file') files.protect(target.path, `the output of --serial ${name}`);
      saveSnapshot(this.machine, files.reserve(path, 'save'), path);
    } finally {
      files.close();
    }
  }

  /** Saves --storage as the machine has it now, and lets go of it. It waits for nothing, so a signal can call it. */
  keepStorage(): void {
    try {
      this.program.stored?.save();
    } finally {
      this.program.stored?.release();
    }
  }

  async close(): Promise<void> {
    this.session.pause();
    try {
      this.keepStorage();
    } finally {
      await this.outside.close();
    }
  }

  /** Comes after the serial output so far. */
  notice(message: string): void {
    this.flush();
    this.front.notice(this.session.annotate(message));
  }

  /** A snapshot may be saved over the one that was loaded, which is then `except`. */
  private protectInputs(files: OutputFiles, except?: string): void {
    for (const [path, role] of this.program.inputs) if (path !== except) files.protect(path, role);
    for (const file of this.debug.symbols.files) {
      const path = this.sources.pathOf(file);
      if (path) files.protect(path, 'a source file');
    }
  }

  private get pace(): MoveOptions {
    const { options, front, outside } = this;
    return {
      realTime: () => options.realtime || outside.needsRealTime,
      napsWhenIdle: (front.attended || outside.hasClients) && !this.session.harness.trial.isPlaying,
    };
  }

  private flush(): void {
    if (this.output.length > 0) this.front.serialOutput(Uint8Array.from(this.output.splice(0)));
  }
}
