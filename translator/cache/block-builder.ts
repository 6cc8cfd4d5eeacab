import * as L from '../../as-core/layout';
import { baseClocks, type Decoded, instructionOf, ioSpaceOf, staticTarget } from '../decoder';
import { isProbed } from '../instructions/probe-kinds';
import { traitsOf } from '../instructions/traits';
import type { CoreMemory } from './core-memory';
import { addressOfKey, decodeAtKey, fetchWaitsOfKey, locationOfKey, mappingOfKey } from './keys';

const MAX_INSTRUCTIONS = 64;

/** Room for each instruction, the page checks and the end. */
export const MAX_BLOCK_SIZE = L.BLOCK_OPS + (MAX_INSTRUCTIONS + 4) * L.OP_SIZE;

/** A basic block, as the compiler needs to know it. */
export interface BlockShape {
  /** The bytes and the instructions that can be compiled. */
  readonly length: number;
  readonly instructionCount: number;
  readonly last: Decoded | null;
  /** An instruction after those, which only the interpreter may run. */
  readonly interpreted: Decoded | null;
  /** Whether that is because it has been rewritten too often. */
  readonly endsInVolatile: boolean;
  /** The address after the block's ops in the arena. */
  readonly arenaEnd: number;
}

/** `at` is where it lies in Wasm memory. */
function needsInterpreter(memory: CoreMemory, decoded: Decoded, at: number): boolean {
  if (decoded.index < 0 || memory.isMarked(at, L.MARK_BREAK)) return true;
  const instruction = instructionOf(decoded);
  const { interpretOnly, isPlainJump } = traitsOf(instruction);
  if (interpretOnly || (isPlainJump && staticTarget(decoded) === decoded.address)) return true;
  // Compiled code does not record the hold on interrupts, so the CPU must not stop right after it.
  return instruction.privileged === true && memory.isMarked(at + decoded.length, L.MARK_BREAK);
}

/** Returns the address of the next op. */
function writeOp(
  memory: CoreMemory,
  op: number,
  handler: number,
  clocks: number,
  shape: number,
  operand: number,
): number {
  memory.u16[(op + L.OP_HANDLER) >> 1] = handler;
  memory.u8[op + L.OP_CLOCKS] = clocks;
  memory.u8[op + L.OP_SHAPE] = shape;
  memory.i32[(op + L.OP_OPERAND) >> 2] = operand;
  return op + L.OP_SIZE;
}

function continuesTo(memory: CoreMemory, key: number, checkedPage: number, logical: number): boolean {
  if (logical >> L.MAPPING_SHIFT === checkedPage) return true;
  return logical <= 0xffff && memory.mappingOf(logical) === mappingOfKey(key);
}

/** Decodes from `key` on, and writes the ops after the block header at `pointer`. */
export function buildBlock(
  memory: CoreMemory,
  key: number,
  pointer: number,
  cache: { isVolatile(start: number, end: number): boolean; find(key: number): unknown },
): BlockShape {
  const start = addressOfKey(key);
  const location = locationOfKey(key);
  const is3000A = memory.get(L.IS_3000A) !== 0;
  const probes = memory.get(L.PROBES);
  let op = pointer + L.BLOCK_OPS;
  let length = 0;
  let instructionCount = 0;
  let checkedPage = start >> L.MAPPING_SHIFT;
  let last: Decoded | null = null;
  let interpreted: Decoded | null = null;
  let endsInVolatile = false;
  let ending: number = L.HANDLER_END_OF_BLOCK;

  while (instructionCount < MAX_INSTRUCTIONS && continuesTo(memory, key, checkedPage, start + length)) {
    const at = location + length;
    const decoded = decodeAtKey(key + length, memory.u8, at, is3000A);
    const lastByte = start + length + decoded.length - 1;
    endsInVolatile = cache.isVolatile(at, at + decoded.length);
    if (
      endsInVolatile ||
      !continuesTo(memory, key, checkedPage, lastByte) ||
      needsInterpreter(memory, decoded, at)
    ) {
      interpreted = decoded;
      ending = L.HANDLER_INTERPRET;
      break;
    }

    if (lastByte >> L.MAPPING_SHIFT !== checkedPage) {
      checkedPage = lastByte >> L.MAPPING_SHIFT;
      op = writeOp(memory, op, L.HANDLER_CHECK_MAPPING, 0, 0, lastByte);
    }
    length += decoded.length;
    instructionCount++;
    last = decoded;

    const instruction = instructionOf(decoded);
    const { takesAltd, setsXpc, beyondBlocks } = traitsOf(instruction);
    // These can be compiled, but the block runner hands them to the interpreter.
    const isBeyond = beyondBlocks || instruction.repeat || isProbed(instruction, probes);
    if (isBeyond || (decoded.altd && takesAltd) || ioSpaceOf(decoded)) {
      ending = L.HANDLER_INTERPRET;
      break;
    }
    const clocks = baseClocks(decoded) + decoded.length * fetchWaitsOfKey(key);
    const shape = decoded.length | (instruction.privileged ? L.OP_PRIVILEGED : 0);
    op = writeOp(memory, op, L.FIRST_HANDLER + decoded.index, clocks, shape, decoded.operand);
    if (instruction.flow || setsXpc || cache.find(key + length)) break;
  }
  const arenaEnd = writeOp(memory, op, ending, 0, 0, endsInVolatile ? 1 : 0);
  memory.u16[(pointer + L.BLOCK_END) >> 1] = start + length;
  return { length, instructionCount, last, interpreted, endsInVolatile, arenaEnd };
}
