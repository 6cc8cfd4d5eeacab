import { refuse, requireInteger } from '../../common/arguments';
import { OPEN_BUS } from '../io-bus';
import { type Border, takeInput } from '../outside';
import { InputError } from '../../common/errors';
import { hex } from '../../common/hex';
import type { MemoryBus } from './memory-bus';

/** `data` and `code` are the 64 KB that the CPU sees now; `physical` is the 1 MB behind the bank registers. */
export type AddressSpace = 'data' | 'code' | 'physical';

/** The board's memory, from outside: no clock passes, no protection applies, and flash takes plain writes. */
export interface Memory {
  read(address: number, length: number, space?: AddressSpace): Uint8Array;
  write(address: number, bytes: Uint8Array | readonly number[], space?: AddressSpace): void;
}

const SPACE_SIZES: Record<AddressSpace, number> = { data: 0x10000, code: 0x10000, physical: 0x100000 };

export function createMemoryAccess(bus: MemoryBus, border: Border): Memory {
  const places = (
    address: number,
    length: number,
    space: AddressSpace,
  ): ReturnType<MemoryBus['locate']>[] => {
    if (!Object.hasOwn(SPACE_SIZES, space)) refuse('space', 'data, code or physical', space);
    requireInteger(address, 'address', 0, SPACE_SIZES[space] - 1);
    requireInteger(length, 'length', 0, SPACE_SIZES[space] - address);
    return Array.from({ length }, (_, i) =>
      space === 'physical' ? bus.locate(address + i) : bus.locateLogical(address + i, space),
    );
  };
  return {
    read: (address, length, space = 'data') =>
      Uint8Array.from(places(address, length, space), (place) => place?.chip.bytes[place.offset] ?? OPEN_BUS),

    write(address, bytes, space = 'data') {
      if (!(bytes instanceof Uint8Array) && !Array.isArray(bytes))
        refuse('bytes', 'a Uint8Array or an array', bytes);
      bytes.forEach((byte: number, i: number) => requireInteger(byte, `bytes[${i}]`, 0, 0xff));
      const targets = places(address, bytes.length, space);
      const gap = targets.indexOf(null);
      if (gap >= 0) throw new InputError(`No memory chip is at ${space} address ${hex(address + gap, 4)}`);
      const own = Uint8Array.from(bytes);
      takeInput(border, () =>
        targets.forEach((place, i) => bus.load(place!.chip, place!.offset, own.subarray(i, i + 1))),
      );
    },
  };
}
