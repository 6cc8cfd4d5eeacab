import { attachSimif } from '../../machine/attach-simif';
import type { Debugger, DebugStop, Where } from '../../tools/debug/debugger';
import { DebugSession, type Move, type MoveName, type MoveOptions } from '../../tools/debug/session';
import { InputError } from '../../common/errors';
import type { Machine } from '../../machine/machine';
import { OutputFiles } from '../../node/output-files';
import { openSymbols } from '../../node/program-symbols';
import type { SourceFiles } from '../../node/source-files';
import { imageFor } from '../build/image-for';
import type { SerialPort } from '../../chip/peripherals/serial/types';
import type { DebugFlags } from './flags';
import { openMachine } from '../open-machine';
import { noticeText } from '../messages';
import { readSimifInput } from '../run/features/simif';
import { loadSnapshot } from '../run/features/state';

/** The terminal or the editor. */
export interface Front {
  /** Whether someone is watching, who may take minutes to type what the firmware waits for. */
  readonly attended: boolean;
  serialOutput(bytes: Uint8Array): void;
  notice(message: string): void;
}

/** A debugging session on firmware from files, with the command's flags. */
export class Debuggee {
  readonly session: DebugSession;
  readonly port: SerialPort;

  private output: number[] = [];
  private start!: { snapshot: Uint8Array; cycles: number };

  private constructor(
    readonly machine: Machine,
    readonly sources: SourceFiles,
    private readonly path: string,
    readonly flags: DebugFlags,
    readonly front: Front,
  ) {
    this.session = new DebugSession(machine, sources.symbols, {
      afterSlice: () => this.flush(),
      notice: (message) => this.notice(message),
    });
    this.port = this.machine.serial[flags.serialPort ?? 'A'];
    this.port.onData((bytes) => this.output.push(...bytes));
    this.machine.on('notice', (notice) => this.notice(noticeText(notice)));
  }

  static async open(file: string, flags: DebugFlags, front: Front): Promise<Debuggee> {
    if (flags.simifIn !== undefined && flags.simif === undefined)
      throw new InputError('--simif-in needs --simif');
    const path = await imageFor(file, flags, (text) =>
      text
        .trimEnd()
        .split('\n')
        .forEach((line) => front.notice(line)),
    );
    const machine = await openMachine(path, flags, false);
    for (const option of ['flash', 'battery'] as const)
      if (flags[option] !== undefined)
        front.notice(`--${option}: the debugger never writes to ${flags[option]}`);
    const { paths, load } = await openSymbols(path, flags, (warning) => front.notice(warning));
    const { sources } = load();
    for (const warning of sources.misfits()) front.notice(warning);
    if (flags.simif !== undefined) {
      const input = await readSimifInput(flags.simifIn);
      attachSimif(machine, flags.simif, { input, print: (byte) => debuggee.output.push(byte) });
    }
    if (flags.loadState !== undefined) await loadSnapshot(machine, flags.loadState);
    const debuggee: Debuggee = new Debuggee(machine, sources, path, { ...flags, symbols: [...paths] }, front);
    debuggee.start = { snapshot: machine.snapshot(), cycles: machine.cycles };
    return debuggee;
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

  get atStart(): boolean {
    return this.machine.cycles === this.start.cycles;
  }

  /** Back to the state in which it was opened. Breakpoints stay. */
  restart(): void {
    this.machine.restore(this.start.snapshot);
  }

  save(path: string): void {
    const files = new OutputFiles();
    const sources = this.debug.symbols.files.flatMap((file) => this.sources.pathOf(file) ?? []);
    try {
      files.protect(this.path, 'the firmware');
      for (const option of ['board', 'flash', 'battery'] as const)
        if (this.flags[option] !== undefined) files.protect(this.flags[option], `the file of --${option}`);
      if (this.flags.simifIn !== undefined) files.protect(this.flags.simifIn, 'the input of --simif-in');
      for (const each of new Set(this.flags.symbols)) files.protect(each, 'a symbol file');
      for (const each of new Set(sources)) files.protect(each, 'a source file');
      files.reserve(path, 'save').replace(this.machine.snapshot());
    } finally {
      files.close();
    }
  }

  /** Comes after the serial output so far. */
  notice(message: string): void {
    this.flush();
    this.front.notice(this.session.annotate(message));
  }

  private get pace(): MoveOptions {
    return { realTime: this.flags.realtime, napsWhenIdle: this.front.attended };
  }

  private flush(): void {
    if (this.output.length > 0) this.front.serialOutput(Uint8Array.from(this.output.splice(0)));
  }
}
