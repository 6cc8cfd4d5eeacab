import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { launchSchema, parseLaunch } from '../../../cli/dap/launch';
import { boot } from '../../../entries/testing';
import { createWorkspace } from '../../../test-rigs/command-rig';
import { ScenarioFile } from '../../scenario/scenario-file';
import { dashed, FRONTS, OPTIONS, withKeys } from '.';

const { r3k } = createWorkspace();
const read = (path: string) => readFileSync(new URL(`../../../../${path}`, import.meta.url), 'utf8');
const NAMES = Object.keys(OPTIONS);
const flagOf = (name: string) => `--${OPTIONS[name].isOn ? 'no-' : ''}${dashed(name)}`;
const messageOf = async (work) => {
  try {
    await work();
    return '';
  } catch (error) {
    return error.message;
  }
};

/** Asks the front itself. One that knows an option complains of this value, and not of the name. */
const NO_VALUE = [[{}]];
const command = (front: string) => async () => {
  const { stdout } = await r3k([front, '--help']);
  return (name) => new RegExp(`^ +(-., )?${flagOf(name)} `, 'm').test(stdout!);
};
const ASK = {
  run: command('run'),
  test: command('test'),
  debug: command('debug'),
  web: command('web'),
  bench: command('bench'),
  dap: async () => async (name) =>
    (await messageOf(() => parseLaunch({ program: 'a', [name]: NO_VALUE }))) !== '',
  boot: async () => async (name) =>
    !/has no option/.test(await messageOf(() => boot('a.bin', { [name]: NO_VALUE }))),
  scenario: async () => async (name) =>
    !/unknown key/.test(await messageOf(() => new ScenarioFile(Buffer.from(`${dashed(name)}: [[{}]]`), 's'))),
};

describe.each(FRONTS)('the front %s', (front) => {
  it('has every option, but for those with a reason', async () => {
    const has = await ASK[front]();
    const takenNames = Object.values(OPTIONS).map(({ also }) => also?.[front]);
    for (const name of NAMES.filter((each) => !takenNames.includes(each))) {
      const reason = OPTIONS[name].except?.[front];
      expect(await has(name), `${name}: ${reason}`).toBe(reason === undefined);
      if (reason !== undefined) expect(reason).toMatch(/^[A-Z].{20,}\.$/);
    }
  });
});

it('gives no front a reason to lack what sets a board up', () => {
  const everywhere =
    'printf storage flash battery loadState symbols check ramFill include define board simif failOnReset';
  for (const name of everywhere.split(' ')) expect(OPTIONS[name].except, name).toBeUndefined();
});

it('has every option in the manual', () => {
  const manual = read('docs/command.md');
  for (const name of NAMES) expect(manual).toMatch(new RegExp(`\`${flagOf(name)}[ \`]`));
});

it('has an editor extension that is up to date: "npm run build:schemas" writes it', () => {
  const [{ configurationAttributes }] = JSON.parse(read('editors/vscode/package.json')).contributes.debuggers;
  expect(configurationAttributes.launch).toEqual(JSON.parse(JSON.stringify(launchSchema())));
});

it('lets a key go before its option, and adds lists together', () => {
  expect(
    withKeys(
      {
        chip: '3000',
        engine: 'blocks',
        define: ['A=1'],
        include: ['all'],
        check: ['stack'],
        firmware: ['a.c'],
      },
      { chip: '3000a', define: ['A=2'], include: ['own'], check: ['errata'], firmware: ['b.c'] },
    ),
  ).toEqual({
    chip: '3000a',
    engine: 'blocks',
    define: ['A=1', 'A=2'],
    include: ['own', 'all'],
    check: ['stack', 'errata'],
    firmware: ['b.c'],
  });
});

it("starts a launch's paths from its cwd", () => {
  const given = {
    program: 'a.yaml',
    cwd: '/w',
    board: 'b.json',
    storage: 'd',
    serial: ['C=file:log'],
    maxTime: 2,
  };
  expect(parseLaunch({ ...given, sourceDirs: ['src'], simif: '0x7fff', symbols: [] })).toMatchObject({
    program: ['/w/a.yaml'],
    options: {
      board: '/w/b.json',
      storage: '/w/d',
      serial: { C: { kind: 'file', path: '/w/log' } },
      maxTime: 2,
      simif: 0x7fff,
      sourceDir: ['/w/src', '/w'],
    },
  });
});
