// SDCC's debug files hold no unwinding tables, so a function's frame is worked out from its code.
import { type Decoded, instructionOf, nextAddress, staticTarget } from '../../../../translator/decoder';
import { type Machine, systemOf } from '../../../machine/machine';
import { offsetAddress } from './address';
import { destinationOf, type Exit, ExitFinder } from './exits';
import { decodeAt } from './places';
import type { Address, SymbolInfo } from './model';
import type { SymbolTable } from './symbol-table';

/** The registers that place a frame. For a caller: its return address, and SP and IX as they will be then. */
export interface FrameRegisters {
  readonly pc: number;
  readonly xpc: number;
  readonly sp: number;
  readonly ix: number;
}

export interface FrameLayout {
  /** SP as it was on entry, where the return address lies. */
  readonly entrySp: number;
  /** Whether the function pushes IX and uses it as its frame pointer. */
  readonly usesIx: boolean;
}

/** At one instruction: the bytes pushed since entry, and what HL, IX and IY hold in the same terms. */
interface Depths {
  sp?: number;
  HL?: number;
  IX?: number;
  IY?: number;
  /** The constant that the last instruction loaded. */
  loaded?: number;
  /** The bytes that the prologue set aside for variables. Unknown until SP first moves. */
  reserved?: number;
}

const MAX_INSTRUCTIONS = 20_000;
const IX_FRAME = 2;
/** Dynamic C's debug code has these add HL to SP. */
const MOVES_SP_BY_HL = /^[sr]spixff?n/;
const minus = (depth: number | undefined, bytes: number): number | undefined =>
  depth === undefined ? undefined : depth - bytes;

function after(decoded: Decoded, before: Depths): Depths {
  const { mnemonic } = instructionOf(decoded);
  const [name, target, source] = mnemonic.split(/[ ,]/) as [string, string?, string?];
  const now: Depths = { sp: before.sp, IX: before.IX };
  const width = target === 'IP' || target === 'SU' ? 1 : 2;
  if (name === 'PUSH') now.sp = minus(before.sp, -width);
  else if (name === 'POP') now.sp = minus(before.sp, width);
  else if (mnemonic === 'INC SP') now.sp = minus(before.sp, 1);
  else if (mnemonic === 'DEC SP') now.sp = minus(before.sp, -1);
  else if (mnemonic === 'ADD SP,d') now.sp = minus(before.sp, (decoded.operand << 24) >> 24);
  else if (name === 'LD' && target === 'SP') now.sp = before[source as 'HL' | 'IX' | 'IY'];
  else if (name === 'LD' && source === 'mn') now.loaded = (decoded.operand << 16) >> 16;
  else if (name === 'ADD' && source === 'SP' && before.loaded !== undefined)
    now[target as 'HL' | 'IX' | 'IY'] = minus(before.sp, before.loaded);
  if (mnemonic === 'POP IX') now.IX = undefined;
  return now;
}

/** A callee may pop its arguments, or build its caller's frame. One whose exit is unknown is taken to do neither. */
function afterCall(mnemonic: string, before: Depths, exit: Exit | undefined): Depths {
  if (!exit) return { sp: before.sp, IX: before.IX };
  const entry = minus(before.sp, mnemonic.startsWith('LCALL') ? -3 : -2);
  return {
    sp: minus(entry, exit.spAfter),
    IX: exit.ix?.kind === 'address' ? minus(entry, exit.ix.n) : before.IX,
  };
}

/** Follows the function's branches from its entry. */
function depthsIn(
  machine: Machine,
  symbols: SymbolTable,
  owner: SymbolInfo,
  xpc: number,
): Map<number, Depths> {
  const start = owner.address.logical;
  const finder = new ExitFinder(systemOf(machine));
  const found = new Map<number, Depths>([[0, { sp: 0 }]]);
  for (const [offset, before] of found) {
    if (found.size > MAX_INSTRUCTIONS) break;
    const address: Address = offsetAddress({ xpc, ...owner.address }, offset);
    const decoded = decodeAt(systemOf(machine), address);
    if (decoded.index < 0) continue;
    const { flow, condition, mnemonic } = instructionOf(decoded);
    const target = staticTarget(decoded);
    const callee = flow === 'call' && destinationOf(decoded, address.xpc ?? xpc);
    let now: Depths;
    if (!callee) now = after(decoded, before);
    else if (before.loaded !== undefined && MOVES_SP_BY_HL.test(symbols.nameAt(callee) ?? ''))
      now = { sp: minus(before.sp, before.loaded), IX: before.IX };
    else now = afterCall(mnemonic, before, finder.exitOfCallee(callee));
    now.reserved = before.reserved;
    if (now.sp !== before.sp) now.reserved ??= mnemonic.startsWith('PUSH') ? 0 : now.sp;
    const goesOn = flow === undefined || flow === 'call' || condition || mnemonic.startsWith('DJNZ');
    const reached = [goesOn ? nextAddress(decoded) : null, flow === 'jump' ? target : null];
    // A switch jumps through a table, to cases that all begin at its depth.
    if (flow === 'jump' && target === null) {
      for (const line of symbols.lines)
        if (line.address.logical > address.logical && symbols.functionAt(line.address) === owner)
          reached.push(line.address.logical);
    }
    for (const logical of reached) {
      const next = logical === null ? -1 : logical - start;
      if (next >= 0 && next < owner.size && !found.has(next)) found.set(next, now);
    }
  }
  return found;
}

/** Undefined outside any function, and where the code does not tell. */
export function frameLayout(
  machine: Machine,
  symbols: SymbolTable,
  { pc, xpc, sp, ix }: FrameRegisters = machine.registers,
): FrameLayout | undefined {
  const match = symbols.symbolAt({ logical: pc, xpc });
  if (match?.symbol.kind !== 'code') return undefined;
  const depths = depthsIn(machine, symbols, match.symbol, xpc);
  const usesIx = [...depths.values()].some(({ IX }) => IX === IX_FRAME);
  const here = depths.get(match.offset);
  if (here?.IX === IX_FRAME) return { entrySp: (ix + IX_FRAME) & 0xffff, usesIx };
  return here?.sp === undefined ? undefined : { entrySp: (sp + here.sp) & 0xffff, usesIx };
}

/** SP as it is between statements: after the prologue, and with no arguments pushed. */
export function bodySp(
  machine: Machine,
  symbols: SymbolTable,
  { pc, xpc, sp }: FrameRegisters,
): number | undefined {
  const match = symbols.symbolAt({ logical: pc, xpc });
  if (match?.symbol.kind !== 'code') return undefined;
  const depths = depthsIn(machine, symbols, match.symbol, xpc);
  const reserved = [...depths.values()].find((each) => each.reserved !== undefined)?.reserved ?? 0;
  const here = depths.get(match.offset)?.sp;
  return here === undefined ? undefined : (sp + here - reserved) & 0xffff;
}
