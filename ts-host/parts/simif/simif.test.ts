import { describe, expect, it, vi } from 'vitest';
import { Simif } from './simif';

function setUp(input?) {
  const [printed, written, stop] = [[], [], vi.fn()];
  const print = (byte) => printed.push(byte);
  const simif = new Simif({ version: '1.2', input, print, writeOutput: (byte) => written.push(byte), stop });
  const ask = (text, count = 0) => {
    for (const byte of Buffer.from(text, 'latin1')) simif.write(byte);
    return Array.from({ length: count }, () => simif.read());
  };
  return { ask, printed, written, stop };
}

describe('the simulator interface', () => {
  it('answers detection once, and then reads as the complement of the last write', () => {
    expect(setUp().ask('_', 2)).toEqual([0x21, 0xa0]);
  });

  it('prints characters and hex, and takes no parameter for a command', () => {
    const { ask, printed, stop } = setUp();
    ask('psppx\x0a');
    expect(Buffer.from(printed).toString()).toBe('sp0a');
    expect(stop).not.toHaveBeenCalled();
    ask('s');
    expect(stop).toHaveBeenCalledOnce();
  });

  it('reads its input to the end, and writes its output', () => {
    const { ask, written } = setUp(Uint8Array.of(7));
    expect([...'frfr'].flatMap((command) => ask(command, 1))).toEqual([1, 7, 0, 0]);
    ask('w\xffww');
    expect(written).toEqual([0xff, 0x77]);
  });

  it('sends a string as its length, its characters and a zero', () => {
    expect(setUp().ask('V', 5)).toEqual([4, 0x31, 0x2e, 0x32, 0]);
  });

  it('drops an unread answer at the next command', () => expect(setUp().ask('iv', 1)).toEqual([1]));
});
