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
import type { HeldStorage } from '../../node/storage-folder';
import type { PortName } from '../serial-option';
import { Outside } from './outside';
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
  /** A promise while the reader of the output is behind. */
  wait?(): Promise<unknown> | undefined;
}

/** The port that is shown and typed to. */
function terminalPort({ serial = {}, serialPort }: DebugFlags): PortName {
  const [onStdio] = Object.entries(serial).find(([, { kind }]) => kind === 'stdio') ?? [];
  if (onStdio && serialPort && onStdio !== serialPort)
    throw new InputError(
      `--serial ${onStdio}=stdio and --serial-port ${serialPort} both ask for the terminal`,
    );
  return serialPort ?? (onStdio as PortName | undefined) ?? 'A';
}

async function openStorage(machine: Machine, folder?: string): Promise<HeldStorage | undefined> {
  if (folder === undefined) return undefined;
  return (await import('../../node/storage-folder')).HeldStorage.open(machine, folder, '--storage');
}

/** A debugging session on firmware from files, with the command's flags. */
export class Debuggee {
  readonly session: DebugSession;
  readonly port: SerialPort;
  readonly portName: PortName;

  private readonly outside: Outside;
  private output: number[] = [];
  private start!: { snapshot: Uint8Array; cycles: number };

  private constructor(
    readonly machine: Machine,
    readonly sources: SourceFiles,
    private readonly path: string,
    readonly flags: DebugFlags,
    readonly front: Front,
    private readonly storage?: HeldStorage,
  ) {
    const notice = (message: string): void => this.notice(message);
    const outside = (this.outside = new Outside(machine, {
      inPast: () => this.debug.history.inPast,
      notice,
    }));
    this.session = new DebugSession(machine, sources.symbols, {
      beforeSlice: () => outside.beforeSlice(),
      afterSlice: () => {
        this.flush();
        outside.afterSlice();
      },
      wait: () => front.wait?.() ?? outside.wait(),
      notice,
    });
    this.portName = terminalPort(flags);
    this.port = this.machine.serial[this.portName];
    // A port that leads elsewhere is shown as well only if that is asked for.
    if (flags.serialPort || (flags.serial?.[this.portName]?.kind ?? 'stdio') === 'stdio')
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
      attachSimif(machine, flags.simif, { input, print: (byte) => debuggee!.output.push(byte) });
    }
    const storage = await openStorage(machine, flags.storage);
    let debuggee: Debuggee | undefined;
    try {
      if (storage?.warning) front.notice(storage.warning);
      if (flags.loadState !== undefined) await loadSnapshot(machine, flags.loadState);
      debuggee = new Debuggee(machine, sources, path, { ...flags, symbols: [...paths] }, front, storage);
      const { files } = debuggee.outside;
      if (flags.pcap ?? flags.serial) debuggee.protectInputs(files);
      if (flags.loadState !== undefined) files.protect(flags.loadState, 'the file of --load-state');
      await debuggee.outside.connect(flags);
    } catch (error) {
      storage?.release();
      await debuggee?.outside.close();
      throw error;
    }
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
    const { pcap, serial = {} } = this.flags;
    try {
      this.protectInputs(files);
      if (pcap !== undefined) files.protect(pcap, 'the output of --pcap');
      for (const [name, target] of Object.entries(serial))
        if (target.kind === 'file') files.protect(target.path, `the output of --serial ${name}`);
      files.reserve(path, 'save').replace(this.machine.snapshot());
    } finally {
      files.close();
    }
  }

  /** Saves --storage as the machine has it now, and lets go of it. It waits for nothing, so a signal can call it. */
  keepStorage(): void {
    try {
      this.storage?.save();
    } finally {
      this.storage?.release();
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

  private protectInputs(files: OutputFiles): void {
    const sources = this.debug.symbols.files.flatMap((file) => this.sources.pathOf(file) ?? []);
    files.protect(this.path, 'the firmware');
    for (const option of ['board', 'flash', 'battery'] as const)
      if (this.flags[option] !== undefined) files.protect(this.flags[option], `the file of --${option}`);
    if (this.flags.simifIn !== undefined) files.protect(this.flags.simifIn, 'the input of --simif-in');
    for (const each of new Set(this.flags.symbols)) files.protect(each, 'a symbol file');
    for (const each of new Set(sources)) files.protect(each, 'a source file');
    for (const each of this.storage?.paths ?? []) files.protect(each, 'an image of --storage');
  }

  private get pace(): MoveOptions {
    const { flags, front, outside } = this;
    return {
      realTime: () => flags.realtime || outside.needsRealTime,
      napsWhenIdle: front.attended || outside.hasClients,
    };
  }

  private flush(): void {
    if (this.output.length > 0) this.front.serialOutput(Uint8Array.from(this.output.splice(0)));
  }
}
