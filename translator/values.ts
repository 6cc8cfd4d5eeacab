// 32-bit values as a graph. Constants are plain numbers, equal expressions are the same node, and
// each constructor simplifies, so that byte halves and stack offsets dissolve as code is translated.

export type BinaryOperator = 'add' | 'sub' | 'mul' | 'and' | 'or' | 'xor' | 'shl' | 'shr' | 'above';
export type UnaryOperator = 'isZero' | 'signExtend8' | 'signExtend16';

export type Value = number | Node;

export class Node {
  // Notes of the Wasm emitter. Maps for them would take most of its time.
  uses = 0;
  usesEmitted = 0;
  /** The Wasm local that holds it, or 0. */
  local = 0;
  /** Whether that local holds it at the place being written. */
  computed = false;
  /** What a loaded or defined input is made from. */
  source: Value = 0;

  /** The registers whose slots in memory it is computed from: bit n for slot 4n. */
  slotsRead = 0;

  /** The nodes made from this one, as a chain. */
  private firstUser: Node | null = null;
  private nextUser: Node | null = null;

  constructor(
    /** An `input` comes from outside the graph: a register, a load, an operand. */
    readonly operator: BinaryOperator | UnaryOperator | 'input',
    /** The bits that can be 1. */
    readonly mask: number,
    readonly left: Value = 0,
    readonly right: Value = 0,
  ) {}

  static of(operator: BinaryOperator | UnaryOperator, mask: number, left: Value, right: Value = 0): Node {
    const operand = typeof left === 'number' ? (right as Node) : left;
    for (let user = operand.firstUser; user; user = user.nextUser) {
      if (user.right === right && user.operator === operator && user.left === left) return user;
    }
    const node = new Node(operator, mask, left, right);
    node.slotsRead = slotsReadBy(left) | slotsReadBy(right);
    node.nextUser = operand.firstUser;
    operand.firstUser = node;
    return node;
  }
}

export const slotsReadBy = (value: Value): number => (typeof value === 'number' ? 0 : value.slotsRead);

export const maskOf = (value: Value): number => (typeof value === 'number' ? value : value.mask);

/** The node's constant right side, if it is that operation on a constant. */
function constantOf(value: Value, operator: BinaryOperator): number | undefined {
  if (typeof value === 'number' || value.operator !== operator) return undefined;
  return typeof value.right === 'number' ? value.right : undefined;
}

const leftOf = (value: Value): Value => (value as Node).left;
const isLowMask = (mask: number): boolean => (mask & (mask + 1)) === 0;

export function add(a: Value, b: Value): Value {
  if (typeof a === 'number') return typeof b === 'number' ? (a + b) | 0 : add(b, a);
  if (b === 0) return a;
  const addend = constantOf(a, 'add');
  if (addend !== undefined && typeof b === 'number') return add(a.left, (addend + b) | 0);
  const bound = (a.mask >>> 0) + (maskOf(b) >>> 0);
  return Node.of('add', bound > 0x7fffffff || bound === 0 ? -1 : -1 >>> Math.clz32(bound), a, b);
}

export function sub(a: Value, b: Value): Value {
  if (typeof b === 'number') return add(a, -b | 0);
  return a === b ? 0 : Node.of('sub', -1, a, b);
}

export function mul(a: Value, b: Value): Value {
  if (typeof a === 'number') return typeof b === 'number' ? Math.imul(a, b) : mul(b, a);
  return b === 0 ? 0 : Node.of('mul', -1, a, b);
}

export function and(a: Value, b: Value): Value {
  if (typeof a === 'number') return typeof b === 'number' ? a & b : and(b, a);
  const mask = a.mask & maskOf(b);
  if (mask === 0) return 0;
  if (a === b) return a;
  if (typeof b !== 'number') return Node.of('and', mask, a, b);
  if (mask === a.mask) return a;
  const inner = constantOf(a, 'and');
  if (inner !== undefined) return and(a.left, inner & b);
  if (a.operator === 'or') {
    if ((maskOf(a.left) & b) === 0) return and(a.right, b);
    if ((maskOf(a.right) & b) === 0) return and(a.left, b);
  }
  // Wrapping a sum makes an earlier wrap of its left side needless.
  if (constantOf(a, 'add') !== undefined && isLowMask(b)) {
    const wrap = constantOf(a.left, 'and');
    if (wrap !== undefined && (wrap & b) === b) return and(add(leftOf(a.left), a.right), b);
    const shift = Math.clz32(b);
    const smallest = ((a.right as number) << shift) >> shift;
    if (smallest !== a.right) return and(add(a.left, smallest), b);
  }
  return Node.of('and', mask, a, b);
}

