// The command that opens a failed test in the debugger.
import { isScenarioFile } from '../../node/harness/plan';
import { USUAL_SECONDS } from '../../tools/harness/harness';
import type { OptionName } from '../../tools/harness/options';
import type { Given } from '../flags';

/** For a POSIX shell. A control character needs the quotes that Bash and its kin have. */
function shellWord(text: string): string {
  if (/^[\w@%+=:,./-]+$/.test(text) && !text.startsWith('=')) return text;
  const escaped = (run: string): string =>
    [...Buffer.from(run)].map((byte) => `\\x${byte.toString(16).padStart(2, '0')}`).join('');
  return `'${text.replaceAll("'", "'\\''").replace(/\p{Cc}+/gu, (run) => `'$'${escaped(run)}''`)}'`;
}

export function debugCommand(path: string, { options, typed }: Given): string {
  const isScenario = isScenarioFile(path);
  const unused: OptionName[] = ['coverage', isScenario ? 'expect' : 'firmware'];
  const flags = typed
    .filter(({ name }) => !unused.includes(name))
    .flatMap(({ flag, text }) =>
      text === undefined ? flag : text.startsWith('-') ? `${flag}=${text}` : [flag, text],
    );
  // Without either, the debugger would not test an image.
  if (!isScenario && (options.expect ?? options.maxTime) === undefined)
    flags.push('--max-time', `${USUAL_SECONDS}s`);
  return ['r3k', 'debug', path.replace(/^-/, './-'), ...flags].map(shellWord).join(' ');
}
