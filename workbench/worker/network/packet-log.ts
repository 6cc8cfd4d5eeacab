import { concat } from '../../../ts-host/network/bytes';
import { pcapHeader, pcapRecord } from '../../../ts-host/network/pcap';
import type { Packet } from '../../protocol';
import { describeFrame } from './describe-frame';

export const KEPT_FRAMES = 4096;
/** Of a flood, the page gets this many per view: the newest. */
export const FRAMES_PER_VIEW = 100;

type Frame = Omit<Packet, 'protocol' | 'summary'>;

/** The latest frames in both directions. Only those that the page takes are described. */
export class PacketLog {
  count = 0;
  private taken = 0;
  private readonly ring: Frame[] = [];

  add(bytes: Uint8Array, seconds: number, sent: boolean): void {
    this.ring[this.count % KEPT_FRAMES] = { number: this.count++, seconds, sent, bytes: bytes.slice() };
  }

  take(): Packet[] {
    const frames = this.latest(Math.min(this.count - this.taken, FRAMES_PER_VIEW));
    this.taken = this.count;
    return frames.map((frame) => ({ ...frame, ...describeFrame(frame.bytes) }));
  }

  pcap(): Uint8Array {
    const records = this.latest(this.ring.length).map(({ bytes, seconds }) => pcapRecord(bytes, seconds));
    return concat([pcapHeader(), ...records]);
  }

  private latest(length: number): Frame[] {
    return Array.from({ length }, (_, at) => this.ring[(this.count - length + at) % KEPT_FRAMES]);
  }
}
