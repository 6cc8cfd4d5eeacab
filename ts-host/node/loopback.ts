import { InputError } from '../common/errors';
import { LOOPBACK } from '../network/addresses';
import { causeOf } from './system-error';

export const cannotListen = (port: number, error: unknown): InputError =>
  new InputError(`cannot listen on ${LOOPBACK}:${port}: ${causeOf(error)}`);
