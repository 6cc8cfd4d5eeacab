import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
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
  ['name: a\nname: b', 'line 2: the key "name" stands twice'],
  ['later: 1\nversion: 2', 'line 2: version 2 needs a newer r3k'],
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
