// A list of steps, which may hold lists and repeats: its form, and the flat steps that it stands for.
import { refuse } from '../../common/arguments';
import { InputError } from '../../common/errors';
import { type Field, integer, type JsonSchema, optional, words } from '../../common/fields';
import {
  isMapping,
  list,
  mapping,
  type Path,
  refuseKey,
  refuseUnknownKeys,
  within,
} from '../../common/nested-fields';
import type { Step } from '../harness/trial';
import { STEP_TYPES } from './steps';
import { TIMES } from './steps/fields';
import { FUZZ_STEPS } from './steps/fuzz';
import { SWEEP_KEY } from './steps/power';
import type { Stage, StepFiles } from './steps/step-type';

/** With every repeat written out. */
export const MAX_STEPS = 100_000;

type Item = { readonly name?: string; readonly count: number } & (
  | { readonly key: string; readonly value: unknown }
  /** `path` leads from the item to its list. */
  | { readonly key?: never; readonly items: StepList; readonly times: number; readonly path: Path }
);

export type StepList = readonly Item[];

const STEP_KEYS = [...Object.keys(STEP_TYPES), 'repeat'];
const stepName = optional(words('What a failure calls the step.'));

const countOf = (items: StepList): number => items.reduce((sum, { count }) => sum + count, 0);

function requireFew(count: number): number {
  if (count <= MAX_STEPS) return count;
  throw new InputError(
    `with its repeats and anchors written out, it is over the limit of ${MAX_STEPS} steps`,
  );
}

const anyStep: Field<Item> = { check: (given) => checkItem(given), schema: { $ref: '#/definitions/step' } };

const items = list('Taken in order. An item may be a list of steps itself, as an anchor gives.', anyStep);

export const STEP_LIST: Field<StepList> = {
  check(given, name) {
    const checked = items.check(given, name);
    requireFew(countOf(checked));
    return checked;
  },
  schema: items.schema,
};

const REPEAT = mapping('Takes its steps several times.', {
  times: integer('How often.', 1, MAX_STEPS),
  steps: STEP_LIST,
});

function checkItem(given: unknown): Item {
  if (Array.isArray(given)) {
    const inner = STEP_LIST.check(given, 'a list of steps');
    return { items: inner, times: 1, path: [], count: countOf(inner) };
  }
  if (!isMapping(given)) refuse('a step', 'a mapping such as "delay: 1s"', given);
  for (const key of Object.keys(TIMES).filter((each) => each in given))
    refuseKey(key, `${key} goes inside its step, as in wait-serial: { text: ready, ${key}: 1s }`);
  refuseUnknownKeys(given, 'a step', [...STEP_KEYS, 'name']);
  const [key, second] = Object.keys(given).filter((each) => each !== 'name');
  if (key === undefined) throw new InputError(`a step needs one of ${STEP_KEYS.join(', ')}`);
  if (second !== undefined)
    refuseKey(second, `${key} and ${second} are two steps, and each needs its own "-"`);
  const name = within('name', () => stepName.check(given.name, 'name'));
  return within(key, () => {
    if (key !== 'repeat') return { name, key, value: STEP_TYPES[key].field.check(given[key], key), count: 1 };
    const { times, steps } = REPEAT.check(given[key], key);
    return { name, items: steps, times, path: [key, 'steps'], count: requireFew(times * countOf(steps)) };
  });
}

export const stepSchema = (): JsonSchema => ({
  if: { type: 'array' },
  then: STEP_LIST.schema,
  else: {
    type: 'object',
    properties: {
      name: stepName.schema,
      ...Object.fromEntries(Object.entries(STEP_TYPES).map(([key, { field }]) => [key, field.schema])),
      repeat: REPEAT.schema,
    },
    oneOf: STEP_KEYS.map((key) => ({ required: [key] })),
    additionalProperties: false,
  },
});

/** Where the steps came from. */
export interface Origin {
  lineOf?(path: Path): number;
  /** Does the work that this place asks for, and says where an InputError comes from. */
  at<T>(path: Path, work: () => T): T;
}

function requireOnlySweep(all: StepList, item: Item): void {
  if (all.find(({ key }) => key === SWEEP_KEY) !== item)
    throw new InputError(`${SWEEP_KEY} can stand only once, and not in a repeat or an inner list`);
  if (all.at(-1) === item) throw new InputError(`${SWEEP_KEY} needs steps after it, which check each cut`);
}

function requireOnlyFuzzStep(all: StepList, item: Item): void {
  if (all.find(({ key }) => key !== undefined && key in FUZZ_STEPS) !== item)
    throw new InputError('a scenario has at most one fuzz step, and not in a repeat or an inner list');
}

/** Checks each step against the board. */
export function prepareSteps(all: StepList, stage: Stage, files: StepFiles, origin: Origin): Step[] {
  const prepare = (some: StepList, place: Path, prefix: string, outerName?: string): Step[] =>
    some.flatMap((item, index) => {
      const [number, name] = [`${prefix}${index + 1}`, item.name ?? outerName];
      if (item.key === undefined)
        return repeated(prepare(item.items, [...place, index, ...item.path], `${number}.`, name), item.times);
      const { key, value } = item;
      const path = [...place, index, key];
      if (key === SWEEP_KEY) origin.at(path, () => requireOnlySweep(all, item));
      if (key in FUZZ_STEPS) origin.at(path, () => requireOnlyFuzzStep(all, item));
      const line = origin.lineOf ? ` (line ${origin.lineOf(path)})` : '';
      const title = `step ${number}, ${name === undefined ? key : JSON.stringify(name)}${line}`;
      const actions = [origin.at(path, () => STEP_TYPES[key].prepare(value, stage, files))].flat();
      return actions.map((take) => ({
        title,
        take: () => origin.at(path, take),
        sweep: take.sweep,
        fuzz: take.fuzz,
      }));
    });
  return prepare(all, [], '');
}

function repeated(steps: Step[], times: number): Step[] {
  if (times === 1) return steps;
  return Array.from({ length: times }, (_, round) =>
    steps.map(({ title, take }) => ({ title: `${title}, round ${round + 1} of ${times}`, take })),
  ).flat();
}
