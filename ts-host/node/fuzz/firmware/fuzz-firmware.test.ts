import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { fuzzFirmware } from '../../../entries/fuzz';
import { createWorkspace, SEND, SERIAL_SET_UP } from '../../../test-rigs/command-rig';

const { path, read, r3k, firmware } = createWorkspace();

/** It echoes, and jumps into blank flash after the bytes 0xA7, 0x3C and 0x91 in a row. */
const FRAGILE =
  firmware(`${SERIAL_SET_UP} ld a,0xc5; ioi ld (0x16),a; ld a,0xa8; ioi ld (0x13),a; ld a,0x76; ioi ld (0x11),a; ld sp,0xe000
  next: call get; cp 0xa7; jr nz,next; call get; cp 0x3c; jr nz,next; call get; cp 0x91; jr nz,next; jp 0x4000
  get: ioi ld a,(SASR); rla; jr nc,get; ioi ld a,(SADR); ld b,a; ${SEND}; ret`);

let count = 0;
function scenario(step: string, after = "write-serial: '!?', wait-serial: { text: '!?', timeout: 50ms }") {
  const name = `scenario-${count++}.yaml`;
  writeFileSync(path(name), `firmware: ${FRAGILE}\nsteps: [delay: 1ms, fuzz-serial: { ${step} }, ${after}]`);
  return name;
}
const USUAL = scenario('examples: [hello], max-length: 16');
const ONE = ['--seed', '1', '--jobs', '1', '--runs', '400'];

describe('r3k fuzz firmware', () => {
  it('finds three bytes in a row, and saves a scenario with only those, which fails from any folder', async () => {
    mkdirSync(path('found'));
    const { status, stdout } = await r3k([
      'fuzz',
      'firmware',
      USUAL,
      ...ONE,
      '--save',
      'found/a.yaml',
      '--junit',
      'a.xml',
    ]);
    expect([status, stdout]).toEqual([1, expect.stringContaining('sent: [A7 3C 91]')]);
    expect(await r3k(['test', 'found/a.yaml'])).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('left the program'),
    });
    expect(read('a.xml')).toContain('<failure');
  });

  it("replaces no file of the user's", async () => {
    writeFileSync(path('mine.yaml'), 'mine');
    await r3k(['fuzz', 'firmware', USUAL, ...ONE, '--save', 'mine.yaml']);
    expect([read('mine.yaml'), read('mine-2.yaml')]).toEqual([
      'mine',
      expect.stringContaining('write-serial'),
    ]);
  });

  it('keeps the same corpus for one seed, and a later run takes it up', async () => {
    for (const corpus of ['one', 'two'])
      await fuzzFirmware(path(USUAL), { runs: 400, jobs: 1, corpus: path(corpus) });
    const files = readdirSync(path('one'));
    expect([files.length > 3, readdirSync(path('two'))]).toEqual([true, files]);
    writeFileSync(path('one/by-hand'), Uint8Array.of(0xa7, 0x3c, 0x91));
    const { failures } = await fuzzFirmware(path(USUAL), {
      runs: files.length + 2,
      jobs: 1,
      corpus: path('one'),
    });
    expect(failures.map(({ messages }) => messages)).toEqual([[Uint8Array.of(0xa7, 0x3c, 0x91)]]);
  });

  it('ends with 0 where no message can fail, on two threads', async () => {
    const short = scenario('examples: [a], max-length: 1, checksum: sum');
    expect(await r3k(['fuzz', 'firmware', short, '--jobs', '2', '--time', '2s'])).toMatchObject({
      status: 0,
      stderr: expect.not.stringContaining('thread'),
    });
  });

  it("appends what the library's function gives", async () => {
    const file = path(scenario('examples: [[1]], max-length: 1'));
    const { failures } = await fuzzFirmware(file, { runs: 200, checksum: () => [0x3c, 0x91] });
    expect(failures.map(({ messages }) => [...messages[0]])).toEqual([[0xa7, 0x3c, 0x91]]);
  });

  it.each([
    [[scenario('examples: [a]', 'wait-serial: { text: never, timeout: 1ms }')], 'No example passes'],
    [[FRAGILE], 'is no scenario'],
    [[], 'takes a scenario'],
    [[scenario('examples: []')], 'examples cannot be empty'],
    [[USUAL, '--save', 'nowhere/a.yaml'], 'nowhere'],
  ])('refuses %j', async (args, message) => {
    expect(await r3k(['fuzz', 'firmware', ...args])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
  });

  it('finds more of a web server by TCP than its example reaches', async () => {
    const image = JSON.stringify(resolve('test-roms/images/web-server.bin'));
    const steps = '[fuzz-tcp: { port: 80, examples: ["GET / HTTP/1.0\\r\\n\\r\\n"] }, http-request: /]';
    writeFileSync(path('web.yaml'), `{ firmware: ${image}, board: rcm3700, steps: ${steps} }`);
    const [one, many] = [
      await fuzzFirmware(path('web.yaml'), { runs: 1, jobs: 1 }),
      await fuzzFirmware(path('web.yaml'), { runs: 150, jobs: 1 }),
    ];
    expect(many.edges).toBeGreaterThan(one.edges + 10);
  });

  it('reaches a board by UDP', async () => {
    const image = JSON.stringify(resolve('test-roms/images/web-server.bin'));
    const edgesAt = async (port: number) => {
      const step = `fuzz-udp: { port: ${port}, examples: [[${Array(250).fill(2)}]] }`;
      writeFileSync(path('udp.yaml'), `{ firmware: ${image}, board: rcm3700, steps: [${step}] }`);
      return (await fuzzFirmware(path('udp.yaml'), { runs: 1, jobs: 1 })).edges;
    };
    // Its DHCP client looks into a datagram, and one for another port is dropped.
    expect(await edgesAt(68)).toBeGreaterThan(await edgesAt(9));
  });
});

it('sends the first example and its checksum outside the fuzzer', async () => {
  const file = scenario("examples: ['12', other], checksum: sum", "wait-serial: '12c'");
  expect((await r3k(['test', file])).status).toBe(0);
});
