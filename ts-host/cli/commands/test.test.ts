import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { createWorkspace, ECHO, sending } from '../../test-rigs/command-rig';

const { path, read, r3k, start, firmware } = createWorkspace();
const inRepository = (name: string) => new URL(`../../../${name}`, import.meta.url);

// SDCC's exit() is known by the RST 28 (0xEF) before its last jump. As an operand, that byte needs no stack.
const exiting = (status: number) => firmware(`ld a,${status}; ld b,0xef; jr .`);
const [good, bad, echo] = [exiting(0), exiting(3), firmware(ECHO)];
const busy = firmware('loop: inc hl; jr loop');
copyFileSync(inRepository('test-roms/images/led-console.ihx'), path('console.ihx'));

let count = 0;
function scenario(text: string): string {
  const name = `scenario-${count++}.yaml`;
  writeFileSync(path(name), text);
  return name;
}

describe('r3k test on images', () => {
  it('passes those that exit with 0, and says no more', async () => {
    expect(await r3k(['test', good, good])).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^2 passed, 0 failed in [\d.]+ s\n$/),
    });
  });

  it('gives each failure, in the text and in JUnit', async () => {
    const { status, stdout } = await r3k(['test', good, bad, busy, '--max-time', '20ms', '--junit', 'a.xml']);
    expect(status).toBe(1);
    expect(stdout).toContain(`FAIL ${bad}: the firmware exited with status 3\n`);
    expect(stdout).toContain(`FAIL ${busy}: reached the limit of 0.02 s of emulated time`);
    expect(stdout).toMatch(/at 0\.0200\d\d s of emulated time, PC (0x)?000[01]/);
    expect(read('a.xml')).toContain('<testsuites tests="3" failures="2" errors="0"');
  });

  it('runs the others when a file cannot be read', async () => {
    const { status, stdout } = await r3k(['test', 'none.ihx', good]);
    expect(status).toBe(2);
    expect(stdout).toMatch(/^ERROR none.ihx: .*no such file.*\n1 passed, 0 failed, 1 could not be run/);
  });

  it('takes --expect and --fail-on', async () => {
    const talker = firmware(`${sending('one two')} loop: inc hl; jr loop`);
    const statusWith = async (...flags: string[]) =>
      (await r3k(['test', talker, '--max-time', '50ms', ...flags])).status;
    expect(await statusWith('--expect', 'two', '--expect', 'one')).toBe(0);
    expect(await statusWith('--expect', 'one', '--expect', 'three')).toBe(1);
    expect(await statusWith('--expect', 'two', '--fail-on', 'one')).toBe(1);
  });

  it('puts each file in exactly one shard, in whatever order they are given', async () => {
    const files = [0, 1, 2, 3, 4].map(() => exiting(0));
    const taken = async (shard: string, given: string[]) =>
      (await r3k(['test', ...given, '--shard', shard, '--verbose'])).stdout.match(/firmware-\d+\.bin/g)!;
    const shards = [await taken('1/2', files), await taken('2/2', files.toReversed())];
    expect(shards.map(({ length }) => length)).toEqual([3, 2]);
    expect(shards.flat().sort()).toEqual(files.toSorted());
  });

  it('prints the same on several threads as on one', async () => {
    const args = [
      'test',
      busy,
      bad,
      busy,
      good,
      busy,
      busy,
      '--engine',
      'interpreter',
      '--max-time',
      '25s',
      '--no-watchdog',
    ];
    const textOn = async (jobs: string) =>
      (await r3k([...args, '--jobs', jobs])).stdout.replace(/ in [\d.]+ s\n$/, '');
    const alone = await textOn('1');
    expect(alone).toMatch(/1 passed, 5 failed$/);
    expect(await textOn('3')).toBe(alone);
  });

  it('still writes its report after a signal', async () => {
    const run = start(['test', good, busy, '--verbose', '--max-time', '1000000s', '--junit', 'b.xml']);
    await run.stdout.until((text) => text.includes('PASS'));
    run.child.kill('SIGTERM');
    expect((await run.ended).status).toBe(128 + 15);
    expect(read('b.xml')).toContain('skipped="1"');
  });

  it.each([
    [['--shard', '3/2'], '--shard'],
    [['--jobs', '0'], '--jobs must be 1 or more'],
    [['--board', 'nonesuch'], 'nonesuch'],
    [['--junit', bad], 'is named like a test'],
  ])('refuses %j', async (flags, message) => {
    expect(await r3k(['test', good, ...flags])).toEqual({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining(message),
    });
  });
});

