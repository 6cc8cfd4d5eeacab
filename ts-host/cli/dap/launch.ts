// An editor's launch configuration. editors/vscode/package.json is made from this.
import { resolve } from 'node:path';
import { InputError } from '../../common/errors';
import { flag, type JsonSchema, optional, words } from '../../common/fields';
import { oneOrMore } from '../../common/nested-fields';
import { fieldsOf, locateOptions, type Options, takeOptions } from '../../tools/harness/options';

export interface Launch {
  readonly program: readonly string[];
  readonly options: Options;
  readonly stopOnEntry: boolean;
  readonly stopOnExit: boolean;
  readonly noDebug: boolean;
}

const OWN = {
  program: oneOrMore(words('An image, the C files of one program, or a scenario.')),
  cwd: optional(words('Where the other paths start from.')),
  stopOnEntry: optional(flag('Stop at main.'), false),
  stopOnExit: optional(flag('Stop at the end, so that you can step back.'), false),
  noDebug: optional(flag('Run with no stops.'), false),
};

export const launchSchema = (): JsonSchema => ({
  required: ['program'],
  properties: Object.fromEntries(
    Object.entries({ ...OWN, ...fieldsOf('dap') }).map(([key, { schema }]) => [key, schema]),
  ),
});

/** Editors add keys of their own, so unknown ones are let pass. */
export function parseLaunch(given: Record<string, unknown>): Launch {
  if (given.program === undefined)
    throw new InputError('The launch configuration needs "program", the firmware image');
  const own = <Key extends keyof typeof OWN>(key: Key): ReturnType<(typeof OWN)[Key]['check']> =>
    OWN[key].check(given[key] ?? undefined, `"${key}"`) as never;
  const cwd = own('cwd');
  const locate = (path: string): string => resolve(cwd ?? '.', path);
  const options = locateOptions(takeOptions('dap', given), locate);
  return {
    program: own('program').map(locate),
    options: { ...options, sourceDir: [...(options.sourceDir ?? []), ...(cwd ? [resolve(cwd)] : [])] },
    stopOnEntry: own('stopOnEntry'),
    stopOnExit: own('stopOnExit'),
    noDebug: own('noDebug'),
  };
}
