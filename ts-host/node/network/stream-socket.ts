// Plugs a cable into a back end that speaks QEMU's stream framing on a Unix socket, such as passt.
import { once } from 'node:events';
import { connect } from 'node:net';
import { InputError } from '../../common/errors';
import { frameReader, LONGEST_FRAMED, withLength } from '../../network/stream-framing';
import type { FramePort } from '../../network/wire';
import { causeOf } from '../system-error';

/** Frames for a back end that does not read are lost beyond this, as at a full switch. */
const MAX_UNSENT = 0x100000;

export interface BackEndEvents {
  /** A frame has passed, either way. */
  onTraffic(): void;
  /** Called at most once, and not after a close from our side. `why` has the back end as its subject. */
  onLost(why: string): void;
}

/** Returns the function that closes it. */
export async function connectBackEnd(
  port: FramePort,
  path: string,
  events: BackEndEvents,
): Promise<() => void> {
  const socket = connect({ path });
  try {
    await once(socket, 'connect');
  } catch (error) {
    throw new InputError(`cannot connect to ${path}: ${causeOf(error)}`);
  }
  const unplug = port.onFrame((frame) => {
    events.onTraffic();
    if (socket.writableLength < MAX_UNSENT) socket.write(withLength(frame));
  });
  let isOpen = true;
  const close = (why?: string): void => {
    if (!isOpen) return;
    isOpen = false;
    unplug();
    socket.destroy();
    if (why) events.onLost(why);
  };
  const read = frameReader((frame) => port.write(frame));
  socket
    .on('data', (piece: Buffer) => {
      events.onTraffic();
      if (!read(piece))
        close(`announced a frame of over ${LONGEST_FRAMED} bytes, which QEMU's framing never does`);
    })
    .on('end', () => close('has closed the connection'))
    .on('error', (error) => close(`has failed: ${causeOf(error)}`));
  return () => close();
}
