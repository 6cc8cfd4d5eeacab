// Installs the package as a user would, into empty projects outside the checkout.
import { execFile } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, it } from 'vitest';
import { expectedOutput, findRom, imagePath } from '../test-roms/catalog';
import { createWorkspace, launch } from '../ts-host/test-rigs/command-rig';

const { path } = createWorkspace();
const [SOURCE, TARBALL] = [path('source'), path('package.tgz')];
const tool = (name) => resolve('node_modules/.bin', name);
/** Without what npm tells the scripts of this checkout, such as its root. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(package|lifecycle|config_local_prefix)|^(NODE_ENV|NODE_PATH)$/.test(name),
  ),
);

async function run(cwd, program, ...args) {
  const running = promisify(execFile)(program, args, { cwd, env });
  running.child.stdin.end();
  const { stdout } = await running.catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });
  return stdout;
}

/** Compiles, debugs with a second entry, and catches an error of one entry by the class of another. */
const script = (load) => `(async () => {
  const { createMachine, InputError } = ${load('rabbit3000js')};
  const { readFirmware } = ${load('rabbit3000js/node')};
  const { Debugger } = ${load('rabbit3000js/debug')};
  const { boot } = ${load('rabbit3000js/testing')};
  const { fuzz } = ${load('rabbit3000js/fuzz')};
  const machine = await createMachine({ firmware: await readFirmware(${JSON.stringify(imagePath(findRom('demo')))}) });
  let output;
  machine.serial.A.onData((bytes) => (output += String.fromCharCode(...bytes)));
  do {
    output = '';
    machine.reset();
    machine.run();
  } while (machine.engine === 'jit' && machine.stats.instructionsByEngine.jit === 0);
  new Debugger(machine);
  const oneClass = await boot('missing.ihx').catch((error) => error instanceof InputError);
  const { runs } = await fuzz({ mode: 'decode', runs: 2, seed: 1, jobs: 1 });
  console.log(JSON.stringify([machine.engine, output, oneClass, runs]));
})()`;
const [imported, required] = [(name) => `await import('${name}')`, (name) => `require('${name}')`];
const EXPECTED = ['jit', expectedOutput(findRom('demo')), true, 2];

const TYPED = `
  import { Circuit, createMachine, type Stop } from 'rabbit3000js';
  import { Debugger } from 'rabbit3000js/debug';
  import { readFirmware } from 'rabbit3000js/node';
  import { boot } from 'rabbit3000js/testing';
  export async function main(): Promise<Stop> {
    const machine = await createMachine({ firmware: await readFirmware('a.ihx') });
    new Debugger((await boot('a.ihx')).machine);
    new Circuit([machine]);
    // @ts-expect-error: there is no such pin.
    machine.pins.PH0.drive(true);
    return machine.run({ seconds: 1 });
  }`;

async function install(name, spec) {
  const project = path(name);
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{ "private": true }');
  await run(project, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', spec);
  return project;
}

async function expectWorking(project) {
  const hello = findRom('hello');
  expect(await run(project, 'node_modules/.bin/r3k', 'run', imagePath(hello))).toBe(expectedOutput(hello));
  expect(JSON.parse(await run(project, 'node', '-e', script(imported)))).toEqual(EXPECTED);
}

// A copy is packed, since packing rebuilds the dist/ that other tests are using.
beforeAll(async () => {
  const files = await run('.', 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const file of files.split('\0')) if (file && existsSync(file)) cpSync(file, join(SOURCE, file));
  const git = (...args) =>
    run(SOURCE, 'git', '-c', 'user.name=test', '-c', 'user.email=test@localhost', ...args);
  await git('init');
  await git('add', '.');
  await git('commit', '--quiet', '-m', 'The files under test');
});

describe('the tarball', () => {
  let project;
  beforeAll(async () => {
    symlinkSync(resolve('node_modules'), join(SOURCE, 'node_modules'));
    cpSync('as-core/generated', join(SOURCE, 'as-core/generated'), { recursive: true });
    cpSync('dist/r3k.js', join(SOURCE, 'dist/stale.js'));
    await run(SOURCE, 'npm', 'pack');
    cpSync(
      join(
        SOURCE,
        readdirSync(SOURCE).find((name) => name.endsWith('.tgz')),
      ),
      TARBALL,
    );
    project = await install('from-tarball', TARBALL);
  });

  it('holds nothing of an earlier build', () => {
    expect(readdirSync(join(project, 'node_modules/rabbit3000js/dist'))).not.toContain('stale.js');
  });

  it.each([
    ['licenses.txt', 'jsep'],
    ['workbench/licenses.txt', '@wokwi/elements'],
  ])('has in %s the licence of %s, which it bundles', (file, name) => {
    const notices = readFileSync(join(project, 'node_modules/rabbit3000js/dist', file), 'utf8');
    expect(notices).toContain(readFileSync(`node_modules/${name}/LICENSE`, 'utf8'));
  });

  it('serves the Workbench', async () => {
    const dist = join(project, 'node_modules/rabbit3000js/dist');
    const { stderr } = launch(process.execPath, [join(dist, 'r3k.js'), 'web', '--port', '0']);
    const [url] = /http:\S+/.exec(await stderr.until((text) => text.includes('Ctrl-C')));
    const served = Buffer.from(await (await fetch(`${url}emulator.js`)).arrayBuffer());
    expect(served.equals(readFileSync(join(dist, 'workbench/emulator.js')))).toBe(true);
  });

  it('passes publint', () => run('.', tool('publint'), 'run', TARBALL, '--strict'));

  it('passes are-the-types-wrong', () => run('.', tool('attw'), TARBALL));

  it('runs the command, and a script on the jit engine', () => expectWorking(project));

  it('is the same copy whether it is required or imported', async () => {
    const mixed = (name) => (name === 'rabbit3000js' ? required : imported)(name);
    expect(JSON.parse(await run(project, 'node', '-e', script(mixed)))).toEqual(EXPECTED);
  });

  it('is CommonJS where Node cannot require a module', async () => {
    const node = (...args) => run(project, 'node', '--no-experimental-require-module', ...args);
    expect(await node('-p', "require.resolve('rabbit3000js')")).toMatch(/\.cjs$/m);
    expect(JSON.parse(await node('-e', script(required)))).toEqual(EXPECTED);
  });

  it.each([
    ['main.mts', 'nodenext', 'nodenext'],
    ['main.cts', 'node16', 'node16'],
    ['main.ts', 'preserve', 'bundler'],
  ])('has types that check in %s', async (file, module, resolution) => {
    writeFileSync(join(project, file), TYPED);
    const options = `--noEmit --strict --lib es2022 --target es2022 --module ${module} --moduleResolution ${resolution}`;
    const types = ['--types', 'node', '--typeRoots', resolve('node_modules/@types')];
    await run(project, tool('tsc'), file, ...options.split(' '), ...types);
  });
});

it('installs from a git URL', async () => {
  await expectWorking(await install('from-git', `git+file://${SOURCE}`));
});
