import { XPC_WINDOW } from '../../../../as-core/layout';
import { instructionOf } from '../../../../translator/decoder';
import { decodeBytes } from '../rows';
import type { Line, Routine, Target } from './case';

export interface LinkedRoutine {
  readonly address: number;
  readonly xpc?: number;
  readonly bytes: readonly number[];
  /** Offsets of the bytes that can change without changing the program's shape. */
  readonly varying: readonly number[];
}

export interface LinkContext {
  /** The addresses of the internal registers. */
  readonly symbols: ReadonlyMap<string, number>;
  physicalAddress(logical: number, xpc?: number): number;
}

type Place = Pick<Routine, 'address' | 'xpc'>;

/** Shrinking drops labels that are still in use. */
const NOWHERE: Place = { address: 0xffff };

function valueOf({ plus = 0, part }: Target, { address, xpc }: Place, context: LinkContext): number {
  if (!part) return (address + plus) & 0xffff;
  const physical = (context.physicalAddress(address, xpc) + plus) & 0xfffff;
  if (part === 'physical') return physical & 0xffff;
  if (part === 'bank') return physical >> 16;
  return part === 'xpc' ? ((physical - XPC_WINDOW) >> 12) & 0xff : XPC_WINDOW | (physical & 0xfff);
}

function withOperand(bytes: readonly number[], address: number, value: number, xpc = 0): readonly number[] {
  const decoded = decodeBytes(bytes);
  if (decoded.index < 0) return bytes;
  const distance = value - (address + bytes.length);
  const operands: Record<string, number> = {
    n: value & 0xff,
    m: value >> 8,
    x: xpc,
    e: distance >= -128 && distance < 128 ? distance & 0xff : 0,
  };
  const { encoding } = instructionOf(decoded);
  return bytes.map((byte, at) => operands[encoding[at - decoded.prefixCount]] ?? byte);
}

function placed({ address, lines }: Routine): [Line, number][] {
  let next = address;
  return lines.map((line) => [line, ((next += line.bytes.length) - line.bytes.length) & 0xffff]);
}

export function link(routines: readonly Routine[], context: LinkContext): LinkedRoutine[] {
  const labels = new Map<string, Place>();
  for (const routine of routines) {
    for (const [{ label }, address] of placed(routine))
      if (label) labels.set(label, { address, xpc: routine.xpc });
  }
  const resolve = ({ bytes, to }: Line, address: number): readonly number[] => {
    if (!to) return bytes;
    const place = labels.get(to.label) ?? { address: context.symbols.get(to.label) ?? NOWHERE.address };
    return withOperand(bytes, address, valueOf(to, place, context), place.xpc);
  };
  return routines.map((routine) => {
    const [bytes, varying]: number[][] = [[], []];
    for (const [line, address] of placed(routine)) {
      bytes.push(...resolve(line, address));
      if (line.varies) varying.push(bytes.length - 1);
    }
    return { address: routine.address, xpc: routine.xpc, bytes, varying };
  });
}
