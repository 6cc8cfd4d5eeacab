// Each is a way in which a test could pass, though the firmware did not do what it says.
import { writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { assemble } from '../../../translator/assembler/assemble';
import { createWorkspace, ECHO, SEND, sending, SERIAL_SET_UP } from '../../test-rigs/command-rig';
import { dynamicCProgram, printf, STDIO } from '../../test-rigs/dynamic-c-rig';

const { path, read, r3k, firmware } = createWorkspace();
const STACK =
  'ld a,0xc5; ioi ld (0x16),a; ld a,0xa8; ioi ld (0x13),a; ld a,0x76; ioi ld (0x11),a; ld sp,0xe000;';
const BUSY = 'busy: inc hl; jr busy';
// SDCC's exit() is known by the RST 28 (0xEF) before its last jump.
const exit = (status: number) => `ld a,${status}; ld b,0xef; jr .`;

let count = 0;
function scenario(source: string, steps: string, keys = '') {
  const name = `scenario-${count++}.yaml`;
  writeFileSync(path(name), `firmware: ${firmware(source)}\n${keys}\nsteps: [${steps}]`);
  return name;
}
const test = (...args: string[]) => r3k(['test', ...args]);
const failing = (text: string | RegExp) => ({ status: 1, stdout: expect.stringMatching(text) });

describe('a CPU that has left the program', () => {
  const source = `${sending('ok')} ${STACK} ld b,0; ${'djnz .;'.repeat(9)} ld hl,0x4141; push hl; back: ret`;
  const crashing = scenario(source, 'wait-serial: ok, delay: 100ms');

  it('fails the test, which says from where and to where', async () => {
    const back = assemble(source).labels.back.toString(16).toUpperCase();
    const { status, stdout } = await test(crashing, '--junit', 'crash.xml');
    expect(status).toBe(1);
    for (const text of [stdout, read('crash.xml')]) {
      expect(text).toContain('step 2, delay (line 3): the CPU left the program: at 0x4141');
      expect(text).toMatch(new RegExp(`last instruction was .+ret.+ at 0x00${back}`));
    }
  });

  it('is allowed on request', async () => {
    expect((await test(crashing, '--no-fail-on-crash')).status).toBe(0);
  });

  it('fails a run that tests something, and no other', async () => {
    const run = (...flags) => r3k(['run', firmware(source), '--max-time', '50ms', ...flags]);
    expect((await run()).status).toBe(124);
    expect(await run('--fail-on', 'x')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('left the program'),
    });
    expect((await r3k(['run', crashing])).status).toBe(1);
  });
});

describe('a clocked port', () => {
  const byte = (code) => `ld a,${code}; ioi ld (0xd0),a; ld a,0x8c; ioi ld (0xd4),a; ld b,0; djnz .;`;
  const source = `${SERIAL_SET_UP} ld a,0x50; ioi ld (0x55),a; ld a,0x0c; ioi ld (0xd4),a; ${byte(79)} ${byte(75)} ${exit(1)}`;

  it('is no console', async () => {
    const image = firmware(source);
    expect(await test(image, '--expect', 'OK', '--junit', 'spi.xml')).toMatchObject(
      failing('last output: none'),
    );
    expect(read('spi.xml')).not.toContain('system-out');
    expect((await r3k(['run', image, '--expect', 'OK'])).status).toBe(1);
  });

  it('is heard once a step names it', async () => {
    expect((await test(scenario(source, 'wait-serial: { text: OK, port: B }'))).status).toBe(0);
  });
});

describe('output that is not text', () => {
  const source = `${sending('\x01\xd2\x02')} ${BUSY}`;

  it.each(['[0x01, 0xd2, 2]', '{ bytes: [0xd2] }', "{ pattern: '\\x01\\xd2\\x02' }"])(
    'is awaited as %s',
    async (wanted) => {
      expect((await test(scenario(source, `wait-serial: ${wanted}`))).status).toBe(0);
    },
  );

  it('is shown in hex, and spelt out in JUnit', async () => {
    const run = await test(
      scenario(source, 'wait-serial: [1, 0x84]', 'timeout: 10ms'),
      '--junit',
      'bytes.xml',
    );
    expect(run).toMatchObject(failing(/waiting for \[01 84\]\n.*\n {4}last output: \[01 D2 02\]/));
    expect(read('bytes.xml')).toContain('\\xD2');
  });

  it('does not slip past fail-on as Latin-1', async () => {
    expect(await test(firmware(`${sending('p\xe9r')} ${exit(0)}`), '--fail-on', 'pér')).toMatchObject(
      failing('sent'),
    );
  });
});

