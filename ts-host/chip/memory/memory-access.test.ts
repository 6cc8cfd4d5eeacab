import { describe, expect, it } from 'vitest';
import { InputError } from '../../common/errors';
import { bootToSource } from '../../test-rigs/cpu-rig';

const { machine, system } = await bootToSource('');
const { memory } = machine;

describe('machine.memory', () => {
  it('reaches one byte by its logical and its physical address', () => {
    memory.write(0x9000, [1, 2]);
    expect([...memory.read(0x81000, 2, 'physical')]).toEqual([1, 2]);
    expect([...memory.read(0x9000, 2, 'code')]).toEqual([1, 2]);
  });

  it('writes to flash, whatever inhibits the CPU', () => {
    memory.write(0x4000, Uint8Array.of(0x5a));
    expect([...memory.read(0x3fff, 2)]).toEqual([0xff, 0x5a]);
  });

  it('writes nothing if a part of the range has no chip', () => {
    system.context.io.write(0x17, 0xc6);
    expect(() => memory.write(0xbffff, [1, 2], 'physical')).toThrow(/No memory chip .* 0xC0000/);
    expect([...memory.read(0xbffff, 2, 'physical')]).toEqual([0, 0xff]);
  });

  it.each([
    ['address', () => memory.read(0x10000, 1)],
    ['address', () => memory.read(1.5, 1)],
    ['length', () => memory.read(0xffff, 2)],
    ['space', () => memory.read(0, 1, 'toString')],
    ['bytes', () => memory.write(0x9000, 'text')],
    ['bytes[1]', () => memory.write(0x9000, [1, 256])],
  ])('names a bad %s', (name, call) => {
    expect(call).toThrow(InputError);
    expect(call).toThrow(`${name} must be`);
  });
});
