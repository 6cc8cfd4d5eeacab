import { expect, it } from 'vitest';
import { INSTRUCTIONS } from '../../../../translator/instructions/table';
import { caseOf } from '../cases';
import { decodeMode } from './decode-mode';

it('reaches every row of the table in the first seven steps of its walk', async () => {
  const tally = {};
  for (let index = 0; index < 7; index++)
    expect(await decodeMode.check(caseOf(decodeMode, 1, index), tally)).toBeNull();
  expect(INSTRUCTIONS.filter((_, index) => !tally[`reached ${index}`])).toEqual([]);
}, 30_000);

it('finds nothing wrong with random bytes', async () => {
  expect(await decodeMode.check(caseOf(decodeMode, 1, 1000), {})).toBeNull();
});

it('notices a row whose clocks are not those that the interpreter takes', async () => {
  const row = INSTRUCTIONS.find(({ mnemonic }) => mnemonic === 'MUL') as { clocks: number };
  row.clocks++;
  const problem = await decodeMode.check({ chip: '3000', address: 0, walks: false, samples: [[0xf7]] }, {});
  row.clocks--;
  expect(problem).toBe('F7: the interpreter takes 13 clocks, and the decoder says 14');
});
