// A unit takes its state as it comes, so a key that is missing would be `undefined` in the middle of a later run.
import type { Unit } from '../../chip/unit';
import { InputError } from '../../common/errors';

type Container = Record<string, unknown>;
/** By unit. */
type States = Record<string, object>;

interface Mismatch {
  readonly path: string[];
  /** If not, the snapshot has it and the unit does not. */
  readonly isMissing: boolean;
}

const NO_KEYS: readonly string[] = [];

const isContainer = (value: unknown): value is Container => typeof value === 'object' && value !== null;

/** A list of plain values may have any length. A list of objects has one for each counter, channel or the like. */
const hasFixedKeys = (value: unknown): value is Container =>
  Array.isArray(value) ? isContainer(value[0]) : isContainer(value);

function findMismatch(own: Container, stored: unknown, freeForm = NO_KEYS): Mismatch | null {
  const given = isContainer(stored) ? stored : {};
  const [ownKeys, givenKeys] = [Object.keys(own), Object.keys(given)];
  for (let index = 0; index < ownKeys.length; index++) {
    const key = ownKeys[index];
    // They nearly always come in the same order, which saves the look-up.
    if (key !== givenKeys[index] && !Object.hasOwn(given, key)) return { path: [key], isMissing: true };
    const value = own[key];
    const inner = hasFixedKeys(value) && !freeForm.includes(key) && findMismatch(value, given[key]);
    if (inner) return { ...inner, path: [key, ...inner.path] };
  }
  if (givenKeys.length === ownKeys.length) return null;
  return { path: [givenKeys.find((key) => !Object.hasOwn(own, key))!], isMissing: false };
}

/** Refuses a stored state in which a unit has other keys than in the machine's own. */
export function requireSameKeys(units: ReadonlyMap<string, Unit>, own: States, stored: States): void {
  for (const [name, { freeForm }] of units) {
    const mismatch = findMismatch(own[name] as Container, stored[name], freeForm);
    if (!mismatch) continue;
    const key = mismatch.path.join('.');
    throw new InputError(
      mismatch.isMissing
        ? `The snapshot's unit ${name} lacks the key ${key}`
        : `The snapshot's unit ${name} has a key ${key}, which this machine does not know`,
    );
  }
}
