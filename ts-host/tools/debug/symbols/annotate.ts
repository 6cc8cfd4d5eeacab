import { type Machine, systemOf } from '../../../machine/machine';
import { addressOf, fromPhysical } from './address';
import { addressOfPhysical } from './places';
import type { SymbolTable } from './symbol-table';

/** Messages write a logical address with four digits and a physical one with five, after one of these words. */
const ADDRESS = /(?<!I\/O |chip )\b(PC|at|to|from|address) 0x([\dA-F]{4,5})\b(?! <)/g;

/** Puts its symbol after each address in one of the machine's messages. Call it before the machine runs on. */
export function annotate(machine: Machine, symbols: SymbolTable, message: string): string {
  return message.replace(ADDRESS, (text, word: string, digits: string) => {
    const value = parseInt(digits, 16);
    const space = word === 'PC' || value === machine.registers.pc ? 'code' : 'data';
    let label: string | undefined;
    if (digits.length === 4) label = symbols.label(addressOf(value, machine.registers.xpc), space);
    else {
      const [far, near] = [fromPhysical(value), addressOfPhysical(systemOf(machine), value, space)];
      const isFar = symbols.symbolAt(far, space)?.symbol.address.xpc !== undefined;
      if (isFar || near.xpc === undefined) label = symbols.label(isFar ? far : near, space);
    }
    return label ? `${text} <${label}>` : text;
  });
}
