import { expect, it } from 'vitest';
import { keep, out, runOnParts } from '../../test-rigs/parts-rig';

const KEYPAD = {
  type: 'keypad',
  name: 'keys',
  rows: ['PG0', 'PG1', 'PG2', 'PG3'],
  columns: ['PG4', 'PG5', 'PG6'],
};

/** Port G as each of those lines in turn is the only one driven, low. */
async function scan(lines: number[], keys: string) {
  const body = out('PGDR', 0) + lines.map((bit) => out('PGDDR', 1 << bit) + keep('PGDR')).join('');
  const { results } = await runOnParts([KEYPAD], body, {
    prepare: ({ parts }) => [...keys].forEach((key) => parts.keys.set(key, true)),
  });
  return results;
}

it('joins the row and the column of a key, whichever side scans', async () => {
  expect(await scan([0, 1, 2, 3], '')).toEqual([0xfe, 0xfd, 0xfb, 0xf7]);
  expect(await scan([0, 1, 2, 3], '6')).toEqual([0xfe, 0xbd, 0xfb, 0xf7]);
  expect(await scan([4, 5, 6], '*')).toEqual([0xe7, 0xdf, 0xbf]);
});

it('shows a ghost at the fourth corner of three keys', async () => {
  expect(await scan([1, 2], '124')).toEqual([0xcc, 0xfb]);
});
