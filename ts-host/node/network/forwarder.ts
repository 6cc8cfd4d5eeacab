import { InputError } from '../../common/errors';
import { causeOf } from '../system-error';

export const LOOPBACK = '127.0.0.1';

/** A socket of the host that leads to a port of the board. */
export interface Forwarder {
  readonly hostPort: number;
  close(): void;
}

export interface ForwarderEvents {
  /** Something has passed, either way. */
  onTraffic(): void;
  onFailure(message: string): void;
}

export const cannotListen = (port: number, error: unknown): InputError =>
  new InputError(`cannot listen on ${LOOPBACK}:${port}: ${causeOf(error)}`);
