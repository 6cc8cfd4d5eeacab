// Reads or builds what `r3k web` was given, as the files that the page needs.
import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { InputError } from '../../common/errors';
import { BuildError } from '../../node/build/build-error';
import { needsBuild } from '../../node/harness/plan';
import { Program } from '../../node/harness/program';
import { readUserFile } from '../../node/read-file';
import { findSymbolFiles } from '../../node/symbol-files';
import { parseSymbols } from '../../tools/debug/symbols';
import { Harness } from '../../tools/harness/harness';
import { boardFor } from '../../tools/harness/open-machine';
import { asksForTest, type Options } from '../../tools/harness/options';
import { showToolOutput, tell } from '../messages';
import { planCommand } from '../open-program';
import type { FileWatch } from './file-watch';

export interface ProgramFile {
  readonly name: string;
  readonly role: 'image' | 'symbols' | 'source' | 'scenario' | 'data';
  readonly contents: Uint8Array;
}

export interface ServedProgram {
  /** Any image is the first. None, for the demo. */
  readonly files: readonly ProgramFile[];
  /** What each source file is called in the symbols, and on disk. */
  readonly sourceNames?: readonly (readonly [string, string])[];
  /** The options that the page has controls for, and the others. */
  readonly hardware: Pick<Options, 'board' | 'chip' | 'watchdog' | 'fastSerial'>;
  readonly engine: Options['engine'];
  readonly options: Options;
}

/** A symbol file can name any path, and only source code is to be served. */
const SOURCE = /\.(c|h|s|asm|inc|lib)$/i;

const fileOf = (role: ProgramFile['role'], path: string, contents: Uint8Array | string): ProgramFile => ({
  name: basename(path),
  role,
  contents: Buffer.from(contents),
});

function firmwareOf({
  image,
  imageBytes,
  symbols: load,
  isBuilt,
}: Program): Pick<ServedProgram, 'files' | 'sourceNames'> {
  const { table, sources, files } = load();
  const symbols = files.map((file) => fileOf('symbols', file.name, file.contents));
  const texts = table.files.flatMap((name): ProgramFile[] => {
    const lines = SOURCE.test(sources.pathOf(name) ?? '') && sources.linesOf(name);
    return lines ? [{ name, role: 'source', contents: Buffer.from(lines.join('\n')) }] : [];
  });
  if (!isBuilt) sources.misfits().forEach((warning) => tell(warning));
  // The page reads the symbols with no disk to look at. Its lines are the same ones, in the same order.
  const sourceNames = new Map(
    parseSymbols(symbols).lines.map(({ file }, at) => [file, table.lines[at].file]),
  );
  const images = image === undefined ? [] : [fileOf('image', image, imageBytes!)];
  return { files: [...images, ...symbols, ...texts], sourceNames: [...sourceNames] };
}

/** All that it depends on is added to `watch`. What the page would refuse is refused here, where it was typed. */
export async function loadProgram(
  paths: readonly string[],
  given: Options,
  watch: FileWatch,
): Promise<ServedProgram> {
  watch.add(paths);
  const plan = await planCommand(paths, given, tell);
  const { board, chip, watchdog, fastSerial, engine, ...options } = plan.options;
  const { firmware, scenario } = plan;
  const isDemo =
    !scenario && firmware.length === 0 && (options.flash ?? options.loadState ?? options.boot) === undefined;
  if (options.symbols && isDemo) throw new InputError('--symbols needs the file that they are for');
  if (options.symbols && needsBuild(firmware))
    throw new InputError('--symbols is for an image: C is built with its own');
  if (firmware.length === 1 && !needsBuild(firmware)) watch.add(findSymbolFiles(firmware[0]));

  /** What the options and the steps name, by their paths. */
  const data = new Map<string, string>();
  const onInput = (path: string, name?: string): void => {
    watch.add([path]);
    if (name !== undefined && path !== board) data.set(name, path);
  };
  const host = { isTest: asksForTest(options), showBuild: showToolOutput, warn: tell, onInput };
  const program = await Program.open(plan, host).catch((error: unknown) => {
    if (error instanceof BuildError) watch.add(error.inputs);
    throw error;
  });
  try {
    const hardware = {
      board: await boardFor(program, ({ message }) => tell(message)),
      chip,
      watchdog,
      fastSerial,
    };
    // The page brings the demo, for which blank flash stands in here.
    const blank = isDemo && { firmware: { format: 'binary' as const, chunks: [] } };
    (await Harness.open({ ...program, ...blank }, { skipsSweep: true })).machine.dispose();
    const { files, sourceNames } = firmwareOf(program);
    const read = async ([name, path]: [string, string]): Promise<ProgramFile> => ({
      name,
      role: 'data',
      contents:
        statSync(path, { throwIfNoEntry: false })?.size === 0
          ? new Uint8Array()
          : await program.readInput(path),
    });
    const script = scenario ? [fileOf('scenario', scenario.name, await readUserFile(scenario.name))] : [];
    return {
      files: [...files, ...script, ...(await Promise.all([...data].map(read)))],
      sourceNames,
      hardware,
      engine,
      options,
    };
  } finally {
    program.close();
  }
}
