import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
import { describe, expect, it } from 'vitest';
import { boot } from '../../entries/testing';
import { systemOf } from '../../machine/machine';
import { createWorkspace, R3K, SEND, SERIAL_SET_UP } from '../../test-rigs/command-rig';
import { bootAssembly, SET_UP } from '../../test-rigs/firmware';
import { boardWith, out } from '../../test-rigs/parts-rig';
import { DESELECT, SELECT, send, SPI_LIBRARY, SPI_SET_UP } from '../../test-rigs/spi-firmware';
import { Tally } from './tally';

const { path, read, r3k } = createWorkspace();
const board = boardWith([{ type: 'at45', name: 'sflash', chip: 'at45db041', port: 'B', select: 'PD2' }]);
const saying = (character: string) => `ld b,${character.charCodeAt(0)}; ${SEND}\n`;

/** It starts with "<", the first byte of page 0 and ">". Each byte that it is sent then replaces that one. */
const KEEPER = `${SET_UP} ${SERIAL_SET_UP.replace(/GCSR = .*/, '')} ${SPI_SET_UP} ${out('TAPR', 1) + out('PCFR', 0x50)}
  ${saying('<') + SELECT + send(0x03, 0, 0, 0, 0)} push af; ${DESELECT} pop bc; ${SEND}\n ${saying('>')}
  next: ioi ld a,(SASR); rla; jr nc,next; ioi ld a,(SADR); ld e,a
  ${SELECT + send(0x82, 0, 0, 0)} ld a,e; call exchange; ${DESELECT}
  busy: ${SELECT + send(0xd7, 0)} ld e,a; ${DESELECT} rl e; jr nc,busy
  ${saying('!')} jp next
  ${SPI_LIBRARY}`;
const { machine: assembled } = await bootAssembly(KEEPER, { board });
writeFileSync(path('keeper.bin'), systemOf(assembled).memory.chips[0].bytes.subarray(0, 1024));

const STORING = [
  { 'wait-serial': '>' },
  { 'write-serial': 'A' },
  { 'wait-serial': '!' },
  { 'write-serial': 'B' },
];
const finding = (pattern: string) => ({ 'wait-serial': { pattern, timeout: '20ms' } });
const [OLD_OR_NEW, ANYTHING] = [finding('<[AB]>'), finding('<[^]+>')];
const SWEEP = { 'sweep-power-cuts': '20ms' };

let count = 0;
function scenario(steps: unknown[], keys = {}) {
  const name = `scenario-${count++}.yaml`;
  writeFileSync(path(name), JSON.stringify({ firmware: 'keeper.bin', board, ...keys, steps }, null, 1));
  return name;
}

describe('a sweep that finds a torn write', () => {
  const file = scenario([...STORING, SWEEP, OLD_OR_NEW]);
  const TORN = 'it tore the rewriting of sflash at 0x00000 to 0x00107, begun at 0x';

  it('fails, and saves a scenario that fails on the same clock with the same bytes', async () => {
    const { status, stdout } = await r3k(['test', file]);
    expect([status, stdout]).toEqual([1, expect.stringContaining(TORN)]);
    // Before the write, 16 seeds at each of 8 moments within it, after it, and at the end.
    expect(stdout).toContain('The sweep has 131 power cuts, around 1 write in 0.02 s');
    const again = await r3k(['test', file.replace('.yaml', '.cut.yaml')]);
    const factsIn = (text: string) => text.match(/(the power was cut|at [\d.]+ s of|last output).*/g);
    expect([again.status, factsIn(again.stdout)]).toEqual([1, factsIn(stdout)]);
    expect(factsIn(stdout)).toHaveLength(3);
  });

  it("gives that scenario the command's options", async () => {
    const bare = scenario([...STORING, SWEEP, OLD_OR_NEW], { firmware: undefined });
    await r3k(['test', bare, '--firmware', 'keeper.bin']);
    expect((await r3k(['test', bare.replace('.yaml', '.cut.yaml')])).stdout).toContain(TORN);
  });

  it("leaves a user's file of that name alone", async () => {
    const other = scenario([...STORING, SWEEP, OLD_OR_NEW]);
    const taken = other.replace('.yaml', '.cut.yaml');
    writeFileSync(path(taken), 'mine');
    expect((await r3k(['test', other])).stdout).toContain('another file has that name');
    expect(read(taken)).toBe('mine');
  });

  it('fails a run too', async () => {
    expect(await r3k(['run', file])).toMatchObject({ status: 1, stderr: expect.stringContaining(TORN) });
  });

  it('is what the debugger opens', async () => {
    expect((await r3k(['debug', file], 'continue\n')).stdout).toContain(TORN);
  });

  it('fails boot, and play', async () => {
    await expect(boot(path(file))).rejects.toThrow(TORN);
    const test = await boot(path('keeper.bin'), { board });
    expect(() => test.play([...STORING, SWEEP, OLD_OR_NEW])).toThrow(TORN);
  });
});

