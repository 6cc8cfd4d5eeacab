import { afterEach, expect, it, vi } from 'vitest';
import { caseOf, problemOf } from '../cases';
import { filesMode } from './files-mode';
import { FORMATS } from './formats';

afterEach(() => vi.restoreAllMocks());

it.each(Object.keys(FORMATS))('starts from a sound %s file', async (format) => {
  const tally = {};
  expect(await filesMode.check({ format, edits: [], mendsChecksums: true } as never, tally)).toBeNull();
  expect(tally).toEqual({ [`loaded ${format}`]: 1 });
});

it('has damaged files either loaded or refused clearly', async () => {
  const tally = {};
  for (let index = 0; index < 60; index++)
    expect(await filesMode.check(caseOf(filesMode, 1, index), tally)).toBeNull();
  expect(Object.keys(tally).join()).toMatch(/loaded.*refused|refused.*loaded/);
}, 30_000);

it("takes any error but an InputError for a parser's failure", async () => {
  vi.spyOn(FORMATS.noi, 'load').mockRejectedValue(new TypeError('no such field'));
  expect(await problemOf(filesMode, { format: 'noi', edits: [], mendsChecksums: false })).toContain(
    'TypeError',
  );
});
