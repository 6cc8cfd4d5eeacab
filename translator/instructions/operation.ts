import * as layout from '../../as-core/layout';
import { addWord, and, highByte, joinBytes, lowByte, shr, signExtend, type Value } from '../values';
import type { Effects, Space, Width } from './effects';
import { packFlags, unpackFlags } from './flags';

const { A, ALTERNATE, BC, DE, HL, IX, IY, SP, PC, XPC, IP, IIR, EIR, SU } = layout;

const WHOLE = { A, BC, DE, HL, IX, IY, SP, PC, XPC, IP, IIR, EIR, SU };
const HIGH = { B: BC, D: DE, H: HL };
const LOW = { C: BC, E: DE, L: HL };

export type RegisterName = keyof typeof WHOLE | keyof typeof HIGH | keyof typeof LOW | 'AF';

/** Where each register lies: its slot, and which part of that it is. */
const PLACES = new Map<string, { slot: number; part: 'whole' | 'high' | 'low' }>();
for (const [part, slots] of [
  ['whole', WHOLE],
  ['high', HIGH],
  ['low', LOW],
] as const)
  for (const [name, slot] of Object.entries(slots)) PLACES.set(name, { slot, part });

export interface Prefixes {
  readonly altd: boolean;
  /** IOI or IOE: which of them matters only to the bus. */
  readonly io: boolean;
}

/** The CPU as one instruction sees it: registers by name, its operands, and what its prefixes redirect. */
export class Operation {
  constructor(
    readonly effects: Effects,
    readonly prefixes: Prefixes,
    /** The operand bytes in the order of the encoding, the first lowest. */
    private readonly operand: Value,
    /** The address of the next instruction. */
    readonly next: Value,
  ) {}

  byte(index = 0): Value {
    return lowByte(shr(this.operand, 8 * index));
  }

  get word(): Value {
    return and(this.operand, 0xffff);
  }

  get displacement(): Value {
    return signExtend(this.byte(), 8);
  }

  /** The bank that takes results and flags. */
  get resultBank(): number {
    return this.prefixes.altd ? ALTERNATE : 0;
  }

  get carry(): Value {
    return this.effects.get(layout.CARRY);
  }

  get(name: RegisterName, bank = 0): Value {
    const place = PLACES.get(name);
    if (!place) return this.getAf(bank);
    const value = this.effects.get(banked(place.slot, bank));
    return place.part === 'whole' ? value : place.part === 'high' ? highByte(value) : lowByte(value);
  }

  /** Sets a register whatever the prefixes. */
  set(name: RegisterName, value: Value, bank = 0): void {
    const { effects } = this;
    const place = PLACES.get(name);
    if (!place) return this.setAf(value, bank);
    const slot = banked(place.slot, bank);
    if (place.part === 'high') value = joinBytes(value, lowByte(effects.get(slot)));
    else if (place.part === 'low') value = joinBytes(highByte(effects.get(slot)), value);
    effects.set(slot, value);
  }

  private getAf(bank: number): Value {
    const f = packFlags((slot) => this.effects.get(slot + bank));
    return joinBytes(this.effects.get(A + bank), f);
  }

  private setAf(value: Value, bank: number): void {
    this.effects.set(A + bank, highByte(value));
    unpackFlags(lowByte(value), (slot, flag) => this.effects.set(slot + bank, flag));
  }

  /** Sets a register, or after ALTD its alternate if it has one. */
  setResult(name: RegisterName, value: Value): void {
    this.set(name, value, this.resultBank);
  }

  /** Sets a flag slot of F, or after ALTD of F'. */
  setFlag(slot: number, value: Value): void {
    this.effects.set(slot + this.resultBank, value);
  }

  /** The space of an operand that IOI and IOE redirect. */
  get space(): Space {
    return this.prefixes.io ? 'io' : 'data';
  }

  push(value: Value, width: Width = 2): void {
    const sp = addWord(this.get('SP'), -width);
    this.effects.store('push', sp, width, value);
    this.set('SP', sp);
  }

  pop(width: Width = 2): Value {
    const sp = this.get('SP');
    const value = this.effects.load('stack', sp, width);
    this.set('SP', addWord(sp, width));
    return value;
  }
}

function banked(slot: number, bank: number): number {
  return slot < ALTERNATE ? slot + bank : slot;
}
