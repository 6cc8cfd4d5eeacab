// Editors take a memory reference for a number. A far one is 0x1XXAAAA, with the XPC and the address.
import { type Address, addressOf, farPhysical, offsetAddress } from '../../tools/debug/symbols';
import { InputError } from '../../common/errors';
import { hex } from '../../common/hex';

const FAR = 0x1000000;

export const referenceOf = (address: Address): string =>
  hex(farPhysical(address) === undefined ? address.logical : FAR | (address.xpc! << 16) | address.logical, 4);

export function addressOfReference(reference: string, offset = 0): Address {
  const value = reference === '' ? NaN : Number(reference);
  if (!Number.isInteger(offset)) throw new InputError(`The offset ${offset} is not a whole number`);
  if (Number.isInteger(value) && value >= 0 && value <= 0xffff)
    return offsetAddress({ logical: value }, offset);
  if (Number.isInteger(value) && value >= FAR && value < 2 * FAR)
    return offsetAddress(addressOf(value & 0xffff, (value >> 16) & 0xff), offset);
  throw new InputError(`"${reference}" is not a memory reference`);
}
