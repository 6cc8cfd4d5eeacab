// The steps that work a part.
import { quoted, refuse } from '../../../common/arguments';
import { duration, type Field, findSpelling, optional, words } from '../../../common/fields';
import { list, mapping, refuseKey, shortFor, within } from '../../../common/nested-fields';
import { systemOf } from '../../../machine/machine';
import type { PartValue } from '../../../parts/part';
import type { FittedPart } from '../../../parts/wiring/fitted-parts';
import { named } from './fields';
import { type Stage, stepType } from './step-type';
import { pause } from './time';

/** Longer than firmware takes to debounce a key, and shorter than it waits to repeat one. */
const TAP_SECONDS = 0.1;
const MAX_KEYS = 1000;

export const partId = words("The part's name on the board, such as DS1.");

export const scalar: Field<boolean | number | string> = {
  check: (value, name) =>
    typeof value === 'boolean' || typeof value === 'number' || typeof value === 'string'
      ? value
      : refuse(name, 'a number, a text, true or false', value),
  schema: {
    description: '1 and 0 may stand for true and false.',
    anyOf: ['boolean', 'number', 'string'].map((type) => ({ type })),
  },
};

export const asBoolean = (value: PartValue): PartValue =>
  /^[01]$/.test(String(value)) ? Number(value) === 1 : value;

/** `key` is the one that gave the name. */
export function findName(key: string, name: string, known: readonly string[], lacking: string): string {
  return (
    findSpelling(known, name) ??
    refuseKey(key, `${lacking} ${quoted(name)}; it has ${known.join(', ') || 'none'}`)
  );
}

export function findPart({ machine }: Stage, name: string): FittedPart {
  const { all } = systemOf(machine).parts;
  const names = all.map((part) => part.name);
  return all[names.indexOf(findName('part-id', name, names, 'the board has no part'))];
}

const isSwitch = (fitted: FittedPart, control: string): boolean =>
  fitted.part.controls![control].field.schema.type === 'boolean';

export const setControl = stepType(
  named(
    'control',
    mapping("Sets a part's control, such as a button's pressed.", {
      'part-id': partId,
      control: words("The control's name."),
      value: scalar,
    }),
  ),
  (step, stage) => {
    const fitted = findPart(stage, step['part-id']);
    const control = findName('control', step.control, fitted.controls, `${fitted.name} has no control`);
    const value = isSwitch(fitted, control) ? asBoolean(step.value) : step.value;
    within('value', () => fitted.part.controls![control].field.check(value, 'value'));
    return () => fitted.set(control, value);
  },
);

const keyText = words('Names with spaces between, or else a key for each character.');
const keyList = list('Names.', scalar, 1, MAX_KEYS);
const keys: Field<string | readonly PartValue[]> = {
  check: (value, name) => (Array.isArray(value) ? keyList : keyText).check(value, name),
  schema: { anyOf: [keyText.schema, keyList.schema] },
};

function keysIn(given: string | readonly PartValue[], known: readonly string[]): readonly string[] {
  if (typeof given !== 'string') return given.map(String);
  const split = (word: string): string[] =>
    findSpelling(known, word) || known.every(({ length }) => length > 1) ? [word] : [...word];
  return within('keys', () => keyList.check(given.trim().split(/\s+/).flatMap(split), 'keys')).map(String);
}

export const tap = stepType(
  shortFor(
    'part-id',
    partId,
    mapping('Presses a button and lets it go, or each of some keys in turn.', {
      'part-id': partId,
      keys: optional(keys),
      hold: optional(duration('How long each is down. Default: 100ms.')),
      pause: optional(duration('The time after each. Default: 100ms.')),
    }),
  ),
  (step, stage) => {
    const fitted = findPart(stage, step['part-id']);
    const known = fitted.controls.filter((control) => isSwitch(fitted, control));
    if (step.keys === undefined && !known.includes('pressed'))
      refuseKey(
        'part-id',
        `${fitted.name} is no button, so tap needs "keys"; it has ${known.join(', ') || 'none'}`,
      );
    return keysIn(step.keys ?? 'pressed', known)
      .map((key) => findName('keys', key, known, `${fitted.name} has no key`))
      .flatMap((key) => [
        () => fitted.set(key, true),
        pause(step.hold ?? TAP_SECONDS),
        () => fitted.set(key, false),
        pause(step.pause ?? TAP_SECONDS),
      ]);
  },
);
