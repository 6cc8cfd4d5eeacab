import type { Writable } from 'node:stream';

/** Undefined unless the stream's reader is behind. It also resolves if the stream fails. */
export function drained(stream: Writable): Promise<unknown> | undefined {
  return stream.writableNeedDrain ? new Promise((resolve) => stream.write('', resolve)) : undefined;
}
