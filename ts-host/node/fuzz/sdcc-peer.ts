// SDCC's simulator and assembler, run as programs.
import { execFile } from 'node:child_process';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { instructionOf } from '../../../translator/decoder';
import { InputError } from '../../common/errors';
import { CODE, DATA, DATA_SIZE, type Outcome, type Peer, type Trial } from '../../tools/fuzz/peer/trial';
import { decodeBytes } from '../../tools/fuzz/rows';
import { parseFirmware } from '../../firmware/formats/firmware';
import { codeOf } from '../system-error';

const TOOL_SECONDS = 20;
/** In the order of the simulator's `regs16`. */
const REGISTERS = ['af', 'bc', 'de', 'hl', 'ix', 'iy', 'sp', 'altAf', 'altBc', 'altDe', 'altHl'] as const;

async function runTool(cwd: string, tool: string, args: string[]): Promise<string> {
  const running = promisify(execFile)(tool, args, { cwd, timeout: 1000 * TOOL_SECONDS, maxBuffer: 1 << 26 });
  running.child.stdin?.end();
  return (await running).stdout;
}

async function inFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = await mkdtemp(join(tmpdir(), 'r3k-peer-'));
  try {
    return await work(folder);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

function commandsFor({ instructions, registers, data }: Trial): string[] {
  // The simulator takes a step for each pass of a block move.
  const steps = instructions
    .map(decodeBytes)
    .reduce((sum, each) => sum + (each.index >= 0 && instructionOf(each).repeat ? registers.bc : 1), 0);
  return [
    `set memory regs16 0 ${REGISTERS.map((key) => registers[key]).join(' ')}`,
    `set memory rom ${CODE} ${[...instructions.flat(), 0].join(' ')}`,
    `set memory rom ${DATA} ${data.join(' ')}`,
    `pc ${CODE}`,
    ...(steps > 0 ? [`step ${steps}`] : []),
    `dump /x regs16 0 ${REGISTERS.length - 1} ${REGISTERS.length}`,
    'expr PC',
    `dump /x rom ${DATA} ${DATA + DATA_SIZE - 1} ${DATA_SIZE}`,
  ];
}

const OUTCOME = new RegExp(
  String.raw`^0x0((?: [\da-f]{4}){${REGISTERS.length}}) .*\s+expr PC\s+(\d+)\s+dump .*\s+0x[\da-f]+((?: [\da-f]{2}){${DATA_SIZE}})`,
  'gm',
);

function outcomesIn(output: string): Outcome[] {
  const numbers = (text: string): number[] =>
    text
      .trim()
      .split(' ')
      .map((digits) => parseInt(digits, 16));
  return [...output.matchAll(OUTCOME)].map(([, words, pc, bytes]) => {
    const entries = numbers(words).map((value, index) => [REGISTERS[index], value]);
    return { registers: { ...Object.fromEntries(entries), pc: Number(pc) & 0xffff }, data: numbers(bytes) };
  });
}

export const sdccPeer: Peer = {
  run: (trials) =>
    inFolder(async (folder) => {
      await writeFile(join(folder, 'commands'), [...trials.flatMap(commandsFor), ''].join('\n'));
      const outcomes = outcomesIn(
        await runTool(folder, 'sz80', ['-t', 'R3KA', '-b', '-e', 'exec "commands"', '-e', 'quit']),
      );
      if (outcomes.length !== trials.length)
        throw new Error(`sz80 answered ${outcomes.length} of ${trials.length} trials`);
      return outcomes;
    }),
  assemble: (source) =>
    inFolder(async (folder) => {
      await writeFile(join(folder, 'code.s'), source);
      await runTool(folder, 'sdasrab', ['-o', 'code.rel', 'code.s']);
      await runTool(folder, 'sdldz80', ['-n', '-i', 'code.ihx', 'code.rel']);
      const { chunks } = parseFirmware(await readFile(join(folder, 'code.ihx')));
      return Uint8Array.from(chunks.flatMap(({ bytes }) => [...bytes]));
    }),
};

/** A missing program is the user's to put right, and no failure of a case. */
export async function requireTools(): Promise<void> {
  for (const [tool, debianPackage] of Object.entries({
    sz80: 'sdcc-ucsim',
    sdasrab: 'sdcc',
    sdldz80: 'sdcc',
  })) {
    await runTool(tmpdir(), tool, ['-h']).catch((error) => {
      if (codeOf(error) === 'ENOENT')
        throw new InputError(`the peer mode needs ${tool} on the PATH (Debian: ${debianPackage})`);
    });
  }
}
