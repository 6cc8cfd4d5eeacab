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
  private port: DataPort | null = null;
  private readonly bytes: Uint8Array;

  constructor(private readonly memory: CoreMemory) {
    this.bytes = memory.u8.subarray(L.BURST_BYTES, L.BURST_BYTES + L.MAX_BURST);
    memory.set(L.BURST_ADDRESS, CLOSED);
  }

  /** `access` is as BURST_ADDRESS holds it. */
  open(port: DataPort, access: number, waitStates: number): void {
    const { memory } = this;
    const length = access & L.BURST_WRITES ? Math.min(port.room(), L.MAX_BURST) : port.preview(this.bytes);
    if (length === 0) return;
    this.port = port;
    memory.set(L.BURST_ADDRESS, access);
    memory.set(L.BURST_USED, 0);
    memory.set(L.BURST_LENGTH, length);
    memory.set(L.BURST_WAIT_STATES, waitStates);
  }

  settle(): void {
    if (this.port !== null) this.close(this.port);
  }

  private close(port: DataPort): void {
    const { memory } = this;
    const used = memory.get(L.BURST_USED);
    if (memory.get(L.BURST_ADDRESS) & L.BURST_WRITES) port.put(this.bytes, used);
    else port.skip(used);
    this.port = null;
    memory.set(L.BURST_ADDRESS, CLOSED);
  }
}
