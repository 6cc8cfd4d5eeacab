import { expect, it } from 'vitest';
import { copyBytes, createBytePool } from './byte-pool';

it('hands out zeroed arrays that never overlap, across slabs and beyond their size', () => {
  const allocate = createBytePool();
  const arrays = Array.from({ length: 200 }, (_, index) => {
    const bytes = allocate((index * 397) % 9000);
    expect(bytes.every((byte) => byte === 0)).toBe(true);
    return bytes.fill(index + 1);
  });
  expect(arrays.filter((bytes, index) => bytes.some((byte) => byte !== index + 1))).toEqual([]);
});

it.each([0, 1, 96, 97, 255])('copies %i bytes, and no more', (length) => {
  const from = Uint8Array.from({ length: 256 }, (_, index) => index);
  const to = new Uint8Array(300);
  copyBytes(from, 1, 1 + length, to, 7);
  expect([...to]).toEqual(Array.from({ length: 300 }, (_, at) => (at >= 7 && at < 7 + length ? at - 6 : 0)));
});
