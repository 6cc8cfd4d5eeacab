import { describe, expect, it } from 'vitest';
import { CHART } from '../../ts-host/test-rigs/opcode-chart';
import { INSTRUCTIONS } from './table';

const sorted = (rows) =>
  rows
    .map(({ encoding, mnemonic, clocks, privileged, only3000A }) =>
      [encoding.join(' '), mnemonic, clocks, Boolean(privileged), Boolean(only3000A)].join(' | '),
    )
    .sort();

describe('the instruction table', () => {
  it('has every opcode with its encoding, clocks, privilege and revision, and no other', () => {
    expect(sorted(INSTRUCTIONS)).toEqual(sorted(CHART));
  });
});
