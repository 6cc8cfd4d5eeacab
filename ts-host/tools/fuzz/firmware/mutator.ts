// Makes new cases out of old ones. A message is text here, one character for each byte, which makes it easy to cut.
import { noiseFrom } from '../../../common/noise';
import { answersTo, character, spliced } from './answers';
import type { Comparison } from './keywords';

/** The messages of one case, without their checksums. */
export type Case = readonly string[];

const MOST_MESSAGES = 6;
const TELLING_BYTES = [0, 1, 2, 4, 8, 10, 13, 16, 32, 37, 64, 100, 0x7f, 0x80, 0xfe, 0xff];
const TELLING_NUMBERS = [
  '0',
  '1',
  '-1',
  '9',
  '16',
  '33',
  '99',
  '127',
  '128',
  '255',
  '256',
  '999',
  '32767',
  '32768',
  '65535',
  '65536',
  '4294967295',
];
const WORD = /[^\s=&,;?]+/g;

export class Mutator {
  /** Those that the firmware has been seen to compare with, and all of its image's. */
  readonly words = { compared: [] as string[], stored: [] as string[] };
  private readonly noise: () => number;
  /** The line end that all examples have. Without it the firmware would never look at a message. */
  private readonly ending: string;

  constructor(
    seed: number,
    examples: readonly string[],
    private readonly longest: number,
  ) {
    this.noise = noiseFrom(seed);
    this.ending =
      ['\r\n\r\n', '\r\n', '\n', '\r'].find((end) => examples.every((each) => each.endsWith(end))) ?? '';
  }

  below(count: number): number {
    return Math.floor((this.noise() / 2 ** 32) * count);
  }

  pick<T>(choices: ArrayLike<T>): T {
    return choices[this.below(choices.length)];
  }

  /** `other` is another case to take pieces from. */
  mutate(messages: Case, other: Case): Case {
    const changed = [...messages];
    const reshapes = this.below(6) === 0;
    if (reshapes) {
      const at = this.below(changed.length + 1);
      if (changed.length > 1 && this.below(3) === 0) changed.splice(this.below(changed.length), 1);
      else changed.splice(at, 0, ...this.pick([other, [this.pick(other)], [this.pick(messages)]]));
      changed.splice(0, changed.length - MOST_MESSAGES);
    }
    for (let edits = reshapes ? this.below(2) : 1 << this.below(this.below(4) + 1); edits > 0; edits--) {
      const at = this.below(2) ? changed.length - 1 : this.below(changed.length);
      changed[at] = this.edited(changed[at], (body) => this.change(body, this.bodyOf(this.pick(other))));
    }
    return changed;
  }

  /** The cases that would answer what the firmware compared this one with. */
  answering(messages: Case, comparisons: readonly Comparison[], words: readonly string[]): Case[] {
    return messages.flatMap((message, index) => {
      const body = this.bodyOf(message);
      const bodies = [
        ...words.flatMap((word) =>
          this.placesOfWords(body).map(([at, length]) => spliced(body, at, length, word)),
        ),
        ...comparisons.flatMap((comparison) => answersTo(body, comparison, this.ending)),
      ];
      return [...new Set(bodies)]
        .filter((each) => each !== body)
        .map((each) =>
          messages.with(
            index,
            this.edited(message, () => each),
          ),
        );
    });
  }

  /** Makes each word of the last message long, and then as long as it can be. */
  stretching(messages: Case): Case[] {
    const [message, last] = [messages.at(-1)!, messages.length - 1];
    const body = this.bodyOf(message);
    return this.placesOfWords(body).flatMap(([at, length]) =>
      [24, 48, this.longest - message.length].map((count) =>
        messages.with(
          last,
          this.edited(message, () => spliced(body, at, length, 'A'.repeat(Math.max(count, 0)))),
        ),
      ),
    );
  }

