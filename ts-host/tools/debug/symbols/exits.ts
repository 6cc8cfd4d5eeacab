// SDCC keeps no frame pointer and writes no unwinding tables. The code from a PC to its return tells all that they would.
import * as L from '../../../../as-core/layout';
import { type Decoded, instructionOf, nextAddress, staticTarget } from '../../../../translator/decoder';
import { record } from '../../../../translator/instructions/traits';
import type { System } from '../../../machine/system';
import { addressOf } from './address';
import type { Address } from './model';
import { decodeAt } from './places';

/** A constant `n`, the address SP + `n`, or what is stored there, with SP as it was at the start of the walk. */
export interface Known {
  readonly kind: 'constant' | 'address' | 'stored';
  readonly n: number;
}

const SLOTS = { AF: L.A, BC: L.BC, DE: L.DE, HL: L.HL, IX: L.IX, IY: L.IY, XPC: L.XPC };
type Tracked = keyof typeof SLOTS;
const isTracked = (name: string): name is Tracked => name in SLOTS;

interface Path {
  at: Address;
  sp: number;
  registers: Partial<Record<Tracked, Known>>;
  /** What the path has put on the stack. */
  pushed: Record<number, Known | undefined>;
  restoresPriority: boolean;
}

/** A way out of a function. The numbers are offsets from SP at the start of the walk. */
export interface Exit {
  readonly returnAddressAt: number;
  readonly spAfter: number;
  readonly far: boolean;
  readonly restoresPriority: boolean;
  readonly ix?: Known;
  /** Where the byte lies that the path puts back into XPC. */
  readonly xpcAt?: number;
}

const MAX_INSTRUCTIONS = 3000;
const MAX_CALL_DEPTH = 6;

const signed = (value: number, bits: number): number => (value << (32 - bits)) >> (32 - bits);
const onStack = ({ pushed }: Path, n: number): Known | undefined =>
  n in pushed ? pushed[n] : { kind: 'stored', n };

const writtenSlots = new Map<number, Set<number>>();

function slotsWritten(decoded: Decoded): Set<number> {
  const { index, altd } = decoded;
  const key = 2 * index + Number(altd);
  if (!writtenSlots.has(key))
    writtenSlots.set(key, new Set(record(instructionOf(decoded), { altd, io: false }).written.keys()));
  return writtenSlots.get(key)!;
}

/** The path after an instruction that does not jump. Null if SP is then unknown. */
function after(before: Path, decoded: Decoded): Path | null {
  const { mnemonic } = instructionOf(decoded);
  const [name, first = '', second = ''] = mnemonic.split(/[ ,]/);
  const written = slotsWritten(decoded);
  const path = { ...before, registers: { ...before.registers } };
  for (const [register, slot] of Object.entries(SLOTS))
    if (written.has(slot)) delete path.registers[register as Tracked];

  const get = (register: string): Known | undefined => before.registers[register as Tracked];
  const set = (register: string, value: Known | undefined): void => {
    if (isTracked(register) && !decoded.altd) path.registers[register] = value;
  };
  const put = (n: number, value: Known | undefined): void =>
    void (path.pushed = { ...path.pushed, [n]: value });
  const width = first === 'IP' || first === 'SU' ? 1 : 2;

  if (name === 'PUSH') put((path.sp -= width), get(first));
  else if (name === 'POP') set(first, onStack(before, (path.sp += width) - width));
  else if (mnemonic === 'ADD SP,d') path.sp += signed(decoded.operand, 8);
  else if (first === 'SP' && (name === 'INC' || name === 'DEC')) path.sp += name === 'INC' ? 1 : -1;
  else if (name === 'LD' && first === 'SP' && get(second)?.kind === 'address') path.sp = get(second)!.n;
  else if (written.has(L.SP)) return null;
  else if (name === 'LD' && second === 'mn') set(first, { kind: 'constant', n: signed(decoded.operand, 16) });
  else if (name === 'LD' && second === '(SP+n)') set(first, onStack(before, path.sp + decoded.operand));
  else if (name === 'LD' && first === '(SP+n)') put(path.sp + decoded.operand, get(second));
  else if (mnemonic === 'LD XPC,A') set('XPC', get('AF'));
  else if (name === 'LD' && isTracked(second)) set(first, get(second));
  else if (name === 'ADD' && second === 'SP' && get(first)?.kind === 'constant')
    set(first, { kind: 'address', n: path.sp + get(first)!.n });
  else if (name === 'EX' && first === '(SP)') {
    set(second, onStack(before, path.sp));
    put(path.sp, get(second));
  } else if (mnemonic === 'EX DE,HL' && !decoded.altd) {
    set('DE', get('HL'));
    set('HL', get('DE'));
  }
  path.restoresPriority ||= mnemonic === 'IPRES' || mnemonic === 'POP IP';
  return path;
}

