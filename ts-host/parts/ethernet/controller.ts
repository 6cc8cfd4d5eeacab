import type { DataPort, Unit } from '../../chip/unit';

/** What a controller can ask of the cable. */
export interface Medium {
  /** Whether the cable is plugged in. */
  readonly link: boolean;
  /** Queues a frame. `Controller.sent` follows when its last bit has gone. False if the queue is full. */
  send(frame: Uint8Array): boolean;
}

/** An Ethernet chip, between the I/O bus and the cable. It knows neither pins nor time. */
export interface Controller extends Unit {
  /** Bits a second. */
  readonly rate: number;
  /** Whether the cable is in, and the chip's own end of it has power. */
  readonly connected: boolean;
  /** Whether it asks for an interrupt. */
  readonly requesting: boolean;
  read(offset: number): number;
  write(offset: number, value: number): void;
  dataPort(offset: number): DataPort | null;
  /** What its reset pin does. A reset of the CPU, which is `reset`, does not reach it. */
  restart(): void;
  /** Takes a frame of at least 60 bytes, with no CRC. False if it was wanted, and there was no room. */
  receive(frame: Uint8Array): boolean;
  sent(): void;
  unplugged?(): void;
}
