import { mnemonicText } from '../../../../translator/disassembler';
import { type Address, addressOf, decodeAt, offsetAddress, peek } from '../symbols';
import type { Target } from './target';
import type { InstructionView } from './types';

const LONGEST_USUAL = 5;
/** Decoding that starts this far back has mostly fallen into step by the time that it matters. */
const RUN_UP = 16;

function instructionAt(target: Target, address: Address): InstructionView {
  const { system, symbols } = target;
  const decoded = decodeAt(system, address);
  const bytes = Array.from({ length: decoded.length }, (_, at) =>
    peek(system, offsetAddress(address, at), 'code'),
  );
  const xpc =
    decoded.length - decoded.prefixCount === 4 && decoded.operand > 0xffff
      ? decoded.operand >> 16
      : address.xpc;
  const text = mnemonicText(decoded, {
    byteAt: (logical) => bytes[(logical - address.logical) & 0xffff],
    symbolFor: (logical) =>
      decoded.io === 'IOI'
        ? system.context.io.at(logical)?.definition.name
        : decoded.io === null
          ? symbols.nameAt(addressOf(logical, xpc))
          : undefined,
  });
  const match = symbols.symbolAt(address);
  return {
    place: target.placeOf(address),
    bytes,
    text,
    ...(match?.offset === 0 && { label: match.symbol.name }),
  };
}

/** How far before `address` each instruction starts, when decoding from `distance` bytes back lands on it. */
function distancesFrom(target: Target, address: Address, distance: number): number[] | null {
  const distances = [];
  for (; distance > 0; distance -= decodeAt(target.system, offsetAddress(address, -distance)).length)
    distances.push(distance);
  return distance === 0 ? distances : null;
}

/** Up to `count` instructions that lead to the address. The start of a function tells where they begin. */
function startsBefore(target: Target, address: Address, count: number): Address[] {
  const room = address.xpc === undefined ? address.logical : Infinity;
  const reach = Math.min(count * LONGEST_USUAL + RUN_UP, room);
  const intoFunction = (target.symbols.symbolAt(offsetAddress(address, -1))?.offset ?? -1) + 1;
  let distances = intoFunction > 0 ? distancesFrom(target, address, intoFunction) : null;
  for (let distance = reach; distance > 0 && !distances; distance--)
    distances = distancesFrom(target, address, distance);
  const starts = (distances ?? []).slice(-count).map((distance) => offsetAddress(address, -distance));
  const missing = count - starts.length;
  return starts.length > 0 && missing > 0 ? [...startsBefore(target, starts[0], missing), ...starts] : starts;
}

export function listInstructions(
  target: Target,
  address: Address,
  before: number,
  count: number,
): InstructionView[] {
  const lines = (before > 0 ? startsBefore(target, address, before) : []).map((at) =>
    instructionAt(target, at),
  );
  for (let at = address, left = count; left > 0; left--) {
    lines.push(instructionAt(target, at));
    at = offsetAddress(at, lines.at(-1)!.bytes.length);
  }
  return lines;
}
