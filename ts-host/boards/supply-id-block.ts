import type { MemoryBus } from '../chip/memory/memory-bus';
import type { ChipRevision } from '../chip/unit';
import type { Board } from './board';
import { userBlockConstants } from './calibration';
import { findIdBlock, ID_BLOCK_SIZE, IMAGE_SIZE, makeIdBlock } from './id-block';

/** Does the factory's work, unless the firmware brings a block or has other bytes in its place. */
export function supplyIdBlock(board: Board, chip: ChipRevision, memory: MemoryBus): void {
  const { boardId } = board.spec;
  const flash = memory.chips.find(({ wiring }) => wiring.kind === 'flash');
  if (boardId === undefined || !flash || findIdBlock(flash.bytes)) return;
  const place = (block: Uint8Array, at: number): boolean => {
    const isErased = flash.bytes.subarray(at, at + block.length).every((byte) => byte === 0xff);
    if (isErased) memory.load(flash, at, block);
    return isErased;
  };
  const block = makeIdBlock(board.spec, boardId, chip);
  const top = flash.bytes.length - ID_BLOCK_SIZE;
  // The lower image is the stale one, which a zero at the end of its marker says.
  if (!place(block, top)) return;
  place(block.slice().fill(0, -1), top - IMAGE_SIZE);
  const constants = userBlockConstants(board.spec);
  if (!constants) return;
  const at = flash.bytes.length - constants.fromTop;
  if (place(constants.bytes, at)) place(constants.bytes, at - IMAGE_SIZE);
}
