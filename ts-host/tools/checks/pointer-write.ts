import type { System } from '../../machine/system';
import { formulaOf } from './formula';

/** Whether the instruction at the PC writes through a pointer. One that goes by SP or IX means its place in a frame. */
export function isPointerWrite({ cpu }: System): boolean {
  const decoded = cpu.decodeAt(cpu.registers.pc);
  if (decoded.index < 0) return false;
  const { accesses, instruction } = formulaOf(decoded);
  const isToData = accesses.some(({ write, space }) => write && (space === 'data' || space === 'physical'));
  return isToData && !/\((SP|IX\+)/.test(instruction.mnemonic);
}
