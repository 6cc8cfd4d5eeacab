import { InputError } from '../../../common/errors';
import type { Shell } from '../shell';

export interface ShellCommand {
  /** The name, and then its short forms. */
  readonly names: readonly string[];
  /** What follows the name, with what is optional in brackets. Without it, nothing may follow. */
  readonly takes?: string;
  readonly summary: string;
  /** Whether an empty line at the prompt does it again. */
  readonly repeats?: boolean;
  run(shell: Shell, text: string): void | Promise<void>;
}

/** The one failure that is the firmware's, and not the script's. */
export class AssertionFailure extends InputError {}

/** Parts `WHAT [COUNT]`. A number after an operator or a cast belongs to the expression. */
export function splitCount(text: string): [what: string, count?: string] {
  const [, what = text, count] = /^(.*[\w$'")\]])(?<!\*\s*\))\s+(\d\w*)$/.exec(text) ?? [];
  return [what, count];
}
