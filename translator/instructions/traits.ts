import { ALTERNATE, IP, IX, PC, SP, SU, XPC } from '../../as-core/layout';
import { Node, splitAddress, type Value } from '../values';
import type { Instruction } from './definition';
import { type Effects, slotMask, type Space, type Width } from './effects';
import { Operation, type Prefixes } from './operation';

/** What follows from an instruction's operation, so that the table need not say it again. */
export interface Traits {
  /** Whether ALTD, and whether IOI or IOE, changes what it does. */
  readonly takesAltd: boolean;
  readonly takesIo: boolean;
  /** Only the interpreter runs it. */
  readonly interpretOnly: boolean;
  /** It bypasses the segments or changes the mode, which compiled code can do and the block runner cannot. */
  readonly beyondBlocks: boolean;
  /** The table's clocks for the accesses that IOI or IOE sends to I/O. The bus charges those, each at its time. */
  readonly ioClocks: number;
  /** The slots that it sets with no prefix: bit n for slot 4n. */
  readonly writes: number;
  readonly setsXpc: boolean;
  readonly setsPriority: boolean;
  readonly setsMode: boolean;
  /** What it does with IX, if that is what compilers do with a frame pointer. */
  readonly frame: 'uses' | 'saves' | 'restores' | null;
  /** A jump to a fixed address that changes nothing else: aimed at itself, only an interrupt ends it. */
  readonly isPlainJump: boolean;
}

const [READ_CLOCKS, WRITE_CLOCKS] = [2, 3];

/** Notes what an operation touches. */
export class Recorder implements Effects {
  readonly written = new Map<number, Value>();
  readonly inputs = new Map<number, Value>();
  /** `value` is what was read or written. */
  readonly accesses: { space: Space; address: Value; width: Width; write: boolean; value: Value }[] = [];
  signalled = false;

  get(slot: number): Value {
    if (!this.inputs.has(slot)) this.inputs.set(slot, new Node('input', slotMask(slot)));
    return this.written.get(slot) ?? this.inputs.get(slot)!;
  }

  set(slot: number, value: Value): void {
    this.written.set(slot, value);
  }

  load(space: Space, address: Value, width: Width): Value {
    const value = new Node('input', width === 1 ? 0xff : 0xffff);
    this.accesses.push({ space, address, width, write: false, value });
    return value;
  }

  store(space: Space, address: Value, width: Width, value: Value): void {
    this.accesses.push({ space, address, width, write: true, value });
  }

  signal(): void {
    this.signalled = true;
  }
}

export function record(instruction: Instruction, prefixes: Prefixes, operand = 0, next = 0): Recorder {
  const recorder = new Recorder();
  const cpu = new Operation(recorder, prefixes, operand, next);
  instruction.condition?.(cpu);
  instruction.operate(cpu);
  return recorder;
}

function frameRole({ inputs, written, accesses }: Recorder): Traits['frame'] {
  const ix = inputs.get(IX);
  const pointsAt = accesses.some(
    ({ space, address }) => space === 'data' && splitAddress(address).base === ix,
  );
  // A block move that steps IX along uses it as a plain pointer.
  if (ix && !written.has(IX) && (pointsAt || written.get(SP) === ix)) return 'uses';
  if (!written.has(SP)) return null;
  if (accesses.some(({ write, value }) => write && value === ix)) return 'saves';
  return accesses.some(({ value }) => value === written.get(IX)) ? 'restores' : null;
}

function derive(instruction: Instruction): Traits {
  const plain = record(instruction, { altd: false, io: false });
  const { written, accesses, signalled } = plain;
  const prefixed = record(instruction, { altd: true, io: true });
  const ioAccesses = prefixed.accesses.filter(({ space }) => space === 'io');
  return {
    takesAltd: [...prefixed.written.keys()].some((slot) => slot < 2 * ALTERNATE && !written.has(slot)),
    takesIo: ioAccesses.length > 0,
    interpretOnly:
      signalled ||
      // Only the interpreter records the hold on interrupts across a jump.
      (written.has(PC) && instruction.privileged === true),
    beyondBlocks: written.has(SU) || accesses.some(({ space }) => space === 'physical'),
    ioClocks: ioAccesses.reduce(
      (sum, { width, write }) => sum + width * (write ? WRITE_CLOCKS : READ_CLOCKS),
      0,
    ),
    writes: [...written.keys()].reduce((bits, slot) => bits | (1 << (slot >> 2)), 0),
    setsXpc: written.has(XPC),
    setsPriority: written.has(IP),
    setsMode: written.has(SU),
    frame: frameRole(plain),
    isPlainJump: written.size === 1 && typeof written.get(PC) === 'number' && accesses.length === 0,
  };
}

const derived = new WeakMap<Instruction, Traits>();

export function traitsOf(instruction: Instruction): Traits {
  let traits = derived.get(instruction);
  if (!traits) derived.set(instruction, (traits = derive(instruction)));
  return traits;
}
