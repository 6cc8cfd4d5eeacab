import type { UnitWithContents } from '../../../chip/paged-bytes';
import { hex } from '../../../common/hex';
import type { Contender, Observation } from './contender';

const COUNTS = ['cycles', 'instructions'];

const shown = (name: string, value: Observation[string]): string =>
  typeof value === 'number' && !COUNTS.includes(name) ? hex(value, 4) : String(value ?? 'none');

const contrast = (name: string, expected: string, other: Contender, actual: string): string =>
  `${name} is ${expected} on interpreter but ${actual} on ${other.engine}`;

export function eventDifference(reference: Contender, other: Contender): string | null {
  for (let index = 0; index < Math.max(reference.events.length, other.events.length); index++) {
    const [expected = {}, actual = {}] = [reference.events[index], other.events[index]];
    for (const name in expected.event ? expected : actual) {
      if (expected[name] === actual[name]) continue;
      const when = expected.cycles === undefined ? '' : `, at ${expected.event} on clock ${expected.cycles}`;
      return contrast(name, shown(name, expected[name]), other, shown(name, actual[name])) + when;
    }
  }
  return null;
}

const wordsOf = (bytes: Uint8Array): Int32Array =>
  new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >> 2);

function firstDifference(expected: Uint8Array, actual: Uint8Array): number {
  const [left, right] = [wordsOf(expected), wordsOf(actual)];
  for (let at = 0; at < left.length; at++) {
    if (left[at] !== right[at])
      return 4 * at + ((31 - Math.clz32((left[at] ^ right[at]) & -(left[at] ^ right[at]))) >> 3);
  }
  return -1;
}

/** All of memory, and all that each unit remembers. */
export function stateDifference(reference: Contender, other: Contender): string | null {
  const when = `, on clock ${reference.system.core.cycles}`;
  for (const [index, { name, bytes }] of reference.system.memory.chips.entries()) {
    const actual = other.system.memory.chips[index].bytes;
    const at = firstDifference(bytes, actual);
    if (at >= 0) return contrast(`${name}[${hex(at, 5)}]`, hex(bytes[at]), other, hex(actual[at])) + when;
  }
  for (const [name, unit] of reference.system.context.units) {
    const units: UnitWithContents[] = [unit, other.system.context.units.get(name)!];
    const [expected, actual] = units.map(({ state }) => JSON.stringify(state));
    if (expected !== actual) return contrast(`The state of ${name}`, expected, other, actual) + when;
    const [bytes, others] = units.map(({ contents }) => contents?.read(0, contents.length));
    const at = bytes && others ? firstDifference(bytes, others) : -1;
    if (at >= 0) return contrast(`${name}[${hex(at, 4)}]`, hex(bytes![at]), other, hex(others![at])) + when;
  }
  return null;
}
