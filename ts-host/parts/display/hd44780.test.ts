import { describe, expect, it } from 'vitest';
import { keep, keepOutside, out, outside, pause, runOnParts } from '../../test-rigs/parts-rig';

const codes = (text: string) => [...text].map((each) => each.charCodeAt(0));

describe('in external I/O', () => {
  const command = (...bytes: number[]) =>
    bytes.map((byte) => outside(0x2000, byte) + pause(byte < 4 ? 1520 : 37)).join('');
  const data = (...bytes: number[]) => bytes.map((byte) => outside(0x2001, byte) + pause(37)).join('');
  const print = (text: string) => data(...codes(text));
  const run = (body: string, size = {}) =>
    runOnParts(
      [{ type: 'hd44780', name: 'lcd', address: 0x2000, ...size }],
      out('IB1CR', 0x88) + command(0x38, 0x0c) + body,
    );

  it('has the rows of a 20 by 4 display at 00, 40, 14 and 54', async () => {
    const body = [0x00, 0x40, 0x14, 0x54].map((at, row) => command(0x80 | at) + print(`row ${row}`)).join('');
    const { parts, notices } = await run(body, { columns: 20, rows: 4 });
    expect([parts.lcd.get('text'), notices]).toEqual(['row 0\nrow 1\nrow 2\nrow 3', []]);
  });

  it.each([
    ['clears', print('old') + command(1) + print('n'), 'n\n'],
    ['goes home', print('old') + command(2) + print('n'), 'nld\n'],
    ['shifts left', print('abc') + command(0x18), 'bc\n'],
    ['writes leftward', command(0x82, 0x04) + print('abc'), 'cba\n'],
    ['runs on from 27 to 40', command(0xa7) + print('ab'), '\nb'],
    ['goes blank', print('abc') + command(0x08), '\n'],
    ['has the A00 characters', data(0x5c, 0x7e, 0xb1, 0xdf, 0xf4, 0xff), '¥→ｱ°Ω█\n'],
  ])('%s', async (_, body, text) => {
    expect((await run(body)).parts.lcd.get('text')).toBe(text);
  });

  it('gives its busy flag, its address and its text', async () => {
    const body = outside(0x2001, 0x41) + keepOutside(0x2000) + pause(37) + keepOutside(0x2000);
    expect((await run(body + command(0x80) + keepOutside(0x2001))).results).toEqual([0x81, 0x01, 0x41]);
  });

  it('explains a write while it is busy', async () => {
    expect((await run(outside(0x2001, 0x41, 0x42))).notices).toEqual(['hd44780-busy']);
  });

  it('draws a character that firmware defines, and one of its own', async () => {
    const { parts } = await run(command(0x48) + data(0x10, 0x01) + command(0x80) + data(1) + print('T'), {
      columns: 2,
      rows: 1,
    });
    const dots = (parts.lcd.get('dots') as Uint8Array).join('');
    expect(dots.match(/.{11}/g)?.slice(0, 3)).toEqual(['10000011111', '00001000100', '00000000100']);
  });
});

it('starts up, writes and reads over four data lines', async () => {
  const [RS, RW, E] = [1, 2, 4];
  const nibble = (lines: number) => out('PGDR', lines) + out('PGDR', lines | E) + out('PGDR', lines);
  const byte = (rs: number) => (value: number) =>
    nibble((value & 0xf0) | rs) + nibble(((value & 15) << 4) | rs) + pause(37);
  const readNibble = out('PGDR', RW) + out('PGDR', RW | E) + keep('PGDR') + out('PGDR', RW);
  const body = [
    out('PGDR', 0) + out('PGDDR', 0xf7),
    ...[0x30, 0x30, 0x30, 0x20].map((lines) => nibble(lines) + pause(100)),
    ...[0x28, 0x0c, 0xc1].map(byte(0)),
    ...codes('Hi').map(byte(RS)),
    out('PGDDR', 7) + readNibble + readNibble,
  ];
  const { parts, results } = await runOnParts(
    [
      {
        type: 'hd44780',
        name: 'lcd',
        rs: 'PG0',
        rw: 'PG1',
        enable: 'PG2',
        data: ['PG4', 'PG5', 'PG6', 'PG7'],
      },
    ],
    body.join(''),
  );
  expect([parts.lcd.get('text'), results.map((port) => port >> 4)]).toEqual(['\n Hi', [4, 3]]);
});