/** For a return, or a jump through a register that may hold the return address. */
function exitBy(path: Path, mnemonic: string): Exit | null {
  const { sp, registers } = path;
  const register = /^JP \((..)\)/.exec(mnemonic)?.[1] as Tracked | undefined;
  const [far, reti] = [mnemonic === 'LRET', mnemonic === 'RETI'];
  const destination = register ? registers[register] : onStack(path, sp + Number(reti));
  if (destination?.kind !== 'stored') return null;
  // A is the high byte of the AF that was popped.
  const xpcAt = far ? sp + 2 : registers.XPC?.kind === 'stored' ? registers.XPC.n + 1 : undefined;
  return {
    returnAddressAt: destination.n,
    spAfter: sp + (register ? 0 : far || reti ? 3 : 2),
    far,
    restoresPriority: path.restoresPriority || reti,
    ix: registers.IX,
    xpcAt,
  };
}

/** Walks code without running it. It remembers what it finds, so one serves only while the machine stands still. */
export class ExitFinder {
  private readonly callees = new Map<string, Exit | undefined>();

  constructor(private readonly system: System) {}

  /** The nearest exits first. `ix` is IX less SP, where that is known. */
  *exits(start: Required<Address>, ix?: number, depth = 0): Generator<Exit, undefined> {
    const registers: Path['registers'] = ix === undefined ? {} : { IX: { kind: 'address', n: ix } };
    const paths: Path[] = [{ at: start, sp: 0, registers, pushed: {}, restoresPriority: false }];
    const seen = new Set<string>();
    for (const path of paths) {
      const key = `${path.at.xpc}:${path.at.logical}`;
      if (seen.has(key)) continue;
      if (seen.add(key).size > MAX_INSTRUCTIONS) return;
      const decoded = decodeAt(this.system, addressOf(path.at.logical, path.at.xpc));
      if (decoded.index < 0) continue;
      const { flow, condition, mnemonic } = instructionOf(decoded);
      // Blank memory, or past a call that never returns.
      if (mnemonic === 'RST 0x38') continue;
      const destination = destinationOf(decoded, path.at.xpc!);

      let onward: Path | null = condition ? path : null;
      if (flow === undefined) onward = after(path, decoded);
      else if (flow === 'call') onward = this.afterCall(path, mnemonic, destination, depth);
      else if (destination) paths.push({ ...path, at: destination });
      else {
        const exit = exitBy(path, mnemonic);
        if (exit) yield exit;
      }
      if (onward) paths.push({ ...onward, at: { ...path.at, logical: nextAddress(decoded) } });
    }
  }

  /** How a function that has just been entered will return. */
  exitOfCallee(entry: Required<Address>, depth = 0): Exit | undefined {
    const key = `${entry.xpc}:${entry.logical}`;
    if (!this.callees.has(key) && depth < MAX_CALL_DEPTH) {
      this.callees.set(key, undefined);
      const exit = this.exits(entry, undefined, depth + 1).next().value;
      if (exit?.returnAddressAt === 0) this.callees.set(key, exit);
    }
    return this.callees.get(key);
  }

  /** A callee may pop its arguments, or build its caller's frame. */
  private afterCall(path: Path, mnemonic: string, callee: Required<Address> | null, depth: number): Path {
    const exit = callee ? this.exitOfCallee(callee, depth) : undefined;
    const entrySp = path.sp - (mnemonic.startsWith('LCALL') ? 3 : 2);
    const IX = exit?.ix?.kind === 'address' ? { ...exit.ix, n: entrySp + exit.ix.n } : path.registers.IX;
    const sp = exit ? entrySp + exit.spAfter : path.sp;
    const pushed = sp < path.sp ? { ...path.pushed, [sp]: path.registers.IX } : path.pushed;
    return { ...path, sp, pushed, registers: { IX, XPC: path.registers.XPC } };
  }
}

export function destinationOf(decoded: Decoded, xpc: number): Required<Address> | null {
  const logical = staticTarget(decoded);
  if (logical === null) return null;
  return { logical, xpc: instructionOf(decoded).encoding.includes('x') ? decoded.operand >> 16 : xpc };
}
