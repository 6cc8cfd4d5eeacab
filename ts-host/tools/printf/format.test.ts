import { describe, expect, it } from 'vitest';
import { formatPrintf } from './format';

const float = (value: number) => [...new Uint16Array(Float32Array.of(value).buffer)];
const long = (value: number) => [value & 0xffff, value >>> 16];

function format(text: string, ...words: (number | number[])[]) {
  const stack = words.flat().map((word) => word & 0xffff);
  const result = formatPrintf(text, {
    take: (size) => stack.shift()! + (size === 4 ? stack.shift()! * 0x10000 : 0),
    textAt: (address) => `root${address}`,
    farTextAt: (address) => `far${address.toString(16)}`,
  });
  expect(stack).toEqual([]);
  return result;
}

describe("Dynamic C's printf", () => {
  it.each([
    ['%d %u %x %X %p', [-2, -2, 0xbeef, 0xbeef, 0xa0], '-2 65534 beef BEEF A0'],
    ['%ld %lu %lx', [long(-70000), long(-1), long(0x12345678)], '-70000 4294967295 12345678'],
    ['%d %ld', [-32768, long(-(2 ** 31))], '-32768 -2147483648'],
    ['[%5d][%-5d][%05d][%04x]', [-42, -42, -42, 10], '[  -42][-42  ][-0042][000a]'],
    ['[%*d][%.*s]', [4, 7, 2, 1], '[   7][ro]'],
    ['%c%c 100%%', [0x141, 0xe9], 'A\xe9 100%'],
    ['[%s][%7s][%-7s][%07s]', [1, 2, 3, 4], '[root1][  root2][root3  ][  root4]'],
    ['%ls', [long(0x81234)], 'far81234'],
    ['%f %.2f %.0f', [float(1.5), float(-0.126), float(2.5)], '1.500000 -0.13 3'],
    ['%.1f %.1f %f', [float(9.96), float(0.004), float(0)], '10.0 0.0 0.000000'],
    ['%08.2f|%-7.1f|', [float(-3.25), float(3.25)], '-0003.25|3.3    |'],
    ['%e %.2E %.1e', [float(12345.5), float(0.00125), float(9.99)], '1.234550e+04 1.25E-03 1.0e+01'],
    ['%g %g %g', [float(0.5), float(100), float(2.5e7)], '0.5 100 2.5e+07'],
  ])('formats %s as C does', (text, words, expected) => {
    expect(format(text, ...words)).toBe(expected);
  });

  it.each([
    ['fills a field that is too narrow with asterisks', '%2d %1x %3f', [123, 16, float(1234)], '** * ***'],
    ['drops decimals to fit a field', '%5f', [float(3.14159)], '3.142'],
    ['takes the precision of an integer as a width, if it has one', '%.3d|%1.3d', [5, 5], '5|  5'],
    ['cuts no string for a precision of 0', '%.0s', [1], 'root1'],
    ['prints nothing for an unknown letter, and takes no argument', 'a%ib%hd%', [], 'abd'],
    ['counts decimals for g too', '%g', [float(123.015625)], '123.015625'],
  ])('%s', (_, text, words, expected) => {
    expect(format(text, ...words)).toBe(expected);
  });
});
