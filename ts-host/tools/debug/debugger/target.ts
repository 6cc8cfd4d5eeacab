import { SUSPENDED_OPCODE } from '../../../../as-core/layout';
import { refuse, requireInteger } from '../../../common/arguments';
import { type Machine, systemOf } from '../../../machine/machine';
import type { MemoryBus } from '../../../chip/memory/memory-bus';
import type { System } from '../../../machine/system';
import { type Address, addressOf, farPhysical, physicalOf, type Space, type SymbolTable } from '../symbols';
import type { CodePlace, Where } from './types';

export type ChipByte = NonNullable<ReturnType<MemoryBus['locate']>>;

/** How far `a` lies above `b` on a stack that may wrap round. */
export const above = (a: number, b: number): number => ((a - b) << 16) >> 16;

/** The machine under a debugger, with its symbols. */
export class Target {
  readonly system: System;

  constructor(
    readonly machine: Machine,
    readonly symbols: SymbolTable,
  ) {
    this.system = systemOf(machine);
  }

  get cycles(): number {
    return this.system.core.cycles;
  }

  get pc(): Address {
    const { pc, xpc } = this.system.cpu.registers;
    return addressOf(pc, xpc);
  }

  get inBlockMove(): boolean {
    return this.system.core.memory.get(SUSPENDED_OPCODE) !== 0;
  }

  resolve(where: Where): Address {
    if (typeof where === 'string') return this.symbols.resolve(where);
    if (typeof where === 'number') return { logical: requireInteger(where, 'address', 0, 0xffff) };
    if (typeof where !== 'object' || where === null) refuse('address', 'text, a number or an Address', where);
    const xpc = where.xpc === undefined ? undefined : requireInteger(where.xpc, 'address.xpc', 0, 0xff);
    return addressOf(requireInteger(where.logical, 'address.logical', 0, 0xffff), xpc);
  }

  /** Under the MMU's present setting. */
  locate(address: Address, space: Space): ChipByte | null {
    const { memory } = this.system;
    const physical = farPhysical(address);
    if (physical === undefined) return memory.locateLogical(address.logical, space);
    return memory.locate(physical, this.system.core.exports.quadrantOf(address.logical, physical));
  }

  /** `named` gives the function and the line, where those of `address` would mislead. */
  placeOf(address: Address, named = address): CodePlace {
    const { symbols } = this;
    const [name, line] = [symbols.functionAt(named)?.name, symbols.lineAt(named)];
    return {
      address,
      physical: physicalOf(this.system, address, 'code'),
      text: symbols.describe(address),
      ...(name !== undefined && { function: name }),
      ...(line && { source: { file: line.file, line: line.line } }),
    };
  }

  /** Whether a stretch of a line's code begins at the PC. */
  atLineStart(): boolean {
    const { pc } = this;
    // A line and the PC may name one byte through different values of XPC.
    const start = this.symbols.lineAt(pc)?.address.logical;
    return start !== undefined && ((start ^ pc.logical) & 0xfff) === 0 && !this.inBlockMove;
  }
}
