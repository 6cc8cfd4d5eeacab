import * as L from '../../../as-core/layout';
import type { CoreMemory } from '../../../translator/cache/core-memory';
import type { DataPort } from '../../chip/unit';

const CLOSED = -1;

/**
 * Lets the core make a run of accesses to a data port by itself. Reads are fetched ahead and writes wait, and
 * the port hears of them before anything else can happen.
 */
export class Bursts {
  enabled = true;
  /** Null while no burst is open. */
  port: DataPort | null = null;
  private readonly bytes: Uint8Array;
  /** Compiled code assumes nothing of a burst, so these fields are written past `CoreMemory.set`. */
  private readonly i32: Int32Array;

  constructor({ u8, i32 }: CoreMemory) {
    this.bytes = u8.subarray(L.BURST_BYTES, L.BURST_BYTES + L.MAX_BURST);
    this.i32 = i32;
    i32[L.BURST_ADDRESS >> 2] = CLOSED;
  }

  /** `access` is as BURST_ADDRESS holds it. */
  open(port: DataPort, access: number, waitStates: number): void {
    const { i32 } = this;
    const length = access & L.BURST_WRITES ? Math.min(port.room(), L.MAX_BURST) : port.preview(this.bytes);
    if (length === 0) return;
    this.port = port;
    i32[L.BURST_ADDRESS >> 2] = access;
    i32[L.BURST_USED >> 2] = 0;
    i32[L.BURST_LENGTH >> 2] = length;
    i32[L.BURST_WAIT_STATES >> 2] = waitStates;
  }

  /** One must be open. */
  settle(): void {
    const { i32 } = this;
    const used = i32[L.BURST_USED >> 2];
    if (i32[L.BURST_ADDRESS >> 2] & L.BURST_WRITES) this.port!.put(this.bytes, used);
    else this.port!.skip(used);
    this.port = null;
    i32[L.BURST_ADDRESS >> 2] = CLOSED;
  }
}
