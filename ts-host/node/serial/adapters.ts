// A serial port as a stream, and as a TCP server.
import { Duplex } from 'node:stream';
import { refuse, requireInteger, requireOptions } from '../../common/arguments';
import type { SerialPort } from '../../chip/peripherals/serial/types';
import { LOOPBACK } from '../../network/addresses';

export interface SerialServerOptions {
  /** Default 0, for any free port. */
  readonly port?: number;
  /** Default 127.0.0.1. */
  readonly host?: string;
}

export interface SerialServer {
  /** The TCP port that it listens on. */
  readonly port: number;
  close(): Promise<void>;
}

/**
 * The far end of the port's cable. A write ends when the firmware has received it. Output that is not read is
 * kept, since the machine does not wait for it. Destroy the stream to unplug it.
 */
export function createSerialStream(serial: SerialPort): Duplex {
  if (typeof serial?.onData !== 'function') refuse('serial', 'a port such as machine.serial.A', serial);
  let output: number[] = [];
  let written: (() => void) | undefined;

  // The stream's listeners run after the machine's turn, and get that turn's bytes in one chunk.
  const flush = (): void => {
    const bytes = Buffer.from(output);
    output = [];
    if (!stream.destroyed) stream.push(bytes);
  };
  const unplug = [
    serial.onData((bytes) => {
      if (output.length === 0) queueMicrotask(flush);
      output.push(...bytes);
    }),
    serial.onDrain(() => {
      if (written) queueMicrotask(written);
      written = undefined;
    }),
  ];
  const stream: Duplex = new Duplex({
    read: () => {},
    write(chunk: Buffer, _encoding, done): void {
      try {
        serial.write(chunk);
      } catch (error) {
        return done(error as Error);
      }
      if (serial.queuedBytes === 0) done();
      else written = done;
    },
    destroy(error, done): void {
      for (const stop of unplug) stop();
      done(error);
    },
  });
  return stream;
}

/** Serves the port to one TCP client at a time. The machine must run with `runAsync` for bytes to move. */
export async function serveSerial(
  serial: SerialPort,
  options: SerialServerOptions = {},
): Promise<SerialServer> {
  requireOptions(options, 'options', ['port', 'host']);
  const { host = LOOPBACK, port = 0 } = options;
  if (typeof host !== 'string' || host === '') refuse('host', 'a name or an address', host);
  requireInteger(port, 'port', 0, 0xffff);

  const stream = createSerialStream(serial);
  const { openTcp } = await import('./tcp');
  const endpoint = await openTcp(host, port).catch((error: unknown) => {
    stream.destroy();
    throw error;
  });
  // The one error that can come is that of input for a disposed machine.
  endpoint.input!.pipe(stream.on('error', () => {})).pipe(endpoint.output);
  return {
    port: Number(/\d+$/.exec(endpoint.announcement!)),
    close: async () => {
      stream.destroy();
      await endpoint.close!();
    },
  };
}
