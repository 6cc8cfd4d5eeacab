import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { CHECK_NAMES } from '../checks/names';
import { ScenarioFile, scenarioSchema } from './scenario-file';
import { STEP_TYPES } from './steps';

const read = (path: string) => readFileSync(new URL(`../../../${path}`, import.meta.url), 'utf8');

it.each([
  ['name: a\nstep: []', 'line 2: unknown key "step" in a scenario. The nearest is "steps"'],
  ['steps:\n- delay: 1s\n- wait-seral: a', 'line 3: unknown key "wait-seral" in a step'],
  ['steps:\n- set-pin:\n    pin: PB2\n    level: 1', 'line 4: unknown key "level" in set-pin'],
  ['steps:\n- set-pin:\n    value: 1\n    pin: PZ9', 'line 4: pin must be a pin such as PB2'],
  ['steps:\n- delay: 20', 'line 2: delay must be a time with its unit'],
  ['steps:\n- delay: 1s\n  wait-serial: a', 'line 3: delay and wait-serial are two steps'],
  ['steps:\n- wait-serial: ""', 'line 2: wait-serial cannot be empty'],
  ['steps:\n- wait-serial: { pattern: "(" }', 'line 2: pattern: Invalid regular expression'],
  ['steps:\n- wait-serial: { text: a, pattern: a }', 'line 2: wait-serial needs exactly one of'],
  ['steps: []', 'line 1: steps cannot be empty'],
  ['steps:\n- expect-expression: ! (a == 5)', 'line 2: YAML takes a leading ! for a tag'],
  ['steps:\n- expect-expression: !a', 'line 2: YAML takes a leading ! for a tag'],
  ['name: a\nname: b', 'line 2: the key "name" stands twice'],
  ['later: 1\nversion: 2', 'line 2: version 2 needs a newer r3k'],
  ['steps:\n- wait-serial: { pattern: "x*" }', 'line 2: pattern matches when nothing has come'],
  ['steps:\n- http-request: { path: /, pattern: "a|" }', 'line 2: pattern matches when nothing has come'],
  ['fail-on:\nsteps: [delay: 1s]', 'line 1: fail-on must be text'],
  [
    'timeout: 1s\nmax-time: 2s\nsteps: [delay: 1s]',
    'line 1: max-time and timeout are two names of one option',
  ],
  ['steps:\n- repeat: { times: 0, steps: [delay: 1s] }', 'line 2: times must be a whole number from 1'],
  ['x-a: &a\n- delay: 1s\n- delay: 2\nsteps:\n- *a', 'line 3: delay must be a time'],
  ['steps: &a\n- *a', 'line 2: no anchor "a" ends before this'],
  ['steps:\n- set-pin: { name: PB2, pin: PB3, value: 0 }', 'line 2: name and pin mean the same'],
  ['steps:\xa0[delay: 1s]\nname: a', 'line 1: '],
  ['board:\n  crystalHz: 1\n  memories: []\nsteps: [delay: 1s]', 'line 2: board.crystalHz must be'],
  ['', 'line 1: a scenario must be a mapping'],
])('refuses %j with its line', (text, message) => {
  expect(() => new ScenarioFile(Buffer.from(text), 's.yaml')).toThrow(`s.yaml, ${message}`);
});

it('has a schema file that is up to date', () => {
  expect(JSON.parse(read('schemas/scenario.schema.json'))).toEqual(scenarioSchema());
});

it('has every step in the manual', () => {
  const manual = read('docs/scenarios.md');
  for (const key of Object.keys(STEP_TYPES)) expect(manual).toContain(`| \`${key}\``);
});

const CLEAN =
  'serial: A\nwatchdog: false\ncheck: all\nsteps:\n- wait-pin: { pin: PE0, value: low, timeout: 5ms }\n';
const meaningOf = (contents: string | Uint8Array) => {
  const file = new ScenarioFile(Buffer.from(contents), 's.yaml');
  return [file.keys, file['steps']];
};

it.each([
  [
    'other cases',
    CLEAN.replace('A', 'a')
      .replace('PE0', 'pe0')
      .replace('low', 'LOW')
      .replace('ms', 'MS')
      .replace('all', 'ALL'),
  ],
  ['values in quotes', CLEAN.replace('low', '"0"').replace('false', '"false"')],
  ["YAML 1.1's no", CLEAN.replace('false', 'no')],
  ['a merge', `x-pin: &pin { pin: PE0, value: high }\n${CLEAN.replace('pin: PE0', '<<: *pin')}`],
  ["Wokwi's name", CLEAN.replace('pin: PE0', 'name: PE0')],
  ['CR line ends', CLEAN.replaceAll('\n', '\r')],
  ['UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
  ['Latin-1 where only people read', Buffer.from(`# é\nauthor: é\n${CLEAN}`, 'latin1')],
])('reads %s as the clean file', (_, contents) => {
  expect(meaningOf(contents)).toEqual([
    { serialPort: 'A', watchdog: false, check: CHECK_NAMES },
    [{ key: 'wait-pin', value: { pin: 'PE0', value: false, timeout: 0.005 }, count: 1 }],
  ]);
});

it('refuses a value in Latin-1, which could never match', () => {
  expect(() => meaningOf(Buffer.from(`${CLEAN}fail-on: pérdida`, 'latin1'))).toThrow(/line 6: .*not UTF-8/);
});

it('takes an anchor that is used thousands of times', () => {
  const [, steps] = meaningOf(`x-a: &a [delay: 1ms, delay: 2ms]\nsteps:\n${'- *a\n'.repeat(5000)}`);
  expect(steps).toHaveLength(5000);
});

const doubling = Array.from({ length: 40 }, (_, at) => `x-${at + 1}: &a${at + 1} [*a${at}, *a${at}]\n`).join(
  '',
);
const repeats = 'repeat: { times: 1000, steps: [repeat: { times: 1000, steps: [delay: 1s] }] }';

it.each([
  ['2 MB', `${'k'.repeat(3 << 20)}: 1`],
  ['64 levels', `steps: ${'['.repeat(100_000)}`],
  ['64 levels', `steps:\n${'- '.repeat(100_000)}a`],
  ['2000000 values', `x-0: &a0 [delay: 1s]\n${doubling}steps: *a40`],
  ['100000 steps', `steps:\n- ${repeats}`],
])('refuses what is over the limit of %s', (limit, text) => {
  expect(() => meaningOf(text)).toThrow(`over the limit of ${limit}`);
});

it.each([`? ${'k'.repeat(1e6)}\n: 1`, `${'k'.repeat(1e6)}: 1`, `steps: [delay: ${'k'.repeat(1e6)}]`])(
  'does not echo a long text whole: %#',
  (text) => expect(() => meaningOf(text)).toThrow(/^.{20,1200}$/),
);

it("has a schema that takes the manual's examples", () => {
  const validate = new Ajv({ strictTypes: false }).compile(scenarioSchema());
  const examples = [...(read('docs/scenarios.md') + read('docs/testing.md')).matchAll(/```yaml\n(.*?)```/gs)]
    .map(([, text]) => (text.startsWith('-') ? `steps:\n${text}` : text))
    .filter((text) => !text.includes('jobs:'));
  expect(examples).toHaveLength(3);
  for (const text of examples) {
    expect(validate(parse(text)) || validate.errors).toBe(true);
    expect(meaningOf(text)[1].length).toBeGreaterThan(0);
  }
  expect(validate({ steps: [[{ dealy: '1s' }]] })).toBe(false);
});
