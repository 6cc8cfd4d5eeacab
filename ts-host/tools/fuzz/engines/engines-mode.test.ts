import { afterEach, expect, it, vi } from 'vitest';
import { BlockCache } from '../../../../translator/cache/block-cache';
import { PathWriter } from '../../../../translator/jit/path-writer';
import { caseOf, shrink } from '../cases';
import { bytesOf } from '../rows';
import { enginesMode } from './engines-mode';

afterEach(() => vi.restoreAllMocks());

const brief = (index) => ({ ...caseOf(enginesMode, 1, index), clocks: 150_000 });

function program(...bytes) {
  const lines = [
    { label: 'top', bytes: [] },
    ...bytes.map((each) => ({ bytes: each })),
    { bytes: bytesOf('JP mn'), to: { label: 'top' } },
  ];
  const tuning = { translateAfter: 0, hotAfter: 1, warmUpInstructions: 0 };
  const plain = {
    chip: '3000a',
    clocks: 10_000,
    tuning,
    actions: [],
    remaps: [],
    settings: [{ name: 'MB0CR', value: 0xc5 }],
  };
  return { ...brief(0), ...plain, routines: [{ address: 0x100, lines }] };
}

it('finds the three engines alike on random programs, most of which run compiled', async () => {
  const tally: Record<string, number> = {};
  for (let index = 0; index < 16; index++) expect(await enginesMode.check(brief(index), tally)).toBeNull();
  expect(tally.instructions).toBeGreaterThan(100_000);
  expect(tally.compiledInstructions).toBeGreaterThan(tally.instructions / 3);
}, 60_000);

it('shrinks a wrong clock count to the instruction that has it', async () => {
  const { end } = PathWriter.prototype;
  // Of these instructions, only MUL takes 12 clocks.
  vi.spyOn(PathWriter.prototype, 'end').mockImplementation(function (clocks) {
    end.call(this, clocks === 12 ? 11 : clocks);
  });
  const subject = program(...['INC A', 'ADD HL,DE', 'MUL', 'EXX', 'DEC HL'].map((text) => bytesOf(text)));
  expect(await enginesMode.check(subject, {})).toMatch(
    / on interpreter but .* on jit, at a stop on clock \d+/,
  );
  const listing = (await enginesMode.describe(await shrink(enginesMode, subject, 30))).filter((line) =>
    /^0x/.test(line),
  );
  expect(listing.map((line) => line.slice(24))).toEqual(['mul', 'jp 0x0100']);
}, 60_000);

it('notices a store into code that the cache has missed', async () => {
  const subject = program(bytesOf('LD A,n'), bytesOf('INC A'), bytesOf('LD (mn),A', 0x101));
  expect(await enginesMode.check(subject, {})).toBeNull();
  vi.spyOn(BlockCache.prototype, 'rewritten').mockImplementation(() => {});
  expect(await enginesMode.check(subject, {})).toMatch(/^af is .* on blocks/);
});
