// One scenario, played by each front.
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { DEBUGGEE_PATH } from '../../../test-roms/debug/debuggee';
import { boot } from '../../entries/testing';
import { createWorkspace, launch, R3K, SEND, SERIAL_SET_UP } from '../../test-rigs/command-rig';

const { cwd, path, read, r3k, firmware } = createWorkspace();
copyFileSync('test-roms/images/led-console.ihx', path('console.ihx'));
const write = (name: string, text: string) => (writeFileSync(path(name), text), name);
const debug = (args: string[], script: string) => r3k(['debug', ...args], script.replaceAll('; ', '\n'));

const LAMP = `firmware: console.ihx
steps:
  - wait-serial: '> '
  - write-serial: "on\\n"
  - wait-pin: { pin: PE0, value: high }
  - delay: 3ms
  - write-serial: "button\\n"
  - wait-serial: { text: WANTED, timeout: 20ms }`;
const [passing, failing] = ['up', 'down'].map((text) => write(`${text}.yaml`, LAMP.replace('WANTED', text)));

describe.each([
  [passing, 0],
  [failing, 1],
])('%s', (file, status) => {
  it('ends with the same verdict on the same clock everywhere', async () => {
    const run = await r3k(['run', file, '--engine', 'interpreter', '--stats-json', 'stats.json']);
    const { cycles, stopReason, emulatedSeconds } = JSON.parse(read('stats.json'));
    expect([run.status, run.stdout, stopReason]).toEqual([
      status,
      expect.stringMatching(/^> > up/),
      status ? 'failed' : 'passed',
    ]);

    const test = await r3k(['test', file]);
    expect(test.status).toBe(status);
    if (status) expect(test.stdout).toContain(`at ${emulatedSeconds.toFixed(6)} s`);
    else expect((await boot(path(file))).machine.cycles).toBe(cycles);

    const bench = await r3k(['bench', file, '--json']);
    expect([bench.status, JSON.parse(bench.stdout!)]).toMatchObject([
      status,
      Array(3).fill({ cycles, stopReason }),
    ]);

    const there = `assert $cycles == ${cycles}`;
    const debugged = await debug(
      [file],
      `stepi 500; c 1ms; c; ${there}; rsi 9; c; ${there}; rc; c; ${there}; run; ${there}`,
    );
    expect([debugged.status, debugged.stderr]).toEqual([0, '']);
    expect(
      debugged.stdout!.match(status ? /^Failed: step 6, wait-serial/gm : /^The scenario has passed/gm),
    ).toHaveLength(4);
  });
});

it('gives the reports of a run', async () => {
  const flags = ['--vcd', 'a.vcd', '--vcd-pins', 'PE0', '--trace', 'a.txt', '--profile', 'a.json'];
  expect((await r3k(['run', passing, ...flags], 'off\n')).status).toBe(0);
  expect(
    read('a.vcd')
      .match(/^[01](?=\S+$)/gm)!
      .join(''),
  ).toMatch(/01$/);
  expect(read('a.txt')).toContain('PEDR');
  expect(JSON.parse(read('a.json')).profiles).not.toEqual([]);
});

describe('in the debugger', () => {
  it('goes on from the step that was under way when the past is changed', async () => {
    const { stdout } = await debug([failing], 'c; rc; c 2ms; pin PE1 0; c');
    expect(stdout).toMatch(/Failed: step 6.*is dropped.*down\nThe scenario has passed/s);
  });

  it('takes a pass back, and does not match output of the future that was dropped', async () => {
    const { stdout } = await debug([passing], 'c; rc; c 2ms; pin PE1 0; c');
    expect(stdout).toMatch(/has passed.*Failed: step 6/s);
  });

  it('leaves the steps at a snapshot, and takes them up at a restart', async () => {
    const { stdout, stderr } = await debug([passing], 'c 2ms; save s; load s; c 50ms; restart; c');
    expect(stderr).toContain('no longer played');
    expect(stdout).toMatch(/The time is up.*has passed/s);
  });

  it('repeats a conversation over Ethernet, backwards and after a restart', async () => {
    const server = resolve('test-roms/images/web-server.bin');
    const file = write(
      'web.yaml',
      `firmware: ${server}\nboard: rcm3700\nsteps: [http-request: /led/on, http-request: /missing]`,
    );
    const { stdout } = await debug([file], 'c; rc; c; restart; c');
    const stops = stdout!.match(/^Failed: step 2.*404[^]*?clock [\d,]+/gm)!;
    expect(stops).toEqual(Array(3).fill(stops[0]));
  });
});

