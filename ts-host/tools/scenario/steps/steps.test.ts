import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { DEBUGGEE_PATH } from '../../../../test-roms/debug/debuggee';
import { assemble } from '../../../../translator/assembler/assemble';
import { boot } from '../../../entries/testing';
import { ENGINE_NAMES } from '../../../machine/run/engines';
import { SERIAL_SET_UP } from '../../../test-rigs/command-rig';

const CRYSTAL_HZ = 22_118_400;
const BOARD = {
  crystalHz: CRYSTAL_HZ,
  memories: [
    { kind: 'flash', sizeKB: 512, select: 0 },
    { kind: 'ram', sizeKB: 512, select: 1 },
  ],
  parts: [
    { type: 'button', name: 'S1', pin: 'PB2' },
    { type: 'keypad', name: 'pad', rows: ['PG0', 'PG1', 'PG2', 'PG3'], columns: ['PG4', 'PG5', 'PG6'] },
    { type: 'latch', name: 'out', address: 0x2000 },
  ],
};
const start = (source: string, options = {}) =>
  boot(assemble(`${SERIAL_SET_UP} ${source}`).bytes, { board: BOARD, watchdog: false, ...options });

describe('tap', () => {
  it('holds a button down, lets it go, and waits', async () => {
    const board = await start('jr .');
    const edges = [];
    board.machine.pins.PB2.onChange((level) => edges.push([level, Math.round(1000 * board.machine.seconds)]));
    board.play([
      { tap: 'S1' },
      { repeat: { times: 2, steps: [{ tap: { 'part-id': 's1', hold: '5ms', pause: '1ms' } }] } },
    ]);
    expect(edges.join(' ')).toBe('false,0 true,100 false,200 true,205 false,206 true,211');
  });

  it.each([['1#1'], ['1 # 1'], [[1, '#', 1]]])('takes the keys %j in turn', async (keys) => {
    const board = await start('jr .');
    const { pad } = board.machine.parts;
    const seen = [];
    for (let at = 0; at < 6; at++)
      board.machine.schedule(0.05 + 0.1 * at, () =>
        seen.push(pad.readings.filter((key) => pad.get(key)).join('')),
      );
    board.play([{ tap: { 'part-id': 'pad', keys } }]);
    expect(seen).toEqual(['1', '', '#', '', '1', '']);
  });
});

it.each([
  [{ tap: 'pad' }, 'step 2: pad is no button, so tap needs "keys"'],
  [{ tap: { 'part-id': 'pad', keys: '1A' } }, 'pad has no key "A"'],
  [{ repeat: { times: 2, steps: [{ delay: '1s' }, { tap: 'S9' }] } }, 'step 2.2: the board has no part "S9"'],
  [
    { 'expect-reading': { 'part-id': 'out', reading: 'value', mask: 0x0f, value: 0x10 } },
    'bits that the mask 0x0F leaves out',
  ],
  [{ 'expect-reading': { 'part-id': 'S1', reading: 'pressed', mask: 1, value: 1 } }, 'mask 1 cannot apply'],
  [
    { 'wait-pin': { pin: 'PB2', value: 0, timeout: '1s', 'at-least': '2s' } },
    'at-least is longer than timeout',
  ],
  [{ 'wait-serial': 'a', timeout: '1s' }, 'timeout goes inside its step'],
  [{ 'wait-tcp': 'a' }, 'needs "port" or "listen"'],
])('refuses %j before anything runs', async (step, message) => {
  const board = await start('jr .');
  expect(() => board.play([{ delay: '1ms' }, step])).toThrow(message);
  expect(board.machine.cycles).toBe(0);
});

it("takes Wokwi's names", async () => {
  const board = await start('jr .');
  const pin = (value) => [{ 'expect-pin': { 'part-id': 'mcu', name: 'PB2', value } }];
  board.play([{ 'set-control': { 'part-id': 'S1', name: 'pressed', value: '1' } }, pin(0)]);
  expect(() => board.play(pin(1))).toThrow('PB2 is low, not high');
});

it('says in which round a repeated step failed', async () => {
  const board = await start('jr .');
  const steps = [{ delay: '1s' }];
  expect(() => board.play([[{ repeat: { times: 5, steps } }]], { seconds: 2.5 })).toThrow(
    'step 1.1.1, delay, round 3 of 5: reached',
  );
});

it('compares the bits of a reading that a mask leaves', async () => {
  const board = await start('ld a,0x08; ioi ld (0x81),a; ld a,0xa5; ioe ld (0x2000),a; jr .');
  const masked = (mask, value) => ({ 'part-id': 'out', reading: 'value', mask, value });
  board.play([{ 'wait-reading': masked('0xF0', 0xa0) }, { 'expect-reading': masked(0x0f, 5) }]);
  expect(() => board.play([{ 'expect-reading': masked(0x06, 2) }])).toThrow(
    "out's value & 0x06 to be 0x02, but it is 0x04",
  );
});

