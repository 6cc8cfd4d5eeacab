import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { add, addWord, and, joinBytes, lowByte, Node, shl, shr, type Value } from '../values';
import { rangeOf } from './ranges';

const STEPS = {
  add: (value: Value, n: number) => addWord(value, n),
  subtract: (value: Value, n: number) => addWord(value, -(n & 0xff)),
  double: (value: Value) => addWord(value, value),
  mask: (value: Value, n: number) => and(value, 0xffff >> (n & 15)),
  shiftLeft: (value: Value, n: number) => and(shl(value, n & 7), 0xffff),
  shiftRight: (value: Value, n: number) => shr(value, n & 7),
  addByBytes: (value: Value, n: number) => {
    const low = add(lowByte(value), n & 0xff);
    return joinBytes(lowByte(add(add(shr(value, 8), n >> 8), shr(low, 8))), lowByte(low));
  },
};

describe('the range of a value', () => {
  it('places a doubled six-bit index within its table', () => {
    const index = and(new Node('input', 0xff), 0x3f);
    expect(rangeOf(addWord(addWord(index, index), 0xa100))).toEqual({ low: 0xa100, high: 0xa100 + 126 });
  });

  it('holds the result for every input', () => {
    const steps = fc.array(fc.tuple(fc.constantFrom(...Object.keys(STEPS)), fc.nat(0xffff)), {
      maxLength: 5,
    });
    const property = fc.property(steps, (chain) => {
      // On plain numbers the same functions are plain arithmetic.
      const apply = (input: Value) => chain.reduce((value, [name, n]) => STEPS[name](value, n), input);
      const { low: lowest, high: highest } = rangeOf(apply(new Node('input', 0xff)));
      const results = Array.from({ length: 256 }, (_, input) => apply(input) as number);
      expect(Math.min(...results)).toBeGreaterThanOrEqual(lowest);
      expect(Math.max(...results)).toBeLessThanOrEqual(highest);
    });
    fc.assert(property, { seed: 3000, numRuns: 2000 });
  });
});