it.each([
  ["it's a $(test) `x`\n.yaml", ['--fail-on', "a 'b' $HOME\t", '--fail-on=-x', '--engine', 'blocks']],
  ['console.ihx', ['--expect', 'never', '--max-time', '5ms', '--no-watchdog']],
  [firmware('ld a,3; ld b,0xef; jr .'), []],
])('prints a command that opens the failure of %j in the debugger', async (name, flags) => {
  if (!existsSync(path(name))) copyFileSync(path(failing), path(name));
  const { stdout } = await r3k(['test', name, ...flags]);
  const [, headline, command] = /^FAIL .*?\.(?:yaml|ihx|bin): (.*)[^]*to debug it: (.*)/.exec(stdout!)!;
  const shell = launch('bash', ['-c', `r3k() { "$0" "$R3K" "$@"; }; echo c | ${command}`, process.execPath], {
    cwd,
    env: { ...process.env, R3K },
  });
  expect(await shell.ended).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(`Failed: ${headline}\n`),
  });
});

describe('stored files', () => {
  const put = (address: string, ...bytes: number[]) =>
    bytes.map((byte) => `ld a,${byte}; ioe ld (${address}),a;`).join('');
  const wait = 'ld b,0; djnz .;'.repeat(16);
  /** Sends the first byte of the NAND flash, and clears one more of its bits. */
  const counter = firmware(`${SERIAL_SET_UP} DATA = 0x5bdc; COMMAND = 0x5bdd; ADDRESS = 0x5bde
    ld a,0x89; ioi ld (0x82),a; xor a; ioi ld (0x60),a; ld a,2; ioi ld (0x67),a
    ${put('COMMAND', 0)} ${put('ADDRESS', 0, 0, 0)} ${wait} ioe ld a,(DATA); ld c,a
    ${put('COMMAND', 0, 0x80)} ${put('ADDRESS', 0, 0, 0)} ld a,c; srl a; ioe ld (DATA),a
    ${put('COMMAND', 0x10)} ${wait} ld b,c; ${SEND}; jr .`);

  it('are where each test starts, and no front writes them for it', async () => {
    mkdirSync(path('t'));
    const stored = ['--storage', 't/disks', '--flash', 't/flash', '--battery', 't/battery'];
    await r3k(['run', counter, '--board', 'rcm3360b', ...stored]);
    const contents = () =>
      ['disks/nand.img', 'flash', 'battery'].map((name) => readFileSync(path(`t/${name}`)));
    const before = contents();
    const steps = 'board: rcm3360b\nsteps: [wait-serial: [0x7f]]';
    const [keyed, plain] = [
      write('t/a.yaml', `storage: disks\nflash: flash\nbattery: battery\n${steps}`),
      write('t/b.yaml', steps),
    ];

    expect((await r3k(['test', keyed, keyed])).stdout).toMatch(/^2 passed/);
    expect((await r3k(['test', plain, plain, ...stored])).stdout).toMatch(/^2 passed/);
    expect((await r3k(['run', keyed])).status).toBe(0);
    expect((await debug([plain, ...stored], 'c')).stdout).toContain('has passed');
    await boot(path(keyed));
    expect(contents().map((bytes, at) => bytes.equals(before[at]))).toEqual([true, true, true]);
    expect(readdirSync(path('t')).sort()).toEqual(['a.yaml', 'b.yaml', 'battery', 'disks', 'flash']);

    await r3k(['run', keyed, '--storage', 't/disks']);
    expect(contents()[0][0]).toBe(0x3f);
  });

  it.each(['--storage', '--flash', '--battery', '--load-state'])(
    'must exist for a test: %s',
    async (flag) => {
      const run = await r3k(['test', counter, '--board', 'rcm3360b', flag, 'none']);
      expect([run.status, run.stdout, existsSync(path('none'))]).toEqual([
        2,
        expect.stringContaining('none'),
        false,
      ]);
    },
  );
});

it('merges the coverage of all tests', async () => {
  const sources = ['--source-dir', resolve('test-roms/debug'), '--firmware', DEBUGGEE_PATH];
  const [early, late] = ['area 12', 'jumped 7'].map((text, at) =>
    write(`cover-${at}.yaml`, `steps: [wait-serial: ${text}]`),
  );
  const linesOf = async (...tests: string[]) => {
    await r3k(['test', ...tests, ...sources, '--coverage', 'all.info']);
    const records = read('all.info')
      .split('end_of_record')
      .filter((record) => /SF:.*debuggee\.c/.test(record));
    expect(records).toHaveLength(1);
    // The printf of the area, the call of longjmp, and the body of never_called.
    return [44, 33, 39].map((line) => new RegExp(`^DA:${line},(\\d)`, 'm').exec(records[0])![1]).join('');
  };
  expect([await linesOf(early), await linesOf(late, early), await linesOf(early, late)]).toEqual([
    '100',
    '110',
    '110',
  ]);
});
