import { expect, it } from 'vitest';
import { INSTRUCTIONS } from './table';
import { traitsOf } from './traits';

it('knows what each instruction does with a frame pointer', () => {
  const named = (role) =>
    INSTRUCTIONS.filter((row) => traitsOf(row).frame === role).map((row) => row.mnemonic);
  const framed = INSTRUCTIONS.map((row) => row.mnemonic).filter((name) => /\(IX\+d\)|SP,IX/.test(name));
  expect(named('uses')).toEqual(framed);
  expect(named('saves')).toEqual(['PUSH IX']);
  expect(named('restores')).toEqual(['POP IX']);
});