describe('a program that starts again', () => {
  // Bits 7 and 6 of GCSR are 01 after the watchdog has bitten.
  const hanging = firmware(
    `ioi ld a,(0); rla; jr nc,done; ld a,0x53; ioi ld (8),a; ${BUSY}; done: ${exit(0)}`,
  );
  const jumping = firmware(`${STACK} ld hl,0xb000; inc (hl); bit 0,(hl); jp nz,0; ${exit(0)}`);

  it.each([
    [hanging, 'The watchdog reset the chip', 'the watchdog reset the chip while the CPU was at 0x000[DE]'],
    [jumping, 'The program jumped to address 0', 'the program jumped to address 0'],
  ])('is told with the pass, and fails on request: %#', async (image, notice, failure) => {
    const { status, stdout } = await test(image, '--junit', 'reset.xml');
    expect([status, stdout]).toEqual([0, expect.stringMatching(`^PASS ${image}\n    notice: ${notice}`)]);
    expect(read('reset.xml')).toContain(`<system-err>notice: ${notice}`);
    expect(await test(image, '--fail-on-reset')).toMatchObject(failing(failure));
    expect((await r3k(['run', image, '--fail-on-reset'])).status).toBe(1);
  });

  it('is not held against a reset that a step makes', async () => {
    const file = scenario(
      `${STACK} ${sending('hi')} ${BUSY}`,
      'wait-serial: hi, reset: pin, wait-serial: hi',
    );
    expect((await test(file, '--fail-on-reset')).stdout).toMatch(/^1 passed/);
  });

  it('must greet anew', async () => {
    const once = `${STACK} ld hl,0xb000; inc (hl); bit 0,(hl); jr z,.; ${sending('hi')} ${BUSY}`;
    const file = scenario(once, 'delay: 10ms, reset: pin, wait-serial: { text: hi, timeout: 10ms }');
    expect(await test(file)).toMatchObject(failing('step 3'));
  });
});

it.each([
  [ECHO, 'expect-pin: { pin: PB2, value: 1 }', 'the firmware never ran'],
  [ECHO, 'delay: 1ms, write-serial: hello', 'before serial port A had received all'],
  [
    `${SERIAL_SET_UP} ld b,33; ${SEND}; ${SEND}; ${exit(3)}`,
    "wait-serial: '!'",
    'about to exit with status 3',
  ],
  [`${STACK} ${exit(0)}`, 'delay: 1s', 'The firmware had exited 0.99'],
  [`${STACK} jr go; .org 0x50; ret; go: ld a,0; rst 0x28; jr .`, 'wait-exit: 0', "SDCC's own exit"],
])('lists a pass that shows less than it seems to: %#', async (source, steps, notice) => {
  expect(await test(scenario(source, steps))).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(notice),
  });
});

it('does not pass a scenario that a run has left unfinished', async () => {
  const file = scenario(`${sending('ab')} ${BUSY}`, 'wait-serial: c');
  expect(await r3k(['run', file, '--until', 'a'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('before the scenario'),
  });
});

describe("Dynamic C's printf", () => {
  const source = dynamicCProgram(printf('text', 42), `text: .ascii "is %d"; .db 10,0\n ${STDIO}`);
  const file = (steps, keys) => scenario(source, steps, `board: rcm3100\n${keys}`);

  it('is output with the key printf, in a test and in the debugger', async () => {
    const name = file('wait-serial: is 42', 'printf: true');
    expect((await test(name)).status).toBe(0);
    expect((await r3k(['debug', name], 'c')).stdout).toContain('is 42\nThe scenario has passed');
  });

  it('is no output without it, which a failure says', async () => {
    expect(await test(file('wait-serial: is 42', ''))).toMatchObject(failing('--printf shows the text'));
  });

  it('cannot hide what must not come', async () => {
    expect(await test(file('delay: 10ms', 'fail-on: is 42'))).toMatchObject(
      failing('the firmware sent "is 42"'),
    );
  });
});

describe('--check', () => {
  const reading = `${STACK} ld a,(0xb000); or a; jr z,.+2;`;

  it('fails a test at its finding, with the backtrace', async () => {
    const image = firmware(reading + exit(0));
    expect((await test(image)).status).toBe(0);
    expect(await test(image, '--check', 'unwritten')).toMatchObject(
      failing(/unwritten: .*0xB000.*\n {4}#0 /),
    );
    expect(await test(scenario(reading + exit(0), 'delay: 1ms', 'check: all'))).toMatchObject(
      failing('step 1, delay.*unwritten'),
    );
  });

  it('fails it for what only its end shows', async () => {
    const image = firmware(`${STACK} ld a,(0xb000); ld b,0xef; jr .`);
    expect(await test(image, '--check', 'unwritten')).toMatchObject(failing('the exit status'));
  });

  it('stops the debugger', async () => {
    const { stdout } = await r3k(['debug', firmware(reading + exit(0)), '--check', 'all'], 'c\nc');
    expect(stdout).toMatch(/^Failed: unwritten.*exited with status 0/s);
  });
});
