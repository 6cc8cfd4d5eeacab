import { InputError } from '../../common/errors';

/** A tool refused its input. */
export class BuildError extends InputError {
  constructor(
    message: string,
    /** What the tools said. */
    readonly output: string,
    /** The files that were read, as far as they are known. */
    readonly inputs: readonly string[] = [],
  ) {
    super(message);
  }
}