  /** Puts words of the image where the firmware looked for their first letter. */
  completing(messages: Case, comparisons: readonly Comparison[]): Case[] {
    const [message, last] = [messages.at(-1)!, messages.length - 1];
    const body = this.bodyOf(message);
    const pairs = comparisons.flatMap(({ width, left, right }) =>
      width === 1
        ? [
            [left, right],
            [right, left],
          ]
        : [],
    );
    const bodies = this.placesOfWords(body).flatMap(([at, length]) => {
      const found = body.charCodeAt(at) || 0;
      const initials = new Set(pairs.flatMap(([one, other]) => (one === found ? other : [])));
      return this.words.stored
        .filter((word) => initials.has(word.charCodeAt(0)))
        .map((word) => spliced(body, at, length, word));
    });
    return [...new Set(bodies)].map((each) =>
      messages.with(
        last,
        this.edited(message, () => each),
      ),
    );
  }

  /** Shorter and plainer cases, the boldest first. */
  *simplerThan(messages: Case): Generator<Case> {
    if (messages.length > 1) for (const index of messages.keys()) yield messages.toSpliced(index, 1);
    for (const [index, message] of messages.entries()) {
      const { length } = this.bodyOf(message);
      for (let size = 2 ** Math.floor(Math.log2(length)); size >= 1 && size * 32 >= length; size /= 2)
        for (let at = length - size; at >= 0; at -= size) {
          const shorter = spliced(message, at, size);
          if (shorter !== '') yield messages.with(index, shorter);
        }
    }
  }

  private bodyOf(message: string): string {
    return message.endsWith(this.ending) ? message.slice(0, message.length - this.ending.length) : message;
  }

  private edited(message: string, edit: (body: string) => string): string {
    return edit(this.bodyOf(message)).slice(0, this.longest - this.ending.length) + this.ending || message;
  }

  private placesOfWords(body: string): [at: number, length: number][] {
    const places = Array.from(body.matchAll(WORD), ({ index, 0: word }): [number, number] => [
      index,
      word.length,
    ]);
    return [...places.slice(0, 4), [0, body.length], [body.length, 0]];
  }

  private word(): string {
    const { compared, stored } = this.words;
    const from = compared.length > 0 && this.below(3) > 0 ? compared : stored;
    return from.length > 0 ? this.pick(from) : this.pick(TELLING_NUMBERS);
  }

  private change(body: string, other: string): string {
    const [at, gap] = [this.below(body.length), this.below(body.length + 1)];
    const span = (most: number): number => 1 + this.below(Math.min(most, 1 << this.below(9)));
    const code = body.charCodeAt(at) || 0;
    const filler = (): string =>
      this.pick(['A', character(code), character(this.noise())]).repeat(span(this.longest));
    const inWord = (make: () => string): string => {
      const [start, length] = this.pick(this.placesOfWords(body));
      return spliced(
        body,
        start,
        length,
        (length === 0 && start > 0 ? this.pick([' ', ' ', '']) : '') + make(),
      );
    };
    switch (this.below(15)) {
      case 0:
        return spliced(body, at, 1, character(code ^ (1 << this.below(8))));
      case 1:
        return spliced(body, at, 1, character(this.noise()));
      case 2:
        return spliced(body, at, 1, character(this.pick(TELLING_BYTES)));
      case 3:
        return spliced(body, at, 1, character(code + this.below(33) - 16));
      case 4:
        return spliced(body, at, span(body.length - at));
      case 5:
        return spliced(body, gap, 0, character(this.below(2) ? this.noise() : this.pick(TELLING_BYTES)));
      case 6:
        return spliced(body, gap, 0, filler());
      case 7:
        return body + filler();
      case 8:
        return spliced(body, gap, 0, body.slice(at, at + span(body.length)).repeat(span(16)));
      case 9:
        return body.slice(0, gap) + other.slice(this.below(other.length));
      case 10:
        return inWord(() => this.word());
      case 11:
        return spliced(body, gap, 0, this.word());
      case 12:
        return inWord(() => this.pick(TELLING_NUMBERS));
      case 13:
        return inWord(filler);
      default: {
        // A count, and as many bytes as it says.
        const added = filler().slice(0, 255);
        return body.slice(0, at) + character(added.length) + added;
      }
    }
  }
}
