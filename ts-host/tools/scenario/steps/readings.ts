import {
  flag,
  hexInteger,
  optional,
  real,
  unquotedNumber,
  type ValuesOf,
  words,
} from '../../../common/fields';
import { hex } from '../../../common/hex';
import { mapping, needing, refuseKey, within } from '../../../common/nested-fields';
import { systemOf } from '../../../machine/machine';
import type { PartValue } from '../../../parts/part';
import type { BoardPart } from '../../../parts/wiring/fitted-parts';
import { TestFailure } from '../../harness/failure';
import { asBoolean, findName, findPart, partId, scalar } from './controls';
import { TIMES, timesOf } from './fields';
import { type Stage, stepType } from './step-type';

/** A reading tells nobody when it changes, so a wait looks this often. */
export const POLL_SECONDS = 0.001;

const READING = {
  'part-id': partId,
  reading: words("The reading's name."),
  mask: optional(hexInteger('The bits of it that count.', 0xffffffff)),
  value: optional(scalar),
  contains: optional(words('Text that it must have in it.')),
  min: optional(real('The least that it may be.')),
  max: optional(real('The most that it may be.')),
};
const WORDING = { value: 'be', contains: 'contain', min: 'be at least', max: 'be at most' };
const DEMANDS = Object.keys(WORDING) as (keyof typeof WORDING)[];

interface Comparison {
  holds(): boolean;
  readonly what: string;
  instead(): string;
}

function valueLike(kind: string, value: PartValue): unknown {
  if (kind === 'boolean') return within('value', () => flag('').check(asBoolean(value), 'value'));
  return kind === 'number' ? unquotedNumber(value) : value;
}

/** A parallel flash is no part, but has the readings of its wear. */
function findReadable(stage: Stage, name: string): Pick<BoardPart, 'name' | 'readings' | 'get'> {
  const { parts, context } = systemOf(stage.machine);
  const isNamed = (each: { name: string }): boolean => each.name.toLowerCase() === name.toLowerCase();
  const flash = parts.all.some(isNamed) ? undefined : context.lasting.all.find(isNamed);
  if (!flash) return findPart(stage, name);
  const { readings } = flash;
  return { name: flash.name, readings: Object.keys(readings), get: (reading) => readings[reading]() };
}

function compare(step: ValuesOf<typeof READING>, stage: Stage): Comparison {
  const part = findReadable(stage, step['part-id']);
  const reading = findName('reading', step.reading, part.readings, `${part.name} has no reading`);
  const { mask, contains, min, max } = step;
  const name = `${part.name}'s ${reading}`;
  const kind = typeof part.get(reading);
  const value = step.value === undefined ? undefined : valueLike(kind, step.value);
  const given = Object.entries({ mask, value, contains, min, max }).filter(([, each]) => each !== undefined);
  for (const [key, each] of given)
    if (typeof each !== kind)
      refuseKey(
        key,
        `${name} is ${kind === 'object' ? 'bytes' : `a ${kind}`}, so ${key} ${JSON.stringify(each)} cannot apply`,
      );
  if (mask === 0) refuseKey('mask', 'a mask of 0 leaves nothing to compare');
  if (mask && value !== undefined && (Number(value) & mask) >>> 0 !== value)
    refuseKey('value', `value has bits that the mask ${hex(mask)} leaves out`);

  const hasBits = (each: PartValue): each is number => Number.isInteger(each);
  const read = (now = part.get(reading)): PartValue => (mask && hasBits(now) ? (now & mask) >>> 0 : now);
  const show = (each: unknown): string =>
    mask && Number.isInteger(each)
      ? hex(each as number)
      : each === Infinity
        ? 'endless'
        : JSON.stringify(each);
  const wanted = given.flatMap(([key, each]) =>
    key === 'mask' ? [] : `${WORDING[key as 'value']} ${show(each)}`,
  );
  return {
    holds() {
      const now = read();
      if ((mask && !hasBits(now)) || (value !== undefined && now !== value)) return false;
      if (typeof now === 'number') return now >= (min ?? now) && now <= (max ?? now);
      return contains === undefined || String(now).includes(contains);
    },
    what: `${name}${mask ? ` & ${hex(mask)}` : ''} to ${wanted.join(' and ')}`,
    instead: () => `it is ${show(read())}`,
  };
}

export const expectReading = stepType(
  needing('any', DEMANDS, mapping("Fails unless a part's reading is so now.", READING)),
  (step, stage) => {
    const { holds, what, instead } = compare(step, stage);
    return () => {
      if (!holds()) throw new TestFailure(`expected ${what}, but ${instead()}`);
    };
  },
);

export const waitReading = stepType(
  needing(
    'any',
    DEMANDS,
    mapping("Runs until a part's reading is so. It looks every millisecond.", { ...READING, ...TIMES }),
  ),
  (step, stage) => {
    const [{ holds, what, instead }, times] = [compare(step, stage), timesOf(step)];
    const watch = (found: () => void): (() => void) => {
      let cancel = (): void => {};
      const look = (): void =>
        holds() ? found() : void (cancel = stage.machine.schedule(POLL_SECONDS, look));
      look();
      return () => cancel();
    };
    return () => ({ ...times, what, instead, outlivesFirmware: true, watch });
  },
);
