import { crc32, inflateSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { keepOutside, out, outside, type PartsScenario, runOnParts } from '../../test-rigs/parts-rig';

const [LEFT, RIGHT] = [0xc000, 0xc004];
const run = (body: string, scenario?: PartsScenario, spcr = 0x8c) =>
  runOnParts(
    [{ type: 'lcd-keypad', name: 'panel', address: '0xC000' }],
    out('SPCR', spcr) + out('IB6CR', 0x78) + body,
    scenario,
  );
const draw = (half: number, page: number, column: number, ...bytes: number[]) =>
  outside(half, 0xaf, 0xb8 + page, column) + outside(half + 1, ...bytes);

async function darkDots(body: string) {
  const dots = (await run(body)).parts.panel.get('dots') as Uint8Array;
  return [...dots].flatMap((dark, at) => (dark ? [`${at % 122},${Math.floor(at / 122)}`] : []));
}

it('draws a byte as a column with bit 0 on top, on two halves of 61 columns', async () => {
  expect(await darkDots(draw(LEFT, 1, 5, 0x01, 0x80) + draw(RIGHT, 3, 60, 0x80))).toEqual([
    '5,8',
    '6,15',
    '121,31',
  ]);
});

it('scrolls to a top line, and goes blank', async () => {
  expect(await darkDots(draw(LEFT, 0, 0, 0x11) + outside(LEFT, 0xc2))).toEqual(['0,2', '0,30']);
  expect(await darkDots(draw(LEFT, 0, 0, 0x11) + outside(LEFT, 0xae))).toEqual([]);
});

it('reads its memory after a dummy read', async () => {
  const { results } = await run(
    draw(LEFT, 2, 9, 0x12, 0x34) + outside(LEFT, 9) + keepOutside(LEFT + 3).repeat(3),
  );
  expect(results.slice(1)).toEqual([0x12, 0x34]);
});

it('reads a pressed key as low', async () => {
  const { results } = await run(keepOutside(0xc00a), {
    prepare: ({ parts }) => ['up', 'enter'].forEach((key) => parts.panel.set(key, true)),
  });
  expect(results[0] & 0x7f).toBe(0b0111101);
});

it('lights its LEDs and backlight once they are enabled', async () => {
  const lit = async (body: string) => {
    const { panel } = (await run(body + outside(0xc00b, 0x82))).parts;
    return panel.readings.filter((name) => panel.get(name) === true);
  };
  expect(await lit('')).toEqual([]);
  expect(await lit(outside(0xc008, 0))).toEqual(['backlight', 'led2']);
});

it('explains that the auxiliary bus is off', async () => {
  expect((await run(draw(LEFT, 0, 0, 1), {}, 0x84)).notices).toEqual(['lcd-auxiliary-bus']);
});

it('gives a PNG that zlib can check and unpack', async () => {
  const png = Buffer.from((await run(draw(LEFT, 0, 9, 0x02))).parts.panel.get('png') as Uint8Array);
  const chunks: Record<string, Buffer> = {};
  for (let at = 8; at < png.length; at += 12 + png.readUInt32BE(at)) {
    const end = at + 8 + png.readUInt32BE(at);
    expect(png.readUInt32BE(end)).toBe(crc32(png.subarray(at + 4, end)));
    chunks[png.toString('latin1', at + 4, at + 8)] = png.subarray(at + 8, end);
  }
  expect([png.toString('latin1', 0, 8), ...Object.keys(chunks)]).toEqual([
    '\x89PNG\r\n\x1a\n',
    'IHDR',
    'PLTE',
    'IDAT',
    'IEND',
  ]);
  expect([...chunks.IHDR]).toEqual([0, 0, 0, 122, 0, 0, 0, 32, 1, 3, 0, 0, 0]);
  // A row is a filter byte and 16 bytes of dots.
  const rows = Buffer.alloc(32 * 17);
  rows[17 + 2] = 0x40;
  expect(inflateSync(chunks.IDAT)).toEqual(rows);
});
