import * as L from '../../as-core/layout';
import { baseClocks, type Decoded, instructionOf, ioSpaceOf, staticTarget } from '../decoder';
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

function needsInterpreter(decoded: Decoded): boolean {
  if (decoded.index < 0) return true;
  const { interpretOnly, isPlainJump } = traitsOf(instructionOf(decoded));
  const jumpsToItself = isPlainJump && staticTarget(decoded) === decoded.address;
  return interpretOnly || jumpsToItself;
}

/** Decodes from `key` on, and writes the ops after the block header at `pointer`. */
export function buildBlock(
  memory: CoreMemory,
  key: number,
  pointer: number,
  cache: { isVolatile(start: number, end: number): boolean; find(key: number): unknown },
): BlockShape {
  const [start, location] = [addressOfKey(key), locationOfKey(key)];
  const is3000A = memory.get(L.IS_3000A) !== 0;
  let [op, length, instructionCount] = [pointer + L.BLOCK_OPS, 0, 0];
  let checkedPage = start >> L.MAPPING_SHIFT;
  let last: Decoded | null = null;

  const emit = (handler: number, clocks = 0, shape = 0, operand = 0): void => {
    memory.u16[(op + L.OP_HANDLER) >> 1] = handler;
    memory.u8[op + L.OP_CLOCKS] = clocks;
    memory.u8[op + L.OP_SHAPE] = shape;
    memory.set(op + L.OP_OPERAND, operand);
    op += L.OP_SIZE;
  };
  const finish = (
    handler: number,
    interpreted: Decoded | null = null,
    endsInVolatile = false,
  ): BlockShape => {
    emit(handler, 0, 0, Number(endsInVolatile));
    memory.u16[(pointer + L.BLOCK_END) >> 1] = start + length;
    return { length, instructionCount, last, interpreted, endsInVolatile, arenaEnd: op };
  };
  const continuesTo = (logical: number): boolean =>
    logical >> L.MAPPING_SHIFT === checkedPage ||
    (logical <= 0xffff && memory.mappingOf(logical) === mappingOfKey(key));

  while (instructionCount < MAX_INSTRUCTIONS && continuesTo(start + length)) {
    const at = location + length;
    const decoded = decodeAtKey(key + length, memory.u8, at, is3000A);
    const lastByte = start + length + decoded.length - 1;
    if (cache.isVolatile(at, at + decoded.length)) return finish(L.HANDLER_INTERPRET, decoded, true);
    if (!continuesTo(lastByte) || needsInterpreter(decoded) || memory.isMarked(at, L.MARK_BREAK)) {
      return finish(L.HANDLER_INTERPRET, decoded);
    }
    const instruction = instructionOf(decoded);
    // Compiled code does not record the hold on interrupts, so the CPU must not stop right after it.
    if (instruction.privileged && memory.isMarked(at + decoded.length, L.MARK_BREAK)) {
      return finish(L.HANDLER_INTERPRET, decoded);
    }

    if (lastByte >> L.MAPPING_SHIFT !== checkedPage) {
      checkedPage = lastByte >> L.MAPPING_SHIFT;
      emit(L.HANDLER_CHECK_MAPPING, 0, 0, lastByte);
    }
    length += decoded.length;
    instructionCount++;
    last = decoded;

    const { takesAltd, setsXpc, beyondBlocks } = traitsOf(instruction);
    // These can be compiled, but the block runner hands them to the interpreter.
    if (beyondBlocks || instruction.repeat || (decoded.altd && takesAltd) || ioSpaceOf(decoded))
      return finish(L.HANDLER_INTERPRET);
    const clocks = baseClocks(decoded) + decoded.length * fetchWaitsOfKey(key);
    const shape = decoded.length | (instruction.privileged ? L.OP_PRIVILEGED : 0);
    emit(L.FIRST_HANDLER + decoded.index, clocks, shape, decoded.operand);
    if (instruction.flow || setsXpc || cache.find(key + length)) break;
  }
  return finish(L.HANDLER_END_OF_BLOCK);
}