export function or(a: Value, b: Value): Value {
  if (typeof a === 'number') return typeof b === 'number' ? a | b : or(b, a);
  if (b === 0 || a === b) return a;
  const maskA = constantOf(a, 'and');
  const maskB = constantOf(b, 'and');
  if (maskA !== undefined && maskB !== undefined && a.left === leftOf(b)) return and(a.left, maskA | maskB);
  return Node.of('or', a.mask | maskOf(b), a, b);
}

export function xor(a: Value, b: Value): Value {
  if (typeof a === 'number') return typeof b === 'number' ? a ^ b : xor(b, a);
  if (a === b) return 0;
  return b === 0 ? a : Node.of('xor', a.mask | maskOf(b), a, b);
}

export function shl(a: Value, bits: number): Value {
  if (typeof a === 'number') return a << bits;
  if (bits === 0) return a;
  if (constantOf(a, 'shr') === bits) return and(a.left, -1 << bits);
  return Node.of('shl', a.mask << bits, a, bits);
}

export function shr(a: Value, bits: number): Value {
  if (typeof a === 'number') return (a >>> bits) | 0;
  if (bits === 0) return a;
  if (a.mask >>> bits === 0) return 0;
  if (constantOf(a, 'shl') === bits) return and(a.left, -1 >>> bits);
  if (a.operator === 'or') {
    if (maskOf(a.left) >>> bits === 0) return shr(a.right, bits);
    if (maskOf(a.right) >>> bits === 0) return shr(a.left, bits);
  }
  const kept = constantOf(a, 'and');
  if (kept !== undefined && (maskOf(a.left) & ~kept) >>> bits === 0) return shr(a.left, bits);
  const earlier = constantOf(a, 'shr');
  if (earlier !== undefined) return shr(a.left, earlier + bits);
  return Node.of('shr', a.mask >>> bits, a, bits);
}

/** 1 or 0. */
export function isZero(a: Value): Value {
  if (typeof a === 'number') return a === 0 ? 1 : 0;
  const shift = constantOf(a, 'shl');
  if (shift !== undefined && Math.clz32(maskOf(a.left)) >= shift) return isZero(a.left);
  if (a.operator === 'isZero' && maskOf(a.left) === 1) return a.left;
  return Node.of('isZero', 1, a);
}

/** 1 or 0. */
export const isNonZero = (a: Value): Value => isZero(isZero(a));

/** 1 or 0, comparing without sign. */
export function above(a: Value, b: Value): Value {
  return typeof a === 'number' && typeof b === 'number'
    ? Number(a >>> 0 > b >>> 0)
    : Node.of('above', 1, a, b);
}

export function signExtend(a: Value, bits: 8 | 16): Value {
  if (typeof a === 'number') return (a << (32 - bits)) >> (32 - bits);
  return a.mask >>> (bits - 1) === 0 ? a : Node.of(`signExtend${bits}`, -1, a);
}

export const lowByte = (word: Value): Value => and(word, 0xff);
export const highByte = (word: Value): Value => shr(word, 8);
export const joinBytes = (high: Value, low: Value): Value => or(shl(high, 8), low);
export const addWord = (a: Value, b: Value): Value => and(add(a, b), 0xffff);

/** A 16-bit address as `base` + `offset`, modulo 64 K. A constant has the base 0. */
export function splitAddress(address: Value): { base: Value; offset: number } {
  if (typeof address === 'number') return { base: 0, offset: address };
  const unwrapped = constantOf(address, 'and') === 0xffff ? address.left : address;
  const offset = constantOf(unwrapped, 'add');
  return offset === undefined ? { base: unwrapped, offset: 0 } : { base: leftOf(unwrapped), offset };
}
