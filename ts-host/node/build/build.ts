// From C and assembly files to an image for one board, with its debug files.
import { availableParallelism } from 'node:os';
import { basename, dirname, extname, parse, relative, resolve, sep } from 'node:path';
import { resolveBoard } from '../../boards/board';
import type { BoardDescription } from '../../boards/description';
import { InputError } from '../../common/errors';
import { parseFirmware } from '../../firmware/formats/firmware';
import { flatten } from '../../firmware/formats/image';
import { readUserFile } from '../read-file';
import { link, LINKED } from './link';
import { endMainWithReturn } from './main-result';
import { BuildError } from './build-error';
import { type ObjectFile, Workshop } from './objects';
import { compileRuntime, RUNTIME_HEADERS } from './runtime';
import { makeScratchFolder, removeScratchFolder } from './scratch-folder';
import { decoded, findSdcc, type Sdcc, type ToolResult } from './sdcc';
import { filesIn, SourceNames } from './source-names';
import { macrosOf, type ProgramSize, type Target, type TargetChoices, targetOf } from './target';

export interface BuildOptions extends TargetChoices {
  readonly board?: string | BoardDescription;
  /** Folders of headers. */
  readonly include?: readonly string[];
  /** `NAME` or `NAME=VALUE`. */
  readonly define?: readonly string[];
  /** Given to SDCC as they are, to compile and to link. */
  readonly sdccOption?: readonly string[];
}

export interface Build {
  /** The image and then its debug files, as they are to be written for that path of the image. */
  filesFor(image: string, sourcePaths: 'relative' | 'absolute'): Map<string, Uint8Array>;
  /** Every source and header that was read, by its absolute path. SDCC's and the runtime's are not listed. */
  readonly inputs: readonly string[];
  /** What the tools said, which is mostly nothing. */
  readonly warnings: string;
  readonly target: Target;
  readonly size: ProgramSize;
}

const isC = (path: string): boolean => /\.c$/i.test(path);
const isAssembly = (path: string): boolean => /\.(s|asm)$/i.test(path);
const latin1 = (text: string): string => Buffer.from(text).toString('latin1');
/** Such a name would be taken for an option, or for a file of options. */
const asOperand = (path: string): string => (/^[-@]/.test(path) ? `./${path}` : path);

