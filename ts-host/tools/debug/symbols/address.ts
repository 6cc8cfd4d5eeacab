import { XPC_WINDOW } from '../../../../as-core/layout';
import { hex } from '../../../common/hex';
import type { Address } from './model';

export const PHYSICAL_SIZE = 0x100000;
const LOGICAL_SIZE = 0x10000;

/** The physical address, if the address fixes it whatever the MMU holds. */
export function farPhysical({ logical, xpc }: Address): number | undefined {
  return xpc === undefined || logical < XPC_WINDOW ? undefined : (logical + (xpc << 12)) % PHYSICAL_SIZE;
}

export function fromPhysical(physical: number): Address {
  return { logical: XPC_WINDOW | (physical & 0xfff), xpc: ((physical - XPC_WINDOW) >> 12) & 0xff };
}

/** Drops an XPC that has no bearing on the address. */
export const addressOf = (logical: number, xpc?: number): Address =>
  xpc === undefined || logical < XPC_WINDOW ? { logical } : { logical, xpc };

/** A linker's number, which is physical if it does not fit 16 bits. */
export const fromLinker = (value: number): Address =>
  value < LOGICAL_SIZE ? { logical: value } : fromPhysical(value % PHYSICAL_SIZE);

/** One number line for both sorts of address: the logical ones, then the physical ones. */
export function keyOf(address: Address): number {
  const physical = farPhysical(address);
  return physical === undefined ? address.logical : LOGICAL_SIZE + physical;
}

export function offsetAddress(address: Address, offset: number): Address {
  const [logical, physical] = [address.logical + offset, farPhysical(address)];
  if (physical === undefined) return { logical: logical & 0xffff };
  if (logical >= XPC_WINDOW && logical < LOGICAL_SIZE) return { logical, xpc: address.xpc };
  return fromPhysical((physical + offset) & (PHYSICAL_SIZE - 1));
}

/** `0x0205`, or `0xF8:0xE205`. */
export function addressText(address: Address): string {
  const logical = hex(address.logical, 4);
  return farPhysical(address) === undefined ? logical : `${hex(address.xpc!)}:${logical}`;
}

/** Where an address lies in a firmware image, which a reset maps from 0. */
export const imageOffsetOf = (address: Address): number => farPhysical(address) ?? address.logical;
