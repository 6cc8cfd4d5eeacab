import type { Machine } from '../../ts-host/machine/machine';
import { type PortName, SERIAL_PORTS, type SerialOutput } from '../protocol';

/** A power of two. Of a flood, the page gets this much per view: the newest. */
export const BACKLOG_BYTES = 1 << 17;

export class Backlog {
  private readonly ring = new Uint8Array(BACKLOG_BYTES);
  private count = 0;

  add(bytes: Uint8Array): void {
    for (const byte of bytes) this.ring[this.count++ & (BACKLOG_BYTES - 1)] = byte;
  }

  take(): Pick<SerialOutput, 'bytes' | 'skipped'> {
    const skipped = Math.max(0, this.count - BACKLOG_BYTES);
    const bytes = new Uint8Array(this.count - skipped);
    const oldest = skipped % BACKLOG_BYTES;
    bytes.set(this.ring.subarray(oldest, bytes.length));
    bytes.set(this.ring.subarray(0, oldest), bytes.length - oldest);
    this.count = 0;
    return { bytes, skipped };
  }
}

/** Holds each port's output until the page asks for it, so that no flood can fill its message queue. */
export class SerialTap {
  private readonly backlogs = SERIAL_PORTS.map(() => new Backlog());

  constructor(private readonly machine: Machine) {
    SERIAL_PORTS.forEach((port, at) => machine.serial[port].onData((bytes) => this.backlogs[at].add(bytes)));
  }

  add(port: PortName, byte: number): void {
    this.backlogs[SERIAL_PORTS.indexOf(port)].add(Uint8Array.of(byte));
  }

  take(): Record<PortName, SerialOutput> {
    const outputs = SERIAL_PORTS.map((port, at) => [
      port,
      { ...this.backlogs[at].take(), baudRate: this.machine.serial[port].baudRate },
    ]);
    return Object.fromEntries(outputs);
  }
}
