/** One of the serial ports A to F, from the far end of its cable. */
export interface SerialPort {
  /** Bits per second as the firmware has set them up; 0 while the baud clock is stopped or is external. */
  readonly baudRate: number;
  /** How many written bytes, those of frames included, the port has yet to receive. */
  readonly queuedBytes: number;
  /** Calls back on the clock at which a byte has left the chip. Returns the function that stops it. */
  onData(listener: (bytes: Uint8Array) => void): () => void;
  /** Queues bytes, or text as UTF-8. They arrive at the baud rate once the firmware has set the port up. */
  write(data: Uint8Array | readonly number[] | string, options?: SerialWriteOptions): void;
  /** Calls back each time that `queuedBytes` falls to 0. Returns the function that stops it. */
  onDrain(listener: () => void): () => void;
}

export interface SerialWriteOptions {
  /** False sends at full speed even when the firmware is too slow to read, and bytes are lost. Default true. */
  readonly flowControl?: boolean;
  /** Follows each async byte with a low ninth bit, which marks it as an address. Default false. */
  readonly address?: boolean;
}

/** Ports A to D, which also have clocked (SPI) mode. */
export interface ClockedSerialPort extends SerialPort {
  /** Puts a device on the bus, for when the chip makes the clock. Returns the function that takes it off. */
  attach(device: ClockedDevice): () => void;
}

export interface ClockedDevice {
  /** The chip sends the lowest bit first. True reverses each byte, as most SPI devices see it. */
  readonly msbFirst?: boolean;
  /** Called as eight clocks begin, with the chip's byte. Returns the device's, or null if it is not selected. */
  exchange(byte: number): number | null;
}

/** Ports E and F, which also have HDLC mode. */
export interface HdlcSerialPort extends SerialPort {
  /** Calls back on the clock at which a frame has ended. Returns the function that stops it. */
  onFrame(listener: (frame: HdlcFrame) => void): () => void;
  /** Queues a frame. It arrives once the port is in HDLC mode. */
  writeFrame(data: Uint8Array | readonly number[] | string, options?: HdlcWriteOptions): void;
}

/** What follows the data: a CRC and a flag, a flag alone, or an abort. */
export type HdlcFrameEnd = 'crc' | 'flag' | 'abort';

export interface HdlcFrame {
  /** Without the CRC that the chip adds. */
  readonly data: Uint8Array;
  readonly end: HdlcFrameEnd;
}

export interface HdlcWriteOptions {
  /** As for `write`. */
  readonly flowControl?: boolean;
  /** Default `crc`. */
  readonly end?: HdlcFrameEnd;
}

export type SerialPorts = Readonly<
  Record<'A' | 'B' | 'C' | 'D', ClockedSerialPort> & Record<'E' | 'F', HdlcSerialPort>
>;
