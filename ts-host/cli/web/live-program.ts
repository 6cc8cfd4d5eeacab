import { createHash } from 'node:crypto';
import { BuildError } from '../../node/build/build-error';
import type { Route } from '../../node/web-server';
import { isSourceFile } from '../../node/harness/plan';
import type { Options } from '../../tools/harness/options';
import { messageOf, showToolOutput, tell } from '../messages';
import { FileWatch } from './file-watch';
import { loadProgram, type ServedProgram } from './program';

const FILE_URL = /^\/firmware\/(\w+)\/(\d+)$/;

function fingerprint({ files, hardware, options }: ServedProgram): string {
  const hash = createHash('sha256').update(JSON.stringify([hardware, options]));
  for (const { contents } of files) hash.update(contents);
  return hash.digest('hex').slice(0, 16);
}

/** The last good build, held in memory so that the page never gets half of one and half of the next. */
export class LiveProgram {
  private readonly watch = new FileWatch();
  private program: ServedProgram | undefined;
  private version = '';
  private problem: string | undefined;
  private updating: Promise<void> | null = null;

  constructor(
    private readonly paths: readonly string[],
    private readonly options: Options,
  ) {}

  /** C that does not compile is shown in the page, to be mended. Any other failure ends the command. */
  async start(): Promise<void> {
    await this.load().catch((error: unknown) => {
      if (!(error instanceof BuildError)) throw error;
      this.fail(error);
    });
  }

  /** `launch.json`, and the files that it names. */
  route(path: string): Route | undefined {
    if (path === '/launch.json') return () => this.launch();
    const [, version, index] = FILE_URL.exec(path) ?? [];
    const file = version === this.version ? this.program?.files[Number(index)] : undefined;
    return file && (async () => file.contents);
  }

  private async launch(): Promise<string> {
    await (this.updating ??= this.update().finally(() => (this.updating = null)));
    const { program, version, problem } = this;
    const files = program?.files.map(({ name, role }, at) => ({
      name,
      role,
      url: `firmware/${version}/${at}`,
    }));
    return JSON.stringify({
      files: files?.length ? files : undefined,
      hardware: program?.hardware,
      sourceNames: program?.sourceNames,
      options: program?.options,
      settings: { engine: program?.engine ?? this.options.engine },
      showsSource: true,
      problem,
    });
  }

  private async update(): Promise<void> {
    if (!(await this.watch.takeChange())) return;
    try {
      await this.load();
      tell(`${this.paths.some(isSourceFile) ? 'built' : 'read'} ${this.paths.join(', ')} again`);
    } catch (error) {
      this.fail(error);
    }
  }

  private async load(): Promise<void> {
    this.program = await loadProgram(this.paths, this.options, this.watch);
    this.version = fingerprint(this.program);
    this.problem = undefined;
  }

  private fail(error: unknown): void {
    if (error instanceof BuildError) showToolOutput(error.output);
    tell(messageOf(error));
    this.problem = (error instanceof BuildError ? error.output : '') + messageOf(error);
  }
}
