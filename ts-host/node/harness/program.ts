// Builds or reads a plan's firmware and its symbols. Any number of harnesses can be opened from the result.
import { existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { type FirmwareImage, parseFirmware } from '../../firmware/formats/firmware';
import type { Machine } from '../../machine/machine';
import { atOption, readBoard } from '../../tools/harness/open-machine';
import { dashed, type OptionName, type Options } from '../../tools/harness/options';
import type { Files, Setup, SweepHost } from '../../tools/harness/setup';
import type { ScenarioFile } from '../../tools/scenario/scenario-file';
import { openSymbols, type ProgramSymbols } from '../program-symbols';
import { readSnapshotFile, readUserFile } from '../read-file';
import type { StoredFiles } from '../stored/stored-files';
import type { StoredName } from '../stored/stored-paths';
import { needsBuild, type Plan } from './plan';
import { stepFiles } from './step-files';

export type { StoredName };

export interface ProgramHost {
  /** Whether an image with no scenario is tested. */
  readonly isTest: boolean;
  /** Those of the stored files that need not exist yet. */
  readonly mayCreate?: readonly StoredName[];
  /** Those that are locked, to be saved. */
  readonly keeps?: readonly StoredName[];
  /** Takes what the compiler said, if the build goes through. If not, that is in the BuildError. */
  showBuild?(output: string): void;
  warn(message: string): void;
  /** For a sweep of power cuts. `jobs` is the most threads that it may use. */
  readonly sweep?: Pick<SweepHost, 'pause' | 'progress'> & { readonly jobs?: number };
  /** Told of each file in front of its reading, where that is known. `name` is what the options or a step call it. */
  onInput?(path: string, name?: string): void;
}

const ROLES: Partial<Record<OptionName, string>> = {
  board: 'the board description',
  loadState: 'the snapshot to load',
  simifIn: 'the input of --simif-in',
};

let lastImage: { path: string; bytes: Uint8Array; image: FirmwareImage } | undefined;

/** A suite mostly has one image, and reading its records takes a tenth of a short test. */
function parseOnce(bytes: Uint8Array, path: string): FirmwareImage {
  if (lastImage?.path !== path || Buffer.compare(lastImage.bytes, bytes) !== 0)
    lastImage = { path, bytes, image: parseFirmware(bytes, path) };
  return lastImage.image;
}

/** Whether the command itself named that stored file. One that only a scenario names is never written. */
export const isGiven = ({ given, options }: Plan, name: StoredName): boolean =>
  given[name] !== undefined && resolve(given[name]) === resolve(options[name]!);

async function openStored(
  { flash, battery, storage }: Options,
  host: ProgramHost,
): Promise<StoredFiles | undefined> {
  if ((flash ?? battery ?? storage) === undefined) return undefined;
  const { StoredFiles } = await import('../stored/stored-files');
  return StoredFiles.open({ flash, battery, storage }, host.keeps ?? [], host.warn);
}

export class Program implements Setup {
  readonly options: Options;
  readonly scenario: ScenarioFile | undefined;
  readonly isTest: boolean;
  readonly files: Files;
  /** Each file that has been read, with what a message calls it. */
  readonly inputs = new Map<string, string>();
  /** For C, it lasts until `close`, with its debug files beside it. */
  image: string | undefined;
  imageBytes: Uint8Array | undefined;
  firmware: FirmwareImage | undefined;
  isBuilt = false;
  hasSymbolFiles = false;
  given: Setup['given'];
  sweepHost: SweepHost | undefined;
  symbols!: () => ProgramSymbols;

  private removeBuild = (): void => {};

  private constructor(
    plan: Plan,
    private readonly host: ProgramHost,
    /** Undefined if no stored file is named. */
    readonly stored: StoredFiles | undefined,
  ) {
    const isNew = (name: string): boolean =>
      (name === 'flash' || name === 'battery') &&
      !!host.mayCreate?.includes(name) &&
      !stored?.exists(plan.options[name]!);
    this.options = Object.fromEntries(Object.entries(plan.options).filter(([name]) => !isNew(name)));
    this.scenario = plan.scenario;
    this.isTest = host.isTest;
    this.files = {
      read: (path, option) => this.read(path, option),
      loadStorage: (machine, folder) => this.loadStorage(machine, folder),
      ofSteps: stepFiles(plan.locate, (path, name) => this.note(path, "a step's picture", name)),
    };
    if (plan.scenario) this.note(plan.scenario.name, 'the scenario');
  }

  static async open(plan: Plan, host: ProgramHost): Promise<Program> {
    const program = new Program(plan, host, await openStored(plan.options, host));
    try {
      await program.load(plan.firmware);
      return program;
    } catch (error) {
      program.close();
      throw error;
    }
  }

  /** Saves nothing. */
  close(): void {
    this.stored?.release();
    this.removeBuild();
  }

  /** A file that `onInput` was told of. */
  async readInput(path: string): Promise<Uint8Array> {
    if (path === this.options.loadState) return readSnapshotFile(path);
    return this.stored?.read(path) ?? readUserFile(path);
  }

  private note(path: string, role: string, name?: string): void {
    if (!this.inputs.has(path)) this.inputs.set(path, role);
    this.host.onInput?.(path, name);
  }

  private async load(paths: readonly string[]): Promise<void> {
    const { options, scenario, host } = this;
    if (scenario) await this.prepareForSteps(scenario);
    const isBuilt = (this.isBuilt = needsBuild(paths));
    for (const path of paths) this.note(path, isBuilt ? 'a source file' : 'the firmware');
    const image = (this.image = isBuilt ? await this.build(paths) : paths.at(0));
    if (image !== undefined)
      await atOption(this, 'firmware', async () => {
        this.imageBytes = await readUserFile(image);
        this.firmware = parseOnce(this.imageBytes, image);
      });
    const beside = image ?? options.flash ?? 'boot';
    const found = await atOption(this, 'symbols', async () => {
      const opened = await openSymbols(beside, options, host.warn);
      // One that was named is refused now if it is bad.
      if (options.symbols) opened.load();
      return opened;
    });
    if (!isBuilt || options.symbols) for (const path of found.paths) this.note(path, 'a symbol file');
    this.hasSymbolFiles = found.paths.length > 0;
    this.symbols = found.load;
  }

  private async prepareForSteps({ name }: ScenarioFile): Promise<void> {
    const { options, host } = this;
    (await import('./time-limiter')).limitPatterns();
    const { startSweepThreads } = await import('./sweep-threads');
    this.sweepHost = {
      ...host.sweep,
      startThreads: ({ given }, tally) =>
        startSweepThreads(
          { scenario: name, options, image: this.image, given, tally },
          host.warn,
          host.sweep?.jobs,
        ),
    };
  }

  private async build(sources: readonly string[]): Promise<string> {
    const { buildInScratch } = await import('../build/scratch-build');
    const { chip, include, define, sdccOption } = this.options;
    const named = await atOption(this, 'board', () => readBoard(this.options.board, this.files));
    // A program that is yet to be built cannot tell its board.
    const board = named === 'auto' ? undefined : named;
    const built = await atOption(this, 'firmware', () =>
      buildInScratch(sources, { board, chip, include, define, sdccOption }),
    );
    this.removeBuild = built.remove;
    for (const path of built.inputs) this.note(path, 'a source file');
    if (built.warnings) this.host.showBuild?.(built.warnings);
    return built.image;
  }

  private async read(path: string, option: OptionName): Promise<Uint8Array> {
    this.note(path, ROLES[option] ?? `the file of --${dashed(option)}`, path);
    // Unlike any other file, a program's input may be empty.
    const stats = option === 'simifIn' && existsSync(path) ? statSync(path) : undefined;
    return stats?.isFile() && stats.size === 0 ? new Uint8Array() : this.readInput(path);
  }

  private async loadStorage(machine: Machine, folder: string): Promise<string | undefined> {
    const { paths, warning } = await this.stored!.loadStorage(machine, folder);
    for (const path of paths) this.note(path, 'an image of --storage', path);
    return warning;
  }
}
