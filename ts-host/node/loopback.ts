import { InputError } from '../common/errors';
import { causeOf } from './system-error';

/** Where every server listens, unless its user names a host. */
export const LOOPBACK = '127.0.0.1';

export const cannotListen = (port: number, error: unknown): InputError =>
  new InputError(`cannot listen on ${LOOPBACK}:${port}: ${causeOf(error)}`);
