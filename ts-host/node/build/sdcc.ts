// Starts the user's SDCC and its assembler.
import { execFile } from 'node:child_process';
import { resolve } from 'node:path';
import { InputError } from '../../common/errors';
import { causeOf, codeOf } from '../system-error';

const OLDEST = { major: 4, minor: 2 };
const NEEDED = `SDCC ${OLDEST.major}.${OLDEST.minor} or later`;
const MAX_OUTPUT_BYTES = 1 << 28;

export interface ToolResult {
  readonly failed: boolean;
  /** Bytes, as Latin-1: a source file need not be UTF-8. */
  readonly stdout: string;
  readonly stderr: string;
}

export interface Sdcc {
  compile(args: readonly string[], cwd?: string): Promise<ToolResult>;
  assemble(args: readonly string[], cwd: string): Promise<ToolResult>;
}

/** What a tool wrote, as text for people. */
export const decoded = (latin1: string): string => Buffer.from(latin1, 'latin1').toString();

function runTool(command: string, args: readonly string[], cwd?: string): Promise<ToolResult> {
  return new Promise((done, reject) => {
    const options = { cwd, encoding: 'latin1', maxBuffer: MAX_OUTPUT_BYTES } as const;
    execFile(command, args, options, (error, stdout, stderr) => {
      if (typeof error?.code !== 'string') return done({ failed: error !== null, stdout, stderr });
      const cause = codeOf(error) === 'ENOENT' ? 'was not found' : `cannot be run (${causeOf(error)})`;
      const cure = 'Install it, as with "apt install sdcc" or "brew install sdcc", or set SDCC to its path';
      reject(new InputError(`building C needs ${NEEDED}, and ${command} ${cause}. ${cure}`));
    }).stdin?.end();
  });
}

async function check(compiler: string): Promise<Sdcc> {
  const { stdout, stderr } = await runTool(compiler, ['--version']);
  const [version, major, minor] = /\b(\d+)\.(\d+)\.\d+/.exec(stdout + stderr) ?? [];
  if (!version || !/SDCC/.test(stdout + stderr))
    throw new InputError(`building C needs ${NEEDED}, and ${compiler} is not SDCC`);
  if ((Number(major) - OLDEST.major || Number(minor) - OLDEST.minor) < 0)
    throw new InputError(`building C needs ${NEEDED}, and ${compiler} is version ${version}`);
  if (!/\br3ka\b/.test(stdout + stderr))
    throw new InputError(`${compiler} was built without the Rabbit targets`);
  // Some systems put a prefix or a suffix on every tool's name.
  const renamed = compiler.replace(/sdcc(?!.*(sdcc|[/\\]))/i, 'sdasrab');
  const assembler = renamed === compiler ? 'sdasrab' : renamed;
  return {
    compile: (args, cwd) => runTool(compiler, args, cwd),
    assemble: (args, cwd) => runTool(assembler, args, cwd),
  };
}

const checked = new Map<string, Sdcc>();

/** The one that the variable SDCC names, or else the one on the PATH. */
export async function findSdcc(): Promise<Sdcc> {
  const named = process.env.SDCC || 'sdcc';
  const compiler = /[/\\]/.test(named) ? resolve(named) : named;
  if (!checked.has(compiler)) checked.set(compiler, await check(compiler));
  return checked.get(compiler)!;
}
