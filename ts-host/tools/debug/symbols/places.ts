// Addresses on a running machine.
import { decode, type Decoded } from '../../../../translator/decoder';
import { OPEN_BUS } from '../../../chip/io-bus';
import type { System } from '../../../machine/system';
import { farPhysical, fromPhysical, offsetAddress } from './address';
import type { Address } from './model';
import type { Space } from './symbol-table';

const PAGE = 0x1000;

/** Under the MMU's present setting. */
export const physicalOf = ({ memory }: System, address: Address, space: Space): number =>
  farPhysical(address) ?? memory.physicalAddress(address.logical, space);

/** The lowest logical address that leads there now, or else the address through the XPC window. */
export function addressOfPhysical({ memory }: System, physical: number, space: Space): Address {
  for (let logical = physical % PAGE; logical < 0xe000; logical += PAGE)
    if (memory.physicalAddress(logical, space) === physical) return { logical };
  return fromPhysical(physical);
}

/** With no side effect. */
export function peek({ memory }: System, address: Address, space: Space): number {
  const physical = farPhysical(address);
  if (physical === undefined) return memory.peek(address.logical, space);
  const place = memory.locate(physical);
  return place ? place.chip.bytes[place.offset] : OPEN_BUS;
}

export function decodeAt(system: System, address: Address): Decoded {
  const byteAt = (logical: number): number =>
    peek(system, offsetAddress(address, (logical - address.logical) & 0xffff), 'code');
  return decode(byteAt, address.logical, system.context.is3000A);
}