describe('at-least', () => {
  const timing = async (microseconds: number) => {
    const board = await start('loop: mul; jr loop');
    const { machine } = board;
    machine.schedule(0.001, () => machine.pins.PB3.drive(false));
    machine.schedule(0.006, () => machine.pins.PB3.drive(true));
    const wait = (value, more = {}) => ({ 'wait-pin': { pin: 'PB3', value, ...more } });
    board.play([wait('low'), wait('high', { 'at-least': `${microseconds}us` })]);
  };

  it('times a pulse from edge to edge', async () => {
    await expect(timing(4999.97)).resolves.toBeUndefined();
    await expect(timing(5000.1)).rejects.toThrow(
      /PB3 to go high took 0.00(5|4999\d*) s, and should take at least 0.0050001 s/,
    );
  });
});

describe('an expression', () => {
  it('holds over variables, and a failure gives their values', async () => {
    const board = await boot(DEBUGGEE_PATH);
    board.play([
      { 'wait-expression': 'ticks == 2' },
      { 'expect-expression': 'grid[1][2] == -6 && greeting[0] == 104' },
    ]);
    expect(board.output).toMatch(/sum \d+\n?$/);
    expect(() => board.play([{ 'expect-expression': 'ticks + ratio > 9' }])).toThrow(
      'but ticks is 2 and ratio is 1.5',
    );
    expect(() => board.play([{ 'wait-expression': { expression: 'balance > 0', timeout: '50ms' } }])).toThrow(
      'timed out after 0.05 s, waiting for balance > 0, but balance is -100000',
    );
  });

  it('does not hold before main, where a variable is erased flash or has no value yet', async () => {
    const board = await boot(DEBUGGEE_PATH, { maxTime: 0.1 });
    expect(() => board.play([{ 'expect-expression': 'ticks > 100' }])).toThrow('has not reached main');
    expect(() => board.play([{ 'wait-expression': 'ticks > 100 || balance == 0' }])).toThrow(
      'reached the limit',
    );
  });

  it.each([
    ['result == 0', 'named "result"'],
    ['a == 0', "The CPU's register is $a"],
    ['1 == 1', 'always the same'],
    ['grid', 'always the same'],
    ['ticks = 1', 'Compare with =='],
  ])('is refused as %s', async (text, message) => {
    const board = await boot(DEBUGGEE_PATH);
    expect(() => board.play([{ 'expect-expression': text }])).toThrow(message);
  });

  it('needs a type that the symbols do not give', async () => {
    const board = await boot(DEBUGGEE_PATH, { symbols: DEBUGGEE_PATH.replace('.ihx', '.map') });
    expect(() => board.play([{ 'wait-expression': 'ticks > 1 && $sp' }])).toThrow('as in *(int *)&ticks');
    board.play([{ 'wait-expression': '*(char *)&ticks == 3' }]);
    expect(board.output).not.toContain('ticks');
  });

  it('is refused with symbols of another build', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'r3k-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    writeFileSync(join(folder, 'a.bin'), assemble('jr .').bytes);
    const board = await boot(join(folder, 'a.bin'), { symbols: DEBUGGEE_PATH.replace('.ihx', '.cdb') });
    expect(() => board.play([{ 'wait-expression': 'ticks == 0' }])).toThrow('symbols that can be trusted');
  });

  describe.each(ENGINE_NAMES)('on %s', (engine) => {
    /** Counts up from 1 in the word at 0xB000, the low byte first. */
    const counting = (pause: string) =>
      start(
        `ld a,0xc5; ioi ld (0x16),a; ld a,0xa8; ioi ld (0x13),a; ld a,0x76; ioi ld (0x11),a; ld hl,0xb000; inc (hl); ld c,1
         loop: ${pause} ld hl,0xb000; inc (hl); jr nz,loop; inc hl; inc (hl); jr loop`,
        { engine },
      );
    const waiting = (test: string) => ({ 'wait-expression': `$c == 1 && *(unsigned *)0xb000 ${test}` });

    it.each(['', 'ld b,40; djnz .;'])(
      'sees every value of a counter, and no half-written one: %j',
      async (pause) => {
        const board = await counting(pause);
        board.play([{ delay: '100us' }, waiting('== 20000')]);
        const [low, high] = board.machine.memory.read(0xb000, 2);
        expect(low + 256 * high).toBe(20000);
        // On its way from 20,223 to 20,224 it holds 19,968.
        expect(() =>
          board.play([waiting('< 20000')], { seconds: (5000 / CRYSTAL_HZ) * (pause ? 100 : 10) }),
        ).toThrow('reached the limit');
      },
    );

    const WORD = '*(unsigned *)0xb000';
    const storing = async (code: string) => {
      const board = await start(
        `ld a,0xc5; ioi ld (0x16),a; ld a,0xa8; ioi ld (0x13),a; ld a,0x76; ioi ld (0x11),a; ld sp,0xc000
         ld hl,0; ld (0xb000),hl; ld (0xb002),hl; ld b,0; djnz .; ld b,0; djnz .; ${code}; jr .`,
        { engine, ramFill: 0xff },
      );
      board.play([{ delay: '300us' }]);
      return board;
    };

    it.each([
      'ld hl,1; ld (0xb000),hl',
      'ld hl,0xb000; ld (hl),1; inc hl; push af; pop af; ld (hl),0',
      'ld hl,0xb000; set 0,(hl)',
    ])('stops before the next variable is written: %s', async (store) => {
      const board = await storing(`${store}; ld a,42; ld (0xb002),a`);
      board.play([{ 'wait-expression': `${WORD} == 1` }, { 'expect-expression': '*(char *)0xb002 == 0' }]);
      expect(board.machine.memory.read(0xb000, 3)).toEqual(Uint8Array.of(1, 0, 0));
    });

    it('takes stores of single bytes in two functions for two', async () => {
      const board = await storing(
        'call low; call high; jr .; low: ld hl,0xb000; set 0,(hl); ret; high: ld hl,0xb001; set 0,(hl); ret',
      );
      board.play([{ 'wait-expression': `${WORD} == 1` }, { 'wait-expression': `${WORD} == 0x101` }]);
      expect(board.machine.memory.read(0xb000, 2)).toEqual(Uint8Array.of(1, 1));
    });

    it.each(['ld b,2; loop: ld a,(hl); ld (de),a; inc hl; inc de; djnz loop', 'ld bc,2; ldir'])(
      'takes a copy for one store: %s',
      async (copy) => {
        const board = await storing(`ld hl,0x0305; ld (0xb002),hl; ld hl,0xb002; ld de,0xb000; ${copy}`);
        board.play([{ 'wait-expression': `${WORD} == 5 || ${WORD} == 0x305` }]);
        expect(board.machine.memory.read(0xb000, 2)).toEqual(Uint8Array.of(5, 3));
      },
    );

    it('follows a pointer that has just changed', async () => {
      const board = await storing('ld hl,0xb002; ld (0xb000),hl; ld (hl),7; ld (hl),0');
      board.play([{ 'wait-expression': `${WORD} == 0xb002 && *(char *)${WORD} == 7` }]);
      expect(board.machine.memory.read(0xb002, 1)).toEqual(Uint8Array.of(7));
    });
  });
});

