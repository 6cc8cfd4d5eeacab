import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { limitPatterns } from '../../../node/harness/time-limiter';
import { wantPattern } from './pattern-search';
import { bytesOf, isIn, showBytes, spelledOut, spellingsOf, wantData } from './search';
import { Stream } from './stream';

const RUNS = { seed: 3000, numRuns: 1500 };

/** The bytes that a wait reads: of output that is there already, or that comes one byte at a time. */
function readTo(wanted, data, isLive: boolean): number {
  const stream = new Stream();
  const add = () => bytesOf(data).forEach((byte) => stream.add(byte));
  let end = -1;
  if (!isLive) add();
  stream.await(
    wanted,
    () => (end = stream.cursor.read),
    (error) => {
      throw error;
    },
  );
  if (isLive) add();
  return end;
}

describe("a pattern, beside JavaScript's own matcher", () => {
  const patterns = (extras: string[]) =>
    fc.letrec((tie) => ({
      atom: fc.oneof(
        { depthSize: 'small' },
        fc.constantFrom('a', 'b', 'B', 'é', '.', '\\w', '\\s', '[^a]', '\\n', '[ab]'),
        // Never empty, since the two differ on how often an empty group goes round.
        fc.tuple(tie('atom'), tie('either')).map(([first, rest]) => `(${first}(?:${rest}))`),
      ),
      term: fc.oneof(
        fc
          .tuple(tie('atom'), fc.constantFrom('', '', '*', '+', '?', '*?', '+?', '{2}', '{1,3}', '{2,}'))
          .map((parts) => parts.join('')),
        fc.constantFrom('^', '$', '\\b', '\\B', ...extras),
      ),
      either: fc
        .array(fc.array(tie('term'), { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 2 })
        .map((ways) => ways.map((terms) => terms.join('')).join('|')),
    })).either;
  const cases = (extras: string[]) =>
    fc.tuple(
      fc
        .tuple(patterns(extras), fc.constantFrom('', 'm', 'i', 'ms', 'u'))
        .map(([source, flags]) => new RegExp(`(a?)(?:${source})`, flags)),
      fc.string({ unit: fc.constantFrom('a', 'b', ' ', '\n', 'é'), maxLength: 9 }),
    );
  const endIn = (pattern: RegExp, text: string) => {
    const match = pattern.exec(text);
    return match ? bytesOf(text.slice(0, match.index + match[0].length)).length : -1;
  };

  describe.each([
    ['plain', []],
    ['with look-arounds and back-references', ['(?=ab)', '(?!a)', '(?!$)', '(?<=a)', '(?<!b)', '\\1']],
  ])('%s', (_, extras) => {
    it('ends where that does in output that is there already', () => {
      fc.assert(
        fc.property(cases(extras), ([pattern, text]) => {
          expect(readTo(wantPattern(pattern), text, false)).toBe(endIn(pattern, text));
        }),
        RUNS,
      );
    });

    it('ends where that first does as the output grows', () => {
      fc.assert(
        fc.property(cases(extras), ([pattern, text]) => {
          const ends = Array.from({ length: text.length + 1 }, (_, length) =>
            endIn(pattern, text.slice(0, length)),
          );
          expect(readTo(wantPattern(pattern), text, true)).toBe(ends.find((end) => end >= 0) ?? -1);
        }),
        RUNS,
      );
    });
  });
});

describe('a pattern', () => {
  const CHATTER = 'temperature sensor reading is 21 degrees and all is well\n'.repeat(300);

  it('that would backtrack for years is found, or not', () => {
    const wanted = wantPattern(/(\w+\s?)+: done/m);
    expect(readTo(wanted, CHATTER, true)).toBe(-1);
    expect(readTo(wanted, `${CHATTER}! x: done`, true)).toBe(CHATTER.length + 9);
  });

  it('that needs backtracking and is hopeless fails by its name', () => {
    limitPatterns();
    expect(() => readTo(wantPattern(/(\w+\s?)+(?<=#)/), CHATTER, false)).toThrow(
      '/(\\w+\\s?)+(?<=#)/ takes too long',
    );
  });

  it.each([/^b/, /^(?=b)./])('takes no cut in long output for its start: %s', (pattern) => {
    expect(readTo(wantPattern(pattern), `a${'b'.repeat(5000)}`, true)).toBe(-1);
  });

  it('counts beyond what its graph holds', () => {
    expect(readTo(wantPattern(/<a{3000}>/), `<${'a'.repeat(2999)}><${'a'.repeat(3000)}>`, true)).toBe(
      3001 + 3002,
    );
  });

  it('sees bytes where it spells them, even if they would be UTF-8', () => {
    const pattern = wantPattern(/\xf1..\xf2/);
    expect(readTo(pattern, [0, 0xf1, 0xc3, 0xa9, 0xf2, 3], true)).toBe(5);
    expect(readTo(wantPattern(/a\xd2/), [0x61, 0xd2], true)).toBe(2);
    expect(readTo(wantPattern(/^.$/), 'é', true)).toBe(2);
  });
});

it('does not take one byte that is not UTF-8 for another', () => {
  expect(isIn(wantData('p\ufffdr'), Uint8Array.of(0x70, 0xe9, 0x72))).toBe(false);
});

it('finds what must not come in Latin-1 too', () => {
  const isFound = (text, bytes) => spellingsOf(text).some((wanted) => isIn(wanted, bytesOf(bytes)));
  expect([isFound('pé', 'pé'), isFound('pé', [0x70, 0xe9]), isFound('pé', [0x70, 0xf1])]).toEqual([
    true,
    true,
    false,
  ]);
});

it('needs a new byte for a match once a stream has aged', () => {
  const stream = new Stream();
  const add = (text) => bytesOf(text).forEach((byte) => stream.add(byte));
  for (const wanted of [wantData('ok'), wantPattern(/ok/), wantPattern(/(?<!x)ok/)]) {
    add('ok o');
    stream.age();
    let isFound = false;
    stream.await(wanted, () => (isFound = true), expect.unreachable);
    expect(isFound).toBe(false);
    add('k');
    expect([isFound, stream.unread.length]).toEqual([true, 0]);
  }
});

it('keeps the latest of endless output', () => {
  const stream = new Stream(256);
  for (let count = 0; count < 5000; count++) stream.add(count % 251);
  expect([...stream.slice(4800, 4802)]).toEqual([4800 % 251, 4801 % 251]);
  expect(stream.unread.length).toBeLessThanOrEqual(512);
});

it.each([
  ['hé\n', '"hé\\n"'],
  [[1, 0xd2, 2], '[01 D2 02]'],
  [[...bytesOf('perdid'), 0xe9, 10], '"perdid\ufffd\\n", which is not all UTF-8: [70 65 72 64 69 64 E9 0A]'],
  [[], 'none'],
])('shows %j as %s', (data, shown) => expect(showBytes(bytesOf(data), 'end')).toBe(shown));

it('spells out a byte that is not UTF-8', () => {
  expect(spelledOut(Uint8Array.of(0x61, 0xd2, 0x62, 0xc3, 0xa9))).toBe('a\\xD2bé');
});