describe('r3k test on scenarios', () => {
  const BOARD = `board:
  crystalHz: 22118400
  memories:
    - { kind: flash, sizeKB: 512, select: 0, strobes: 0 }
    - { kind: ram, sizeKB: 512, select: 1, strobes: 1 }
  parts:
    - { type: led, name: DS1, pin: PE0, active: high }
    - { type: button, name: S1, pin: PE1 }`;
  const passed = { status: 0, stdout: expect.stringContaining('1 passed') };

  it("passes the manual's example, with paths that start from the file", async () => {
    const [, text] = /```yaml\n(.*?)```/s.exec(readFileSync(inRepository('docs/testing.md'), 'utf8'))!;
    mkdirSync(path('tests'));
    copyFileSync(path('console.ihx'), path('tests/led-console.ihx'));
    writeFileSync(path('tests/led.yaml'), text);
    expect(await r3k(['test', 'tests/led.yaml'])).toMatchObject(passed);
  });

  it('works the parts of a board, and starts again after a reset', async () => {
    const file = scenario(`${BOARD}
steps:
  - wait-serial: '> '
  - expect-reading: { part-id: DS1, reading: 'on', value: 0 }
  - write-serial: "on\\n"
  - wait-reading: { part-id: DS1, reading: 'on', value: true, timeout: 10ms }
  - set-control: { part-id: S1, control: pressed, value: 1 }
  - write-serial: "button\\nquit\\n"
  - wait-serial: { pattern: 'd.wn$' }
  - wait-exit: 0
  - reset: pin
  - wait-serial: '> > '
  - write-serial: [120, 10]
  - wait-serial: what is x?
  - delay: 1s
  - expect-pin: { pin: PE0, value: low }`);
    expect(await r3k(['test', file, '--firmware', 'console.ihx'])).toMatchObject(passed);
  });

  it('gives the step, the time, the PC and the last output', async () => {
    const file = scenario(`firmware: ${echo}
steps:
  - delay: 10ms
  - write-serial: hello
  - wait-serial: hello
  - wait-serial: { text: hello, timeout: 1s }`);
    const { status, stdout } = await r3k(['test', file]);
    expect(status).toBe(1);
    // Six bytes' time at 115,200 baud is 0.52 ms.
    expect(stdout.split('\n').slice(0, 3)).toEqual([
      `FAIL ${file}: step 4, wait-serial (line 6): timed out after 1 s, waiting for "hello"`,
      expect.stringMatching(/^ {4}at 1\.010[45]\d\d s of emulated time, PC \w+/),
      '    last output: "hello"',
    ]);
  });

  it.each([
    [echo, 'expect-pin: { pin: PB2, value: 0 }', 1, 'PB2 is high, not low'],
    [echo, 'wait-pin: { pin: PB2, value: 0, timeout: 1ms }', 1, 'waiting for PB2 to go low'],
    [echo, 'expect-reading: { part-id: S1, reading: pressed, value: 1 }', 1, 'to be true, but it is false'],
    [echo, 'delay: 31s', 1, 'reached the limit of 30 s'],
    [bad, 'delay: 1s', 1, 'exited with status 3'],
    [bad, 'wait-exit: 3', 0, '1 passed'],
    [good, 'wait-serial: a', 1, 'exited with status 0, while the test was waiting for "a"'],
    [
      echo,
      'set-control: { part-id: S9, control: pressed, value: 1 }',
      2,
      'line 3: the board has no part "S9"; it has DS1, S1',
    ],
    ['none.ihx', 'delay: 1s', 2, 'line 1: cannot read none.ihx'],
  ])('on %s, %s ends with %i', async (image, step, status, message) => {
    const file = scenario(`firmware: ${image}\nsteps:\n  - ${step}\n${BOARD}`);
    expect(await r3k(['test', file])).toMatchObject({ status, stdout: expect.stringContaining(message) });
  });
});

describe('the step http-request', () => {
  copyFileSync(inRepository('test-roms/images/web-server.bin'), path('web-server.bin'));
  const test = (steps: string, board = 'rcm3700') =>
    r3k(['test', scenario(`firmware: web-server.bin\nboard: ${board}\nsteps:\n${steps}`)]);

  it('asks the board, whose DHCP is answered from the start', async () => {
    const { status, stdout } = await test(`
- wait-serial: http://10.0.2.15/
- http-request: /led/on
- expect-pin: { pin: PF6, value: low }
- http-request: { path: /sum, body: abc, headers: { Accept: text/plain }, contains: 'sum: 294' }
- http-request: { path: /squares/3, pattern: '^3 9$' }
- http-request: { path: /missing, status: 404 }`);
    expect([status, stdout]).toEqual([0, expect.stringContaining('1 passed')]);
  });

  it.each([
    ['/missing', 1, 'the status is 404, not 200'],
    ["{ path: /squares/2, contains: '3 9' }", 1, 'the body lacks "3 9"\n    body: "1 1\\n2 4\\n"'],
    ["{ path: /squares/2, pattern: '^4' }", 1, 'the body does not match /^4/'],
    ['{ path: /, timeout: 1ms }', 1, 'timed out after 0.001 s, waiting for the answer to GET /'],
    ['{ path: /, port: 81 }', 1, 'port 81'],
    ['status', 2, 'line 4: path must be'],
  ])('fails on %s', async (step, status, message) => {
    expect(await test(`- http-request: ${step}`)).toMatchObject({
      status,
      stdout: expect.stringContaining(message),
    });
  });

  it('needs Ethernet', async () => {
    const run = await test('- http-request: /', 'rcm3600');
    expect(run).toMatchObject({ status: 2, stdout: expect.stringContaining('needs a board with Ethernet') });
  });
});
