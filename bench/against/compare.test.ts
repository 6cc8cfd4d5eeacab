import { expect, it } from 'vitest';
import { comparisonRow } from './compare';
import { inPairs } from './pairs';

it('lets each side go first in turn, and keeps their timings apart', async () => {
  const order = [];
  const pairs = await inPairs(4, [3, 1], async (seconds) => (order.push(seconds), { seconds, result: '' }));
  expect(order).toEqual([3, 1, 1, 3, 3, 1, 1, 3]);
  expect(comparisonRow('work', pairs)).toMatchObject({ 'speed-up': 3, 'old seconds': 12, seconds: 4 });
});

it('gives no figure for sides whose results differ', async () => {
  const pairs = inPairs(1, ['42', '41'], async (result) => ({ seconds: 1, result }));
  await expect(pairs).rejects.toThrow('The results differ:\n42\n41');
});