describe('a sweep', () => {
  it('takes the steps after it once for each cut', async () => {
    const test = await boot(path('keeper.bin'), { board });
    test.play([...STORING, SWEEP, ANYTHING]);
    const found = [...test.bytes].filter(
      (_, at) => test.bytes[at - 1] === 0x3c && test.bytes[at + 1] === 0x3e,
    );
    // Blank at first, and then: before the write, four times in its erase, erased, three times in its programming, after.
    expect([found.length, found[0], found[1], found[6], found[10], found.at(-1)]).toEqual([
      132, 0xff, 0x41, 0xff, 0x42, 0x42,
    ]);
    expect(found.slice(2, 10).map((byte, at) => byte & (at < 4 ? 0x41 : 0x42))).toEqual([
      0x41, 0x41, 0x41, 0x41, 0x42, 0x42, 0x42, 0x42,
    ]);
  });

  it('does not take output from before a cut for what comes after it', async () => {
    const test = await boot(path('keeper.bin'), { board });
    expect(() => test.play([{ delay: '5ms' }, { 'write-serial': 'A' }, SWEEP, finding('!')])).toThrow(
      'timed out',
    );
  });

  it('wants the texts of expect from each cut, and not from another', async () => {
    const { stdout } = await r3k([
      'test',
      scenario([...STORING, SWEEP, ANYTHING], { expect: '<A>', timeout: '1s' }),
    ]);
    expect(stdout).toMatch(/waiting for "<A>"[^]*The first that fails is number [2-6]\b/);
  });

  it('says when it samples', async () => {
    const steps = [...STORING, { 'sweep-power-cuts': { time: '20ms', cuts: 3 } }, ANYTHING];
    expect(await r3k(['test', scenario(steps)])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('a sample of 3 out of 11 power cuts'),
    });
  });

  it('says when its time ends within a write', async () => {
    const test = await boot(path(scenario([...STORING, { 'sweep-power-cuts': '4ms' }, ANYTHING])));
    expect(test.notices.join()).toContain('ends within a write');
  });

  it.each([
    [[{ delay: '5ms' }, SWEEP, ANYTHING], 'wrote to no flash, storage or EEPROM within 0.02 s'],
    [[finding('never'), SWEEP, ANYTHING], 'step 1, wait-serial'],
    [[...STORING, SWEEP], 'needs steps after it'],
    [[SWEEP, SWEEP, ANYTHING], 'can stand only once'],
    [[{ repeat: { times: 2, steps: [SWEEP] } }, ANYTHING], 'not in a repeat'],
    [[{ reset: { cause: 'pin', seed: 1 } }], 'only a cut of the power takes a seed'],
  ])('does not pass as %j', async (steps, message) => {
    await expect(boot(path(scenario(steps)))).rejects.toThrow(message);
  });

  it('has a thread mark the cuts that pass, up to the first that fails', async () => {
    const tally = Tally.create(131, true);
    const scenarioPath = path(scenario([...STORING, SWEEP, finding('<[\\x00-\\xfe]>')]));
    const job = { scenario: scenarioPath, options: { board }, image: path('keeper.bin'), tally: tally.cells };
    const worker = new Worker(R3K.replace('r3k.js', 'sweep-worker.js'), { workerData: job, execArgv: [] });
    await once(worker, 'exit');
    // The sixth finds the page erased.
    expect([0, 1, 5, 130].map((index) => tally.hasPassed(index))).toEqual([true, true, false, false]);
  });
});

it('gives a board that has lost its power a network that knows nothing of it', async () => {
  const test = await boot('test-roms/images/web-server.bin', { board: 'rcm3700' });
  const asking = [
    { 'write-tcp': { port: 80, data: 'GET /squares/3 HTTP/1.0\r\n\r\n' } },
    { 'wait-tcp': '3 9' },
  ];
  test.play([asking, { 'http-request': '/led/on' }, { reset: 'power' }, asking]);
  expect(test.machine.parts.DS1.get('on')).toBe(false);
});

it('reads the wear of a parallel flash in a step', async () => {
  const test = await boot(path('keeper.bin'), { board });
  const wear = (part: string, value: number) => ({
    'expect-reading': { 'part-id': part, reading: 'mostErases', value },
  });
  test.play([STORING, { 'wait-serial': '!' }, wear('sflash', 2)]);
  expect(() => test.play([wear('flash0', 1)])).toThrow("flash0's mostErases to be 1, but it is 0");
});

it('tells of wear with --stats', async () => {
  const { stderr } = await r3k([
    'run',
    scenario([...STORING, { delay: '1728s' }], { timeout: '2000s', watchdog: false }),
    '--stats',
  ]);
  // One erase in 864 s.
  expect(stderr).toContain(
    "sflash's most worn sector, at 0x00000, had 2 erases; at this rate its 100,000 last 2.7 years",
  );
});

it("cuts the power at the debugger's command", async () => {
  const file = scenario([...STORING, { delay: '5ms' }]);
  const { stdout } = await r3k(
    ['debug', file],
    'continue\nprint sflash.busy\nreset power 3\nprint sflash.busy\n',
  );
  expect(stdout.match(/busy = \w+/g)).toEqual(['busy = true', 'busy = false']);
});
