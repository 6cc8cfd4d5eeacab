import * as L from '../../../as-core/layout';
import { decode, type Decoded, nextAddress } from '../../../translator/decoder';
import { RST28 } from '../../../translator/instructions/table';
import { OPEN_BUS } from '../../chip/io-bus';
import type { System } from '../../machine/system';
import { type Formula, formulaOf, NO_TERM, Op } from './formula';

/** For a byte that no memory chip holds. */
export const NOWHERE = 0;
export const MAX_TERMS = 128;
const MAX_ACCESSES = 4;
const PAGE_MASK = 0xfff;
const LONGEST_INSTRUCTION = L.MAX_PREFIXES + 4;

const KNOWN_COUNT = 0x8000;
/** Of a longer instruction, too few bytes would be compared. */
const LONGEST_KNOWN = 4;

/** An instruction that has been decoded before. */
interface Known {
  readonly location: number;
  /** The four bytes there. */
  readonly bytes: number;
  readonly decoded: Decoded;
  readonly formula: Formula;
}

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
  private readonly known = new Array<Known | undefined>(KNOWN_COUNT).fill(undefined);
  private readonly i32: Int32Array;
  private readonly u16: Uint16Array;
  private readonly view: DataView;
  private readonly byteAt: (logical: number) => number;

  constructor(private readonly system: System) {
    const { u8, u16, i32 } = system.core.memory;
    [this.i32, this.u16, this.view] = [i32, u16, new DataView(u8.buffer)];
    this.byteAt = (logical) => {
      const pc = system.core.memory.get(L.PC);
      const isPlain = this.codeLocation !== NOWHERE && (pc & 0x3ff) < 0x400 - LONGEST_INSTRUCTION;
      return isPlain ? u8[this.codeLocation + logical - pc] : system.memory.peek(logical, 'code');
    };
  }

  /** False at an undefined opcode. */
  look(): boolean {
    if (!this.decode()) return false;
    this.foresee();
    return true;
  }

  /** The first half of `look`, which finds the instruction. */
  decode(): boolean {
    const pc = this.i32[L.PC >> 2];
    // A block move is fetched once, and may overwrite itself.
    return (this.i32[L.SUSPENDED_OPCODE >> 2] !== 0 && this.decoded?.address === pc) || this.fetch(pc);
  }

  foresee(): void {
    const { i32, values, locations } = this;
    const { addressing, accesses, condition, instruction } = this.formula;
    this.compute(addressing);
    this.evaluated = false;
    this.taken = condition === NO_TERM || values[condition] !== 0;
    // BDCR can make a NOP of RST 28.
    if (instruction === RST28 && i32[L.RST28_IS_NOP >> 2] !== 0) this.taken = false;
    for (let at = 0; at < accesses.length; at++) {
      const { space, width, address } = accesses[at];
      const target = values[address];
      for (let byte = 0; byte < width; byte++) {
        const low = (target + byte) & 0xffff;
        if (space === 'io') locations[2 * at + byte] = NOWHERE;
        else if (space !== 'physical') locations[2 * at + byte] = this.locate(low);
        else locations[2 * at + byte] = this.locatePhysical((target & 0xf0000) | low);
      }
    }
  }

  /** Works out every term. What I/O will give is not known, and counts as 0xFF. */
  evaluate(): Int32Array {
    if (!this.evaluated) this.compute(this.formula.program);
    this.evaluated = true;
    return this.values;
  }

  /** In data space. */
  locate(logical: number): number {
    const page = (L.PAGES + (logical >> 12) * L.PAGE_SIZE) >> 2;
    const delta = this.i32[page + (L.PAGE_DELTA >> 2)];
    const isPlain = logical < this.i32[page + (L.PAGE_READ_END >> 2)] && logical + delta >= L.CHIPS;
    return isPlain ? logical + delta : this.locateSlowly(logical, 'data');
  }

  /** The wait states of the bank behind a logical address. */
  waitStates(logical: number, space: 'code' | 'data'): number {
    const { memory, core } = this.system;
    const quadrant = core.exports.quadrantOf(logical, memory.physicalAddress(logical & ~PAGE_MASK, space));
    return (1 << memory.mmu.bank(quadrant).waitCode) >> 1;
  }

  private fetch(pc: number): boolean {
    const mapping = this.u16[(L.MAPPINGS >> 1) + (pc >> L.MAPPING_SHIFT)];
    const mapped = ((mapping << 12) + pc) & (L.MAX_MEMORY - 1);
    const isPlain = (mapping & L.MAPPING_UNCACHED) === 0 && mapped >= L.CHIPS;
    const location = (this.codeLocation = isPlain ? mapped : this.locateSlowly(pc, 'code'));
    const bytes = this.view.getInt32(location, true);
    let known = this.known[location & (KNOWN_COUNT - 1)];
    if (
      known === undefined ||
      known.location !== location ||
      known.bytes !== bytes ||
      known.decoded.address !== pc
    ) {
      const decoded = (this.decoded = decode(this.byteAt, pc, this.system.context.is3000A));
      if (decoded.index < 0) return false;
      known = { location, bytes, decoded, formula: formulaOf(decoded) };
      const isWhole = isPlain && decoded.length <= LONGEST_KNOWN && (pc & 0x3ff) + decoded.length <= 0x400;
      if (isWhole) this.known[location & (KNOWN_COUNT - 1)] = known;
    }
    this.decoded = known.decoded;
    this.formula = known.formula;
    return true;
  }

  private locateSlowly(logical: number, space: 'code' | 'data'): number {
    const place = this.system.memory.locateLogical(logical, space);
    return place ? place.chip.base + place.offset : NOWHERE;
  }

  private locatePhysical(physical: number): number {
    const place = this.system.memory.locate(physical);
    return place ? place.chip.base + place.offset : NOWHERE;
  }

  private compute(program: Int32Array): void {
    const { values } = this;
    for (let at = 0; at < program.length; at += 4) {
      values[program[at]] = this.valueOf(program[at + 1], program[at + 2], program[at + 3]);
    }
  }

  private valueOf(op: Op, left: number, right: number): number {
    const { values } = this;
    switch (op) {
      case Op.constant:
        return left;
      case Op.slot:
        return this.i32[left >> 2];
      case Op.operand:
        return this.decoded.operand;
      case Op.next:
        return nextAddress(this.decoded);
      case Op.load:
        return (this.loaded(2 * left) | (this.loaded(2 * left + 1) << 8)) & right;
      case Op.add:
        return values[left] + values[right];
      case Op.sub:
        return values[left] - values[right];
      case Op.mul:
        return Math.imul(values[left], values[right]);
      case Op.and:
        return values[left] & values[right];
      case Op.or:
        return values[left] | values[right];
      case Op.xor:
        return values[left] ^ values[right];
      case Op.shl:
        return values[left] << values[right];
      case Op.shr:
        return (values[left] >>> values[right]) | 0;
      case Op.above:
        return Number(values[left] >>> 0 > values[right] >>> 0);
      case Op.isZero:
        return Number(values[left] === 0);
      case Op.signExtend8:
        return (values[left] << 24) >> 24;
      case Op.signExtend16:
        return (values[left] << 16) >> 16;
    }
  }

  private loaded(byte: number): number {
    const location = this.locations[byte];
    return location === NOWHERE ? OPEN_BUS : this.system.core.memory.u8[location];
  }
}
