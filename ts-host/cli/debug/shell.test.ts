import { writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { DEBUGGEE_PATH } from '../../../test-roms/debug/debuggee';
import { createWorkspace, ECHO } from '../../test-rigs/command-rig';

const { firmware, path, r3k, start } = createWorkspace();
const debug = (script, image = DEBUGGEE_PATH, ...options) =>
  r3k(['debug', image, ...options], script.replaceAll('; ', '\n'));
async function passing(...args: Parameters<typeof debug>) {
  const { stdout, stderr, status } = await debug(...args);
  expect([stderr, status]).toEqual(['', 0]);
  return stdout;
}

it('runs a script forwards and backwards, and through a snapshot', async () => {
  const { stdout, stderr, status } = await debug(
    'b shapes.c:24 if n == 4; c; p below; bt; save s; until debuggee.c:48; assert ticks == 3; lw ticks; assert ticks == 2; load s; assert n == 4; set crate.shade = 2; assert crate.filled == 1; regs; mmu; io GCSR; dis; x grid 4; help',
  );
  expect([stderr, status]).toEqual(['', 0]);
  expect(stdout).toMatch(/below = 6[^]*main at debuggee.c:45[^]*factorial 120[^]*01 00 02 00/);
});

it('ends a script at a command that fails', async () => {
  expect(await debug('assert 1 == 2; echo on')).toMatchObject({ status: 1, stdout: '' });
  expect(await debug('break nowhere; echo on')).toMatchObject({ status: 2, stdout: '' });
});

it('stops after a watched write, and before it when going back', async () => {
  const stdout = await passing(
    'until wait_for_ticks; watch ticks; c; c; assert ticks == 2; rc; assert ticks == 1; rc; assert ticks == 0; d; watch SADR; c',
  );
  expect(stdout).toMatch(/write 0x02 to 0x\w+ <ticks>, over 0x01[^]*write 0x74 to SADR/);
});

it('steps back over a call, into one, and by an instruction, and says that it is in the past', async () => {
  const stdout = await passing(
    'until shapes.c:15; assert calls == 1; rn; assert calls == 0; n; rs; assert calls == 1; bt; start; si; rsi; assert $pc == main',
  );
  expect(stdout).toMatch(/at shapes.c:14>, clock [\d,]+, in the past[^]*#0 .* distance at/);
});

it('sets a pointer to NULL, and works out a sum and a comparison', async () => {
  const stdout = await passing(
    'start; set greeting = NULL; assert greeting == 0; set ratio = 2.5e2; p ratio; p balance + 1; p grid[1][0] < -3',
  );
  expect(stdout).toContain('ratio = 250\nbalance + 1 = -99999\ngrid[1][0] < -3 = 1\n');
});

it('takes C expressions, and refuses a condition when it is set', async () => {
  const stdout = await passing(
    'b shapes.c:24 if n > 2 && below == 6; c; p grid[1][n - 2]; p /x -n; p main+4; p &ticks; set grid[0][n / 2] = n << 4; x &grid[0][n / 2] 2; d; watch ticks & 2; c; assert ticks == 2',
  );
  expect(stdout).toMatch(
    /= -6\n-n = 0xFFFFFFFC\n.*<main\+0x4 .*\n.*<ticks>\n.* 40 00 [^]*ticks & 2 went from 0 to 2/,
  );
  expect(await debug('b area if n == 1; echo on')).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(/Cannot test "n == 1"/),
  });
  expect((await debug('start; assert grid[0][1] << 1 == 3')).stderr).toMatch(/it is 4 == 3/);
});

it('stops once at a tbreak, and shows each display at each stop where it is in scope', async () => {
  const stdout = await passing(
    'tbreak shapes.c:24; c; display below * 10; display /x balance; info break; until main+0; undisplay 2; display',
  );
  expect(stdout.match(/^\d: .*/gm)).toEqual([
    '1: below * 10 = 10',
    '2: balance = 0xFFFE7960',
    '2: balance = 0xFFFE7960',
  ]);
  expect(stdout).toMatch(/No breakpoints[^]*The program (ended|exited)/);
});

it("sets a part's control and reads its readings, also in the past", async () => {
  const memories = [{ kind: 'flash', sizeKB: 256, select: 0 }];
  const parts = [
    { type: 'button', name: 'S1', pin: 'PE0' },
    { type: 'led', name: 'DS1', pin: 'PE1' },
  ];
  writeFileSync(path('board.json'), JSON.stringify({ crystalHz: 22_118_400, memories, parts }));
  const copier = firmware(
    'ld a,2; ioi ld (0x77),a; again: ioi ld a,(0x70); add a,a; ioi ld (0x70),a; jr again',
  );
  const stdout = await passing(
    'c 1ms; assert !DS1.on; set S1.pressed = true; c 1ms; p DS1.on; parts; lw 0x9000; assert !S1.pressed; c 3ms; assert S1.pressed && DS1.brightness > 0.5',
    copier,
    '--board',
    'board.json',
  );
  expect(stdout).toMatch(/DS1.on = true\nS1 \(button\)\n +readings: pressed = true\n +controls: pressed\n/);
  expect((await debug('set S1.held = 1', copier, '--board', 'board.json')).stderr).toMatch(/S1.*pressed/);
});

it('sends to the serial port, and drives a pin', async () => {
  expect(await passing('c 5ms; send "a\\x42\\n"; c 5ms', firmware(ECHO))).toContain('aB\n');
  const reader = firmware('again: ioi ld a,(0x70); and 1; ld b,a; jr again');
  await passing('pin PE0 0; c 1ms; assert $b == 0; pin PE0 1; c 1ms; assert $b == 1', reader);
});

it('takes no less than the emulated time with --realtime', async () => {
  const begun = performance.now();
  await passing('c 700ms', firmware(ECHO), '--realtime');
  expect(performance.now() - begun).toBeGreaterThan(650);
});

it('breaks in at Ctrl-C, and goes on with the script', async () => {
  const { child, stdout, ended } = start(['debug', firmware(ECHO), '--no-watchdog']);
  child.stdin!.end('continue 5ms\nsend "!"\ncontinue\necho after\n');
  await stdout.until((text) => text.includes('!'));
  child.kill('SIGINT');
  expect(await ended).toMatchObject({ status: 0, stdout: expect.stringMatching(/Interrupted[^]*after/) });
});

it('runs a program on the simulator interface to its stop command', async () => {
  writeFileSync(path('input'), 'Q');
  const image = firmware(
    'ld hl,0x7000; ld (hl),0x72; ld a,(hl); ld (hl),0x70; ld (hl),a; ld (hl),0x73; x: inc b; jr x',
  );
  expect(await passing('c', image, '--simif', '0x7000', '--simif-in', 'input')).toMatch(
    /^Q\nThe program exited/,
  );
});

it('says that it leaves the file of --flash alone', async () => {
  expect((await debug('regs', DEBUGGEE_PATH, '--flash', 'kept')).stderr).toMatch(/never writes to kept/);
});