describe('TCP and UDP', () => {
  const server = () => boot('test-roms/images/web-server.bin', { board: 'rcm3700' });
  const request = (path: string) => ({ 'write-tcp': { port: 80, data: `GET ${path} HTTP/1.0\r\n\r\n` } });

  it('talk in text and bytes, on one connection after another', async () => {
    const board = await server();
    board.play([
      request('/squares/3'),
      { 'wait-tcp': { pattern: /^HTTP\/1.\d 200/ } },
      { 'wait-tcp': [0x33, 0x20, 0x39] },
      { 'wait-tcp': { closed: true } },
      { 'close-tcp': 80 },
      request('/led/on'),
      { 'wait-tcp': ' 200 ' },
    ]);
    expect(board.machine.pins.PF6.level).toBe(false);
  });

  it.each([
    [
      [request('/squares/2'), { 'wait-tcp': '3 9' }],
      /the board has closed the connection, while .* "3 9" on TCP port 80, which has sent .*2 4\\n"/,
    ],
    [[request('/'), { 'wait-tcp': { closed: true } }, { 'write-tcp': 'more' }], 'nothing can be written'],
    [[{ 'write-tcp': { port: 81, data: 'a' } }], 'port 81'],
    [[{ 'write-udp': { listen: 9, data: 'a' } }], 'has sent no datagram'],
    [
      [{ 'write-udp': { port: 9, data: 'a' } }, { 'wait-udp': { text: 'a', timeout: '1s' } }],
      'on UDP port 9; none came',
    ],
  ])('fail: %#', async (steps, message) => {
    const board = await server();
    expect(() => board.play(steps)).toThrow(message);
  });

  it('tell of a last datagram that had no time to arrive', async () => {
    const steps = 'steps: [delay: 1ms, write-udp: { port: 9, data: a }]';
    const folder = mkdtempSync(join(tmpdir(), 'r3k-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const firmware = JSON.stringify(resolve('test-roms/images/web-server.bin'));
    writeFileSync(join(folder, 'a.yaml'), `{ firmware: ${firmware}, board: rcm3700, ${steps} }`);
    expect((await boot(join(folder, 'a.yaml'))).notices.join()).toContain('its last TCP or UDP data');
  });

  it("hear the firmware's own datagrams, and answer them", async () => {
    const board = await server();
    const arrived = [];
    board.machine.ethernet!.onArrival((frame) =>
      arrived.push([...frame.subarray(34, 38), ...frame.subarray(42, 45)]),
    );
    // DHCP's magic cookie, and the option that says DISCOVER.
    const discover = [0x63, 0x82, 0x53, 0x63, 53, 1, 1];
    board.play([
      { 'wait-udp': { listen: 67, bytes: discover } },
      { 'write-udp': [7, 8, 9] },
      { delay: '10ms' },
    ]);
    expect(arrived).toContainEqual([0, 67, 0, 68, 7, 8, 9]);
  });
});
