import { CHECKSUM_LANES, STAGING_PAGE } from '../../../as-core/layout';
import type { System } from '../system';
import { PAGE, stage } from './pages';

const LANES = 32;
/** The checksum takes its input in multiples of this. */
export const CHECKSUM_ROW = 4 * LANES;

/** Each step is reversible, so damage within one 32-bit word always shows. One at a time on a machine. */
export class Checksum {
  private readonly lanes: Int32Array;

  constructor(private readonly system: System) {
    this.lanes = system.core.memory.i32.subarray(CHECKSUM_LANES >> 2, (CHECKSUM_LANES >> 2) + LANES);
    for (let lane = 0; lane < LANES; lane++) this.lanes[lane] = lane + 1;
  }

  /** Takes bytes that lie in the core's memory. */
  addAt(address: number, length: number): void {
    this.system.core.exports.mixChecksum(address, address + length);
  }

  add(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length; at += PAGE) {
      const piece = bytes.subarray(at, at + PAGE);
      stage(this.system, piece);
      this.addAt(STAGING_PAGE, piece.length);
    }
  }

  get value(): number {
    let sum = 0;
    for (const lane of this.lanes) {
      sum = Math.imul(sum + lane, 0x9e3779b1);
      sum ^= sum >>> 15;
    }
    return sum >>> 0;
  }
}
