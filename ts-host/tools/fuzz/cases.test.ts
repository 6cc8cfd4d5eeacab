import { describe, expect, it } from 'vitest';
import { caseOf, problemOf, shrink } from './cases';
import { decodeMode } from './decode/decode-mode';
import { enginesMode } from './engines/engines-mode';
import { filesMode } from './files/files-mode';
import { shorter } from './mode';

describe.each(Object.entries({ enginesMode, decodeMode, filesMode }))('a case of %s', (_, mode) => {
  it('depends on its seed and its number alone', () => {
    const first = caseOf(mode, 7, 1000);
    expect(caseOf(mode, 7, 1001)).not.toEqual(first);
    expect(caseOf(mode, 8, 1000)).not.toEqual(first);
    expect(caseOf(mode, 7, 1000)).toEqual(first);
  });

  it('can be saved as JSON and read again', () => {
    for (let index = 0; index < 20; index++) {
      const subject = caseOf(mode, 1, index);
      const saved = JSON.parse(JSON.stringify(subject));
      expect(saved).toEqual(subject);
      expect(mode.isCase(saved)).toBe(true);
    }
    expect(mode.isCase({})).toBe(false);
  });
});

describe('a failing case', () => {
  const mode = {
    check: async (list) => (list.includes(13) && list.includes(71) ? 'both' : null),
    simpler: shorter,
  } as never;
  const hundred = [...Array(100).keys()];

  it('shrinks to what makes it fail', async () => {
    expect(await shrink(mode, hundred, 10)).toEqual([13, 71]);
  });

  it('stays as it is when there is no time to shrink it', async () => {
    expect(await shrink(mode, hundred, -1)).toEqual(hundred);
  });

  it('may be one whose check throws', async () => {
    const throwing = { check: () => Promise.reject(new RangeError('out of bounds')) } as never;
    expect(await problemOf(throwing, null)).toContain('RangeError: out of bounds');
  });
});
