import * as L from '../../../as-core/layout';
import { decode, type Decoded, nextAddress } from '../../../translator/decoder';
import { RST28 } from '../../../translator/instructions/table';
import * as V from '../../../translator/values';
import { OPEN_BUS } from '../../chip/io-bus';
import type { System } from '../../machine/system';
import { type Formula, formulaOf, NO_TERM, type Operator } from './formula';

/** For a byte that no memory chip holds. */
export const NOWHERE = 0;
export const MAX_TERMS = 128;
const MAX_ACCESSES = 4;
const PAGE_MASK = 0xfff;
const LONGEST_INSTRUCTION = L.MAX_PREFIXES + 4;

/** Given numbers, these give numbers. */
const OPERATORS: Record<Operator, (a: number, b: number) => V.Value> = {
  add: V.add,
  sub: V.sub,
  mul: V.mul,
  and: V.and,
  or: V.or,
  xor: V.xor,
  shl: V.shl,
  shr: V.shr,
  above: V.above,
  isZero: V.isZero,
  signExtend8: (a) => V.signExtend(a, 8),
  signExtend16: (a) => V.signExtend(a, 16),
};

/** What the instruction at the PC, or the next pass of a block move, is about to do. */
export class Forecast {
  decoded!: Decoded;
  formula!: Formula;
  /** Where its first byte lies in the core's memory. */
  codeLocation = NOWHERE;
  /** Whether its condition holds. */
  taken = true;
  /** By term. Only those of `formula.addressing` are right until `evaluate`. */
  readonly values = new Int32Array(MAX_TERMS);
  /** Two for each access: where its bytes lie in the core's memory. */
  readonly locations = new Int32Array(2 * MAX_ACCESSES);

  private evaluated = false;
  private readonly byteAt: (logical: number) => number;

  constructor(private readonly system: System) {
    const { u8 } = system.core.memory;
    this.byteAt = (logical) => {
      const pc = system.core.memory.get(L.PC);
      const isPlain = this.codeLocation !== NOWHERE && (pc & 0x3ff) < 0x400 - LONGEST_INSTRUCTION;
      return isPlain ? u8[this.codeLocation + logical - pc] : system.memory.peek(logical, 'code');
    };
  }

  /** False at an undefined opcode. */
  look(): boolean {
    const { core, context } = this.system;
    const pc = core.memory.get(L.PC);
    // A block move is fetched once, and may overwrite itself.
    if (!core.memory.get(L.SUSPENDED_OPCODE) || this.decoded?.address !== pc) {
      this.codeLocation = this.locate(pc, 'code');
      this.decoded = decode(this.byteAt, pc, context.is3000A);
      if (this.decoded.index < 0) return false;
      this.formula = formulaOf(this.decoded);
    }
    const { formula, values, locations } = this;
    const { addressing, accesses, condition } = formula;
    for (let at = 0; at < addressing.length; at++) this.compute(addressing[at]);
    this.evaluated = false;
    this.taken = condition === NO_TERM || values[condition] !== 0;
    if (this.isSkippedRestart) this.taken = false;
    for (let at = 0; at < accesses.length; at++) {
      const { space, width, address } = accesses[at];
      for (let byte = 0; byte < width; byte++) {
        const target = values[address];
        if (space === 'io') locations[2 * at + byte] = NOWHERE;
        else if (space !== 'physical')
          locations[2 * at + byte] = this.locate((target + byte) & 0xffff, 'data');
        else locations[2 * at + byte] = this.locatePhysical((target & 0xf0000) | ((target + byte) & 0xffff));
      }
    }
    return true;
  }

  /** Works out every term. What I/O will give is not known, and counts as 0xFF. */
  evaluate(): Int32Array {
    if (!this.evaluated) for (let at = 0; at < this.formula.terms.length; at++) this.compute(at);
    this.evaluated = true;
    return this.values;
  }

  locate(logical: number, space: 'code' | 'data'): number {
    const place = this.system.memory.locateLogical(logical, space);
    return place ? place.chip.base + place.offset : NOWHERE;
  }

  /** The wait states of the bank behind a logical address. */
  waitStates(logical: number, space: 'code' | 'data'): number {
    const { memory, core } = this.system;
    const quadrant = core.exports.quadrantOf(logical, memory.physicalAddress(logical & ~PAGE_MASK, space));
    return (1 << memory.mmu.bank(quadrant).waitCode) >> 1;
  }

  /** BDCR can make a NOP of RST 28. */
  private get isSkippedRestart(): boolean {
    return this.formula.instruction === RST28 && this.system.core.memory.get(L.RST28_IS_NOP) !== 0;
  }

  private locatePhysical(physical: number): number {
    const place = this.system.memory.locate(physical);
    return place ? place.chip.base + place.offset : NOWHERE;
  }

  private compute(index: number): void {
    const { values } = this;
    const { kind, left, right, mask } = this.formula.terms[index];
    if (kind === 'constant') values[index] = left;
    else if (kind === 'slot') values[index] = this.system.core.memory.get(left);
    else if (kind === 'operand') values[index] = this.decoded.operand;
    else if (kind === 'next') values[index] = nextAddress(this.decoded);
    else if (kind === 'load')
      values[index] = (this.loaded(2 * left) | (this.loaded(2 * left + 1) << 8)) & mask;
    else values[index] = OPERATORS[kind](values[left], values[right]) as number;
  }

  private loaded(byte: number): number {
    const location = this.locations[byte];
    return location === NOWHERE ? OPEN_BUS : this.system.core.memory.u8[location];
  }
}
