import { Arbitrary, type Random, sample, Stream, Value } from 'fast-check';

/** Hands out fast-check's generator itself, for cases whose later choices depend on earlier ones. */
class RandomSource extends Arbitrary<Random> {
  generate(random: Random): Value<Random> {
    return new Value(random.clone(), undefined);
  }

  canShrinkWithoutContext(value: unknown): value is Random {
    return value === undefined;
  }

  shrink(): Stream<Value<Random>> {
    return Stream.nil();
  }
}

function scramble(value: number): number {
  const mixed = Math.imul(value ^ (value >>> 16), 0x45d9f3b);
  return Math.imul(mixed ^ (mixed >>> 15), 0x2c1b3c6d) ^ (mixed >>> 13);
}

const EDGE_BYTES = [0, 1, 0x0f, 0x10, 0x7f, 0x80, 0xfe, 0xff];

/** Random choices that depend on a seed and a case's number, and on nothing else. */
export class Dice {
  private readonly random: Random;

  constructor(seed: number, index = 0) {
    [this.random] = sample(new RandomSource(), { seed: scramble(scramble(seed) + index), numRuns: 1 });
  }

  /** Both ends are included. */
  int(min: number, max: number): number {
    return this.random.nextInt(min, max);
  }

  /** Each power of two is about as likely as the next. */
  scale(min: number, max: number): number {
    return Math.floor(min * ((max + 1) / min) ** (this.int(0, 0xffff) / 0x10000));
  }

  chance(probability: number): boolean {
    return this.int(0, 0xffff) < probability * 0x10000;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.int(0, choices.length - 1)];
  }

  some<T>(choices: readonly T[], probability: number): T[] {
    return choices.filter(() => this.chance(probability));
  }

  list<T>(length: number, make: (index: number) => T): T[] {
    return Array.from({ length }, (_, index) => make(index));
  }

  /** Often one at which a flag changes. */
  byte(): number {
    return this.chance(0.4) ? this.pick(EDGE_BYTES) : this.int(0, 0xff);
  }

  word(): number {
    return (this.byte() << 8) | this.byte();
  }

  seed(): number {
    return this.int(0, 0x7fffffff);
  }
}
