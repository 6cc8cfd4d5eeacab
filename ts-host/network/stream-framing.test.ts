import { expect, it } from 'vitest';
import { frameReader, withLength } from './stream-framing';

it('finds the same frames wherever the stream is cut', () => {
  const stream = Uint8Array.of(0, 0, 0, 2, 7, 8, 0, 0, 0, 0, 0, 0, 1, 0, ...Array<number>(256).fill(9));
  for (let at = 0; at <= stream.length; at++) {
    const frames: number[][] = [];
    const read = frameReader((frame) => frames.push([...frame]));
    expect([read(stream.subarray(0, at)), read(stream.subarray(at))]).toEqual([true, true]);
    expect(frames).toEqual([[7, 8], Array<number>(256).fill(9)]);
  }
});

it.each([
  ['an IP packet of 40 bytes', 0x00, 40, 54],
  ['an IP packet that claims more than the frame', 0x00, 200, 60],
  ['an IP packet shorter than a header', 0x00, 3, 60],
  ['ARP', 0x06, 40, 60],
])('takes only the padding off %s', (_, type, claimed, length) => {
  const frame = new Uint8Array(60);
  frame.set([0x08, type, 0x45, 0, 0, claimed], 12);
  expect([...withLength(frame)]).toEqual([0, 0, 0, length, ...frame.subarray(0, length)]);
});
