// Runs the built command as a user would.
import { spawn, type SpawnOptions } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { afterAll, onTestFinished } from 'vitest';
import { assemble } from '../../translator/assembler/assemble';

export const R3K = fileURLToPath(new URL('../../dist/r3k.js', import.meta.url));

/** Full speed, and port A at 115,200 baud: 1,920 clocks a byte. */
export const SERIAL_SET_UP = `
  GCSR = 0x00; PCFR = 0x55; TACSR = 0xa0; TAT4R = 0xa9; SADR = 0xc0; SASR = 0xc3; SACR = 0xc4
  ld a,0x08; ioi ld (GCSR),a; ld a,5; ioi ld (TAT4R),a; ld a,1; ioi ld (TACSR),a
  xor a; ioi ld (SACR),a; ld a,0x40; ioi ld (PCFR),a
`;
/** Sends register B. */
export const SEND = 'ioi ld a,(SASR); bit 3,a; jr nz,.-6; ld a,b; ioi ld (SADR),a';
export const ECHO = `${SERIAL_SET_UP} echo: ioi ld a,(SASR); rla; jr nc,echo; ioi ld a,(SADR); ld b,a; ${SEND}; jr echo`;
/** Sends 0, 1, 2 and so on for ever. */
export const COUNT = `${SERIAL_SET_UP} ld b,0; count: ${SEND}; inc b; jr count`;

export const sending = (text: string) =>
  SERIAL_SET_UP + [...text].map((character) => `ld b,${character.charCodeAt(0)}; ${SEND}\n`).join('');

/** Gathers a stream as Latin-1 text. */
export function gather(stream: Readable) {
  const gathered = {
    text: '',
    /** Resolves once `test` holds for the text. */
    until: (test: (text: string) => unknown) =>
      new Promise<string>((resolve) => {
        const check = () => test(gathered.text) && resolve(gathered.text);
        stream.on('data', check);
        check();
      }),
  };
  stream.on('data', (chunk: Buffer) => (gathered.text += chunk.toString('latin1')));
  return gathered;
}

/** Starts a program, and kills it if it outlives the test. */
export function launch(program: string, args: string[], options: SpawnOptions = {}) {
  const child = spawn(program, args, options);
  onTestFinished(() => void child.kill('SIGKILL'));
  child.stdin?.on('error', () => {});
  const stdout = child.stdout ? gather(child.stdout) : undefined;
  const stderr = gather(child.stderr!);
  const ended = new Promise<{ status: number | null; stdout?: string; stderr: string }>((resolve, reject) => {
    child.on('error', reject);
    child.on('close', (status) => resolve({ status, stdout: stdout?.text, stderr: stderr.text }));
  });
  return { child, stdout: stdout!, stderr, ended };
}

/** A folder for one test file, in which the command runs. */
export function createWorkspace() {
  const cwd = mkdtempSync(join(tmpdir(), 'r3k-'));
  afterAll(() => rmSync(cwd, { recursive: true }));
  let count = 0;
  const path = (name: string) => join(cwd, name);
  const start = (args: string[], options: SpawnOptions = {}) =>
    launch(process.execPath, [R3K, ...args], { cwd, ...options });
  return {
    cwd,
    path,
    start,
    read: (name: string) => readFileSync(path(name), 'latin1'),
    firmware(source: string) {
      const name = `firmware-${count++}.bin`;
      writeFileSync(path(name), assemble(source).bytes);
      return name;
    },
    r3k(args: string[], input: string | Uint8Array = '') {
      const { child, ended } = start(args);
      child.stdin!.end(input);
      return ended;
    },
  };
}
