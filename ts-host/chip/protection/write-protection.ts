import * as L from '../../../as-core/layout';
import type { RegisterField } from '../io-bus';
import { flag } from '../register-fields';
import { hex } from '../../common/hex';
import { PolicyUnit, type ProtectionParts } from './policy-unit';
import { ViolationTrap } from './violations';

const BLOCKS = 16;
const PAGES_PER_BLOCK = 16;
/** Of the blocks, or of a block's pages. */
const ALL = 0xffff;
const PROTECTED = L.PROTECTED_FROM_USER | L.PROTECTED_FROM_SYSTEM;

const highestBit = (bits: number): number => 31 - Math.clz32(bits);
const lowestBit = (bits: number): number => highestBit(bits & -bits);

/** A bit for each of eight areas, from that one up. */
const areas = (label: string, first: number, size: number, digits: number): RegisterField[] =>
  Array.from({ length: 8 }, (_, bit) =>
    flag(`${label} ${hex((first + bit) * size, digits)}`, bit, ['writable', 'protected']),
  );

const SEGMENT: RegisterField[] = [{ name: 'Address bits 19-16', bits: [3, 0] }];
const [LOW_PAGES, HIGH_PAGES] = [0, 8].map((first) => areas('4 KB at offset', first, 0x1000, 4));

const REGISTERS = {
  WPCR: { address: 0x440, fields: [flag('Protect in', 0, ['User mode', 'both modes'])] },
  WPLR: { address: 0x460, fields: areas('64 KB at', 0, 0x10000, 5) },
  WPHR: { address: 0x461, fields: areas('64 KB at', 8, 0x10000, 5) },
  WPSAR: { address: 0x480, fields: SEGMENT },
  WPSALR: { address: 0x481, fields: LOW_PAGES },
  WPSAHR: { address: 0x482, fields: HIGH_PAGES },
  WPSBR: { address: 0x484, fields: SEGMENT },
  WPSBLR: { address: 0x485, fields: LOW_PAGES },
  WPSBHR: { address: 0x486, fields: HIGH_PAGES },
};

type Name = keyof typeof REGISTERS;

const SPLIT_BLOCKS = [
  { block: 'WPSAR', halves: ['WPSALR', 'WPSAHR'] },
  { block: 'WPSBR', halves: ['WPSBLR', 'WPSBHR'] },
] as const;
const BLOCK_HALVES = ['WPLR', 'WPHR'] as const;

/** Refuses writes to chosen parts of physical memory. */
export class WriteProtection extends PolicyUnit<Name> {
  protected readonly trap: ViolationTrap;
  /** What the core's PAGE_RULES hold: for each block a bit per protected page, and those pages' rule. */
  private readonly pagesInForce = new Uint16Array(BLOCKS);
  private ruleInForce = 0;
  /** A bit for each block that is protected whole, and for each that is split into pages. */
  private wholeInForce = 0;
  private splitInForce = 0;

  constructor(parts: ProtectionParts) {
    super(parts, 'Write protection', REGISTERS);
    const line = parts.context.interrupts.line('writeProtection');
    this.trap = new ViolationTrap(parts.core, parts.violations, line);
    parts.memory.permitWrite = (_, physical) => this.permit(physical);
  }

  /** A kernel may change the registers at every task switch, so this does no more than the change needs. */
  protected apply(): void {
    const { core, cpu } = this.parts;
    const { WPCR, WPLR, WPHR, WPSAR, WPSALR, WPSAHR, WPSBR, WPSBLR, WPSBHR } = this.state;
    const rule = WPCR & 1 ? PROTECTED : L.PROTECTED_FROM_USER;
    const whole = WPLR | (WPHR << 8);
    const blockA = WPSAR % BLOCKS;
    const blockB = WPSBR % BLOCKS;
    const split = (1 << blockA) | (1 << blockB);
    let blocks = rule === this.ruleInForce ? (whole ^ this.wholeInForce) | split | this.splitInForce : ALL;
    for (; blocks !== 0; blocks &= blocks - 1) {
      const block = lowestBit(blocks);
      const inA = block === blockA ? WPSALR | (WPSAHR << 8) : 0;
      const inB = block === blockB ? WPSBLR | (WPSBHR << 8) : 0;
      this.protect(block, (whole >> block) & 1 ? ALL : inA | inB, rule);
    }
    const anyProtected = (whole | WPSALR | WPSAHR | WPSBLR | WPSBHR) !== 0;
    core.memory.set(L.MODE_SHAPES_PAGES, anyProtected && rule !== PROTECTED ? 1 : 0);
    // Otherwise the other tables change only when User mode is entered.
    if ((rule | this.ruleInForce) & L.PROTECTED_FROM_SYSTEM || cpu.inUserMode) core.exports.mapSegments();
    this.ruleInForce = rule;
    this.wholeInForce = whole;
    this.splitInForce = split;
  }

  private get inBothModes(): boolean {
    return (this.state.WPCR & 1) !== 0;
  }

  private protect(block: number, pages: number, rule: number): void {
    const { memory, exports } = this.parts.core;
    const first = block * PAGES_PER_BLOCK;
    const changed = pages ^ this.pagesInForce[block];
    this.pagesInForce[block] = pages;
    for (let rest = rule === this.ruleInForce ? changed : changed | pages; rest !== 0; rest &= rest - 1) {
      const page = lowestBit(rest);
      const entry = L.PAGE_RULES + first + page;
      memory.u8[entry] = (memory.u8[entry] & ~PROTECTED) | ((pages >> page) & 1 ? rule : 0);
    }
    // The XPC window's tables serve both modes, so WPCR leaves them be.
    if (changed !== 0) exports.protectXpcRows(first + lowestBit(changed), first + highestBit(changed));
  }

  /** The one of two registers that holds that bit of sixteen, if the bit is set. */
  private registerOf(halves: readonly Name[], bit: number): Name | null {
    const name = halves[bit >> 3];
    return (this.state[name] >> (bit & 7)) & 1 ? name : null;
  }

  private permit(physical: number): boolean {
    if (!this.inBothModes && !this.parts.cpu.inUserMode) return true;
    const [block, page] = [physical >> 16, (physical >> 12) % PAGES_PER_BLOCK];
    let register = this.registerOf(BLOCK_HALVES, block);
    for (const split of SPLIT_BLOCKS) {
      if (this.state[split.block] % BLOCKS === block) register ??= this.registerOf(split.halves, page);
    }
    if (register) this.trap.spring('write-protection', physical, register);
    return register === null;
  }
}
