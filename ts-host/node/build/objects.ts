// Compiles and assembles in a scratch folder, where each module is known by a plain name.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Sdcc, ToolResult } from './sdcc';

export interface ObjectFile {
  readonly name: string;
  /** The text of NAME.rel. */
  readonly text: string;
  readonly defines: readonly string[];
  readonly needs: readonly string[];
}

export class Workshop {
  constructor(
    readonly sdcc: Sdcc,
    readonly folder: string,
    /** Is given each tool's result, and throws if it is a failure. `name` is the module's, and absent for the link. */
    private readonly check: (result: ToolResult, name?: string) => void,
  ) {}

  read(file: string): string {
    return readFileSync(join(this.folder, file), 'latin1');
  }

  write(file: string, text: string): void {
    writeFileSync(join(this.folder, file), text, 'latin1');
  }

  async compile(name: string, source: string, flags: readonly string[]): Promise<ObjectFile> {
    const args = [...flags, '--no-c-code-in-asm', '-S', '-o', `${name}.asm`, source];
    this.check(await this.sdcc.compile(args, this.folder), name);
    // With --debug, SDCC 4.2 writes `!here` for the Rabbit, where its assembler wants a dot.
    this.write(`${name}.asm`, this.read(`${name}.asm`).replace(/^(\t\S+\t= )!here/gm, '$1.'));
    return this.assemble(name, `${name}.asm`, flags.includes('--debug') ? ['-y'] : []);
  }

  async assemble(name: string, source: string, flags: readonly string[] = []): Promise<ObjectFile> {
    this.check(await this.sdcc.assemble([...flags, '-plosgffw', `${name}.rel`, source], this.folder), name);
    const text = this.read(`${name}.rel`);
    const symbols = (kind: string): string[] =>
      [...text.matchAll(new RegExp(`^S (\\S+) ${kind}`, 'gm'))].map(([, symbol]) => symbol);
    return { name, text, defines: symbols('Def'), needs: symbols('Ref') };
  }

  async link(args: readonly string[]): Promise<void> {
    const result = await this.sdcc.compile(args, this.folder);
    // To the linker, an undefined symbol is only worth a warning. One in two libraries is harmless: the first wins.
    this.check({
      ...result,
      failed:
        result.failed ||
        /\?ASlink-(Error|Warning-(?!Definition of public))|Multiple definition/.test(
          result.stdout + result.stderr,
        ),
    });
  }
}
