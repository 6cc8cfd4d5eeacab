import { cpSync, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { build as bundle } from 'esbuild';
import { build, createServer } from 'vite';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { expectedOutput, findRom } from '../../test-roms/catalog';
import { attachGateway } from './main';
import { createMachine, readFirmware } from './node';
import { launchChromium, serveFolder } from '../test-rigs/browser-rig';
import { createWorkspace } from '../test-rigs/command-rig';

/** Of the demo: enough for its code to get hot. */
const SECONDS = 20;

/** One long, synchronous run of a ROM. */
const RUN = `async (library, image, afterLoading) => {
  const { createMachine } = await import(library);
  const machine = await createMachine({ firmware: await (await fetch(image)).arrayBuffer() });
  afterLoading?.();
  const [notices, output] = [[], []];
  machine.on('notice', (notice) => notices.push(notice));
  machine.serial.A.onData((bytes) => output.push(...bytes));
  const { cycles } = machine.run({ seconds: ${SECONDS} });
  const { instructions, instructionsByEngine } = machine.stats;
  const compiled = instructionsByEngine.jit > instructions / 2;
  return { output: String.fromCharCode(...output), cycles, compiled, notices, engine: machine.engine };
}`;

let browser;
let demo;
beforeAll(async () => {
  browser = await launchChromium();
  const machine = await createMachine({ firmware: await readFirmware('test-roms/images/demo.ihx') });
  demo = { output: '' };
  machine.serial.A.onData((bytes) => (demo.output += String.fromCharCode(...bytes)));
  demo.cycles = machine.run({ seconds: SECONDS }).cycles;
});
afterAll(() => browser?.close());

async function serve(root, headers) {
  const server = await serveFolder(root, headers);
  onTestFinished(server.close);
  return server;
}

async function open(url) {
  const page = await browser.newPage();
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  onTestFinished(async () => (await page.close(), expect(errors).toEqual([])));
  await page.goto(url);
  return page;
}

const runCall = (url, rom = 'demo', library = `${url}/dist/index.js`, afterLoading = '') =>
  `(${RUN})('${library}', '${url}/test-roms/images/${rom}.ihx', ${afterLoading})`;

describe('with no bundler and no special headers', () => {
  it("downloads under 1 MB, compiles within one run, and gives Node's results to the clock", async () => {
    const { url, requests } = await serve('.');
    const page = await open(url);
    expect((await page.evaluate(runCall(url, 'hello'))).output).toBe(expectedOutput(findRom('hello')));
    expect(await page.evaluate(runCall(url))).toEqual({
      ...demo,
      compiled: true,
      notices: [],
      engine: 'jit',
    });
    const scripts = [...new Set(requests)].filter((path) => path.startsWith('/dist/'));
    const bytes = scripts.reduce((sum, path) => sum + statSync(`.${path}`).size, 0);
    expect(bytes).toBeGreaterThan(100_000);
    expect(bytes).toBeLessThan(1_000_000);
  });

  it('compiles from inside a worker', async () => {
    const { url } = await serve('.');
    const source = `${runCall(url)}.then(postMessage, (error) => postMessage(String(error)))`;
    const result = await (
      await open(url)
    ).evaluate((source) => {
      const worker = new Worker(URL.createObjectURL(new Blob([source], { type: 'text/javascript' })));
      return new Promise((resolve) => (worker.onmessage = ({ data }) => resolve(data)));
    }, source);
    expect(result).toMatchObject({ ...demo, compiled: true });
  });

  it('compiles when it comes from another origin, as from a CDN', async () => {
    const [{ url }, cdn] = [await serve('.'), await serve('.', { 'access-control-allow-origin': '*' })];
    const result = await (await open(url)).evaluate(runCall(url, 'demo', `${cdn.url}/dist/index.js`));
    expect(result).toMatchObject({ ...demo, compiled: true });
  });

  it('gets a page through the gateway, at the same clock as in Node', async () => {
    const image = 'test-roms/images/web-server.bin';
    const ask = (machine, attach) => {
      let answer;
      attach(machine).request({ path: '/sum', body: 'abc' }, ({ status, text }) => {
        answer = { status, text, cycles: machine.cycles };
        machine.stop();
      });
      machine.run({ seconds: 10 });
      return answer;
    };
    const inNode = ask(
      await createMachine({ board: 'rcm3700', firmware: await readFirmware(image) }),
      attachGateway,
    );
    const { url } = await serve('.');
    const inBrowser = await (
      await open(url)
    ).evaluate(`(async () => {
      const { attachGateway, createMachine } = await import('${url}/dist/index.js');
      const firmware = await (await fetch('${url}/${image}')).arrayBuffer();
      return (${ask})(await createMachine({ board: 'rcm3700', firmware }), attachGateway);
    })()`);
    expect(inBrowser).toEqual({
      status: 200,
      text: `bytes: 3\nsum: ${97 + 98 + 99}\n`,
      cycles: inNode.cycles,
    });
  });

  it('runs the example page', async () => {
    await expectExample(`${(await serve('.')).url}/examples/web-page/index.html`);
  });
});

it('compiles under a policy that allows only Wasm and its own scripts', async () => {
  const policy = "script-src 'self' 'wasm-unsafe-eval'; worker-src 'none'";
  const { url } = await serve('.', { 'content-security-policy': policy });
  expect(await (await open(url)).evaluate(runCall(url))).toMatchObject({ ...demo, compiled: true });
});

it('carries on with blocks, and says so, where a module cannot be compiled at once', async () => {
  const { url } = await serve('.');
  const forbid = '() => { WebAssembly.Module = function () { throw new RangeError("too large"); }; }';
  const result = await (await open(url)).evaluate(runCall(url, 'demo', undefined, forbid));
  expect(result).toMatchObject({ ...demo, compiled: false, engine: 'blocks', notices: [{ kind: 'no-jit' }] });
});

const { cwd, path } = createWorkspace();

it('compiles when bundled by plain esbuild', async () => {
  await bundle({ entryPoints: ['dist/index.js'], bundle: true, format: 'esm', outfile: path('bundle.js') });
  const [{ url }, bundled] = [await serve('.'), await serve(cwd, { 'access-control-allow-origin': '*' })];
  const result = await (await open(url)).evaluate(runCall(url, 'demo', `${bundled.url}/bundle.js`));
  expect(result).toMatchObject({ ...demo, compiled: true });
});

async function expectExample(url) {
  const page = await open(url);
  await page.getByText(/^exited .* on jit$/).waitFor({ timeout: 120_000 });
  expect(await page.textContent('#output')).toBe(expectedOutput(findRom('demo')));
}

describe('in a Vite project with no settings of its own', () => {
  const { cwd: root, path } = createWorkspace();
  const config = { root, configFile: false, logLevel: 'silent' };
  const APP = `
    import { createMachine } from 'rabbit3000js';
    import { Debugger } from 'rabbit3000js/debug';
    const machine = await createMachine({ firmware: await (await fetch('/demo.ihx')).arrayBuffer() });
    while (machine.engine === 'jit' && machine.stats.instructionsByEngine.jit === 0) {
      machine.reset();
      await machine.runAsync({ seconds: ${SECONDS} });
    }
    new Debugger(machine);
    report(machine.engine);`;

  beforeAll(() => {
    for (const name of ['package.json', 'dist'])
      cpSync(name, path(`node_modules/rabbit3000js/${name}`), { recursive: true });
    mkdirSync(path('public'));
    cpSync('test-roms/images/demo.ihx', path('public/demo.ihx'));
    writeFileSync(path('package.json'), '{}');
    writeFileSync(path('index.html'), '<!doctype html><script type="module" src="./main.js"></script>');
    writeFileSync(
      path('worker.js'),
      `const report = (text) => postMessage(text); ${APP.replace(/const machine =[^]*/, '(async () => { $& })();')}`,
    );
    writeFileSync(
      path('main.js'),
      `const report = (text) => document.body.append(text + ';'); ${APP}
      new Worker(new URL('./worker.js', import.meta.url), { type: 'module' }).onmessage = ({ data }) => report(data);`,
    );
  });

  async function expectCompiled(url) {
    const page = await open(url);
    await page.getByText(/;.*;/).waitFor({ timeout: 120_000 });
    expect((await page.textContent('body')).trim()).toBe('jit;jit;');
  }

  it('compiles in the page and in a worker of a build', async () => {
    await build(config);
    await expectCompiled(`${(await serve(path('dist'))).url}/index.html`);
  });

  it('does so under the development server too', async () => {
    const server = await (await createServer({ ...config, server: { host: '127.0.0.1', port: 0 } })).listen();
    onTestFinished(() => server.close());
    await expectCompiled(server.resolvedUrls.local[0]);
  });

  it('builds the example page', async () => {
    await build({ ...config, root: 'examples/web-page', build: { outDir: path('example') } });
    await expectExample(`${(await serve(path('example'))).url}/index.html`);
  });
});
