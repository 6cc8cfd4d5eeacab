// Makes flags of the table of options.
import { type Command, Option as Flag } from 'commander';
import {
  dashed,
  type FrontName,
  OPTION_GROUPS,
  type OptionName,
  OPTIONS,
  type Options,
  optionsOf,
} from '../tools/harness/options';

export interface Given {
  readonly options: Options;
  /** Each flag as it was typed, for a command that is to repeat it. */
  readonly typed: readonly { readonly name: OptionName; readonly flag: string; readonly text?: string }[];
}

/** Help is in lower case, and has no full stop. */
const helpOf = (sentences: string): string =>
  sentences
    .replace(/\.$/, '')
    .replace(/^[A-Z](?![A-Z])/, (letter) => letter.toLowerCase())
    .replace(
      /\. ((?:A test's d|D)efault: .*)/,
      (_, rest: string) => ` (${rest[0].toLowerCase()}${rest.slice(1)})`,
    );

/** The result is filled in as the command line is read. */
export function addFlags(command: Command, wanted: FrontName | readonly OptionName[]): Given {
  const options: Record<string, unknown> = {};
  const typed: Given['typed'][number][] = [];
  const names = typeof wanted === 'string' ? optionsOf(wanted).map(([name]) => name) : wanted;
  for (const name of names) {
    const { field, value, parse, short, isOn } = OPTIONS[name];
    const flag = `--${isOn ? 'no-' : ''}${dashed(name)}`;
    const help = helpOf(String(field.schema.description).replace(/^Turned off, /, ''));
    const option = new Flag(`${short ? `-${short}, ` : ''}${flag}${value ? ` <${value}>` : ''}`, help);
    option.helpGroup(`${Object.keys(OPTION_GROUPS).find((group) => name in OPTION_GROUPS[group])}:`);
    const take = (text?: string): void => {
      options[name] = parse ? parse(text!, options[name]) : !isOn;
      typed.push({ name, flag, text });
    };
    command.addOption(parse ? option.argParser(take) : option);
    if (!parse) command.on(`option:${option.name()}`, () => take());
  }
  return { options, typed };
}