/** Runs one task on each core. It lets all of them end before it throws, since they use the scratch folder. */
async function onCores<T>(tasks: readonly (() => Promise<T>)[]): Promise<T[]> {
  const results: PromiseSettledResult<T>[] = [];
  const queue = tasks.entries();
  const work = async (): Promise<void> => {
    for (const [index, task] of queue) [results[index]] = await Promise.allSettled([task()]);
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  return results.map((result) => {
    if (result.status === 'rejected') throw result.reason;
    return result.value;
  });
}

class Builder {
  private readonly names = new SourceNames();
  private readonly inputs: Set<string>;
  private readonly messages = new Set<string>();
  private readonly workshop: Workshop;
  private readonly modules = new Map<string, string>();

  constructor(
    sdcc: Sdcc,
    folder: string,
    private readonly sources: readonly string[],
    private readonly target: Target,
    private readonly options: BuildOptions,
  ) {
    this.inputs = new Set(sources.map((source) => resolve(source)));
    this.workshop = new Workshop(sdcc, folder, (result, name) => this.check(result, name));
  }

  async build(): Promise<Build> {
    const { workshop, target, options } = this;
    const flags = [`-m${target.port}`, ...(options.sdccOption ?? [])];
    const withRuntime = [...flags, `-I${RUNTIME_HEADERS}`, ...macrosOf(target).map((macro) => `-D${macro}`)];
    let size: ProgramSize;
    try {
      const program = await this.compileProgram(flags, withRuntime);
      const runtime = await onCores(compileRuntime(workshop, program, withRuntime));
      size = await link(workshop, target, [...program, ...runtime], flags);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new BuildError(error.message, this.output, [...this.inputs]);
    }
    const linked = Object.fromEntries(
      ['ihx', 'cdb', 'map', 'noi'].map((kind) => [kind, workshop.read(`${LINKED}.${kind}`)]),
    );
    return {
      filesFor: (image, sourcePaths) => this.filesFor(linked, image, sourcePaths),
      inputs: [...this.inputs],
      warnings: this.output,
      target,
      size,
    };
  }

  private get output(): string {
    return [...this.messages].map((line) => `${line}\n`).join('');
  }

  private async compileProgram(flags: string[], withRuntime: string[]): Promise<ObjectFile[]> {
    const { workshop, names, sources } = this;
    const files = sources.map((source) => names.add(source));
    files.forEach((file, index) => this.modules.set(parse(file).name, sources[index]));
    const texts = await onCores(
      sources.map(
        (source, index) => async () =>
          isC(source) ? this.preprocess(source, parse(files[index]).name, withRuntime) : '',
      ),
    );
    // In order, so that the names do not depend on which tool ended first.
    const renamed = texts.map((text, index) => names.rename(text, files[index]));
    return onCores(
      files.map((file, index) => () => {
        const [{ name }, source] = [parse(file), resolve(sources[index])];
        if (!isC(file)) return workshop.assemble(name, source, [`-I${dirname(source)}`]);
        workshop.write(file, endMainWithReturn(renamed[index]));
        // The preprocessor has given its warnings already.
        return workshop.compile(name, file, [...flags, '--debug', '-Wp-w']);
      }),
    );
  }

  private async preprocess(source: string, name: string, flags: readonly string[]): Promise<string> {
    const { include = [], define = [] } = this.options;
    const own = [
      ...include.map((folder) => `-I${asOperand(folder)}`),
      ...define.map((macro) => `-D${macro}`),
    ];
    // SDCC knows C only by a small `.c`.
    const operand = source.endsWith('.c') ? asOperand(source) : this.includer(source, name);
    const result = await this.workshop.sdcc.compile([...own, ...flags, '-E', operand]);
    const isOurs = (path: string): boolean =>
      [RUNTIME_HEADERS, this.workshop.folder].some((folder) => path.startsWith(folder + sep));
    for (const path of filesIn(result.stdout).map((file) => resolve(file)))
      if (!isOurs(path)) this.inputs.add(path);
    this.check({ ...result, stdout: '' }, name);
    return result.stdout;
  }

  private includer(source: string, name: string): string {
    this.workshop.write(`${name}.c`, latin1(`#include "${resolve(source)}"\n`));
    return resolve(this.workshop.folder, `${name}.c`);
  }

  private check({ failed, stdout, stderr }: ToolResult, name?: string): void {
    const text = this.names
      .restore(decoded(stdout + stderr))
      .replace(/module '(\w+)'/g, (all, module: string) =>
        this.modules.has(module) ? this.modules.get(module)! : all,
      );
    for (const line of text.split(/\r?\n/)) if (line.trim()) this.messages.add(line);
    if (!failed) return;
    if (name === undefined) throw new InputError('the program could not be linked');
    throw new InputError(`${this.modules.get(name) ?? `the runtime (${name})`} could not be compiled`);
  }

  private filesFor(
    linked: Record<string, string>,
    image: string,
    sourcePaths: string,
  ): Map<string, Uint8Array> {
    const stem = image.slice(0, image.length - extname(image).length);
    const pathOf = (source: string): string =>
      (sourcePaths === 'absolute' ? resolve(source) : relative(dirname(image), source)).split(sep).join('/');
    const paths = [...this.names.paths]
      .filter(([name]) => linked.cdb.includes(`\nL:C$${name}$`))
      .map(([name, source]) => `P:${name}:${pathOf(source).replace(/[\r\n]/g, '?')}\n`);
    const bytes = (text: string): Uint8Array => Buffer.from(text, 'latin1');
    return new Map([
      [image, /\.bin$/i.test(image) ? flatten(parseFirmware(linked.ihx)) : bytes(linked.ihx)],
      [`${stem}.cdb`, bytes(linked.cdb + latin1(paths.join('')))],
      [`${stem}.map`, bytes(linked.map)],
      [`${stem}.noi`, bytes(linked.noi.replace(`${LINKED}.ihx`, () => latin1(basename(image))))],
    ]);
  }
}

/** It writes nothing outside a scratch folder. What the tools refuse is a BuildError. */
export async function build(sources: readonly string[], options: BuildOptions = {}): Promise<Build> {
  const target = targetOf(resolveBoard(options.board).spec, options);
  for (const source of sources) {
    if (!isC(source) && !isAssembly(source))
      throw new InputError(`${source} is neither C (.c) nor assembly (.s, .asm)`);
    await readUserFile(source);
  }
  const sdcc = await findSdcc();
  const folder = makeScratchFolder();
  try {
    return await new Builder(sdcc, folder, sources, target, options).build();
  } finally {
    removeScratchFolder(folder);
  }
}
