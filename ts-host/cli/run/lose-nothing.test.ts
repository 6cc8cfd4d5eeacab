import { execFileSync, spawnSync } from 'node:child_process';
import { closeSync, constants, createReadStream, existsSync, mkdirSync, openSync } from 'node:fs';
import { readdirSync, readSync, writeFileSync } from 'node:fs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { COUNT, createWorkspace, gather, launch, R3K, sending } from '../../test-rigs/command-rig';

const { cwd, firmware, path, r3k, read, start } = createWorkspace();
const greeter = firmware(`${sending('up')} jr .`);
const counter = firmware(COUNT);

function folder(name) {
  mkdirSync(path(name));
  return () => readdirSync(path(name));
}

/** A run that goes on until it is ended. */
async function startGreeter(...args) {
  const run = start(['run', greeter, '--realtime', '--no-watchdog', ...args]);
  await run.stdout.until((text) => text === 'up');
  return run;
}

describe('a run that is killed', () => {
  it('leaves every snapshot and report as it was, and makes no empty one', async () => {
    const list = folder('killed');
    const options = ['--save-state', '--stats-json', '--profile'];
    for (const option of options) writeFileSync(path(`killed/old${option}`), 'old');
    for (const age of ['old', 'new']) {
      const run = await startGreeter(...options.flatMap((option) => [option, `killed/${age}${option}`]));
      run.child.kill('SIGKILL');
      await run.ended;
    }
    expect(list().map((name) => read(`killed/${name}`))).toEqual(['old', 'old', 'old']);
  });

  it('is not in the way of the next, which clears away its lock and its draft', async () => {
    const list = folder('dead');
    const run = await startGreeter('--flash', 'dead/f');
    run.child.kill('SIGKILL');
    await run.ended;
    const [lock] = list();
    writeFileSync(path(`dead/${lock.replace(/lock$/, 'tmp')}`), 'half a flash');
    expect(await r3k(['run', greeter, '--flash', 'dead/f'])).toMatchObject({
      status: 0,
      stderr:
        'r3k: the last run on dead/f was killed before its first save, so its files are as it found them\n',
    });
    expect(list()).toEqual(['f']);
  });

  it('has saved as it went, though its firmware was idle, and the next run says when', async () => {
    const list = folder('idle');
    const stored = ['--board', 'rcm3700', '--flash', 'idle/f', '--battery', 'idle/b', '--storage', 'idle'];
    const began = Date.now();
    const run = await startGreeter(...stored);
    const shown = () => list().filter((name) => !name.startsWith('.'));
    await expect.poll(shown, { timeout: 50_000 }).toEqual(['b', 'f', 'sflash.img']);
    run.child.kill('SIGKILL');
    await run.ended;
    const killed = Date.now();
    const { stdout, stderr } = await r3k(['run', ...stored]);
    const [, day, time] = /^r3k: the last run on idle\/f was killed; .* from (\S+) (\S+) UTC\n$/.exec(
      stderr,
    )!;
    const savedAt = Date.parse(`${day}T${time}Z`);
    expect([stdout, savedAt > began, savedAt <= killed]).toEqual(['up', true, true]);
  });

  it.runIf(process.platform === 'linux')('is not mistaken for a later process of its number', async () => {
    const list = folder('reused');
    writeFileSync(path(`reused/.f.r3k-${process.pid}-1.lock`), '');
    expect((await r3k(['run', greeter, '--flash', 'reused/f'])).status).toBe(0);
    expect(list()).toEqual(['f']);
  });
});

it.each(['--flash', '--battery'])(
  'refuses a second run on the file of %s, until the first ends',
  async (option) => {
    const list = folder(`two${option}`);
    const first = await startGreeter(option, `two${option}/f`);
    const args = ['run', greeter, option, `./two${option}/../two${option}/f`];
    expect(await r3k(args)).toEqual({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining(`in use by another run (process ${first.child.pid})`),
    });
    first.child.kill('SIGTERM');
    await first.ended;
    expect([list(), (await r3k(args)).status]).toEqual([['f'], 0]);
  },
);

const CONTAINER = ['-r', '-p', '-f', '--mount-proc', '--kill-child'];

it.runIf(spawnSync('unshare', [...CONTAINER, 'true']).status === 0)(
  'keeps a run in another container off its files, even while it stands still, and not once it is killed',
  async () => {
    const args = ['run', greeter, '--flash', 'contained'];
    const contained = () => launch('unshare', [...CONTAINER, process.execPath, R3K, ...args], { cwd }).ended;
    const first = await startGreeter('--flash', 'contained');
    first.child.kill('SIGSTOP');
    expect(await contained()).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('in use by another'),
    });
    first.child.kill('SIGKILL');
    await first.ended;
    expect(await contained()).toMatchObject({ status: 0, stderr: expect.stringContaining('was killed') });
  },
);

describe('the reader of a named pipe', () => {
  it.each([
    ['--trace', ''],
    ['--vcd', ''],
    ['--serial', 'A=file:'],
  ])('cannot, by stalling on %s, keep a signal from saving the flash', async (option, prefix) => {
    const pipe = path(`stalled${option}`);
    execFileSync('mkfifo', [pipe]);
    const reader = openSync(pipe, constants.O_RDWR | constants.O_NONBLOCK);
    onTestFinished(() => closeSync(reader));
    const run = start(['run', counter, '--no-watchdog', option, prefix + pipe, '--flash', `${pipe}.flash`]);
    await expect.poll(() => readSync(reader, Buffer.alloc(1)), { timeout: 20_000 }).toBe(1);
    // Time for the pipe to fill. The claim holds whether or not it has.
    await new Promise((resolve) => setTimeout(resolve, 400));
    run.child.kill('SIGTERM');
    expect([(await run.ended).status, existsSync(`${pipe}.flash`)]).toEqual([143, true]);
  });

  it('gets all that a file would, however slowly it reads', async () => {
    const args = ['run', counter, '--max-cycles', '200000', '--trace'];
    execFileSync('mkfifo', [path('slow')]);
    const stream = createReadStream(path('slow'), { highWaterMark: 4096 });
    const [piped, closed] = [gather(stream), new Promise((resolve) => stream.on('close', resolve))];
    await Promise.all([r3k([...args, 'slow']), r3k([...args, 'plain']), closed]);
    expect([piped.text.length > 500_000, piped.text === read('plain')]).toEqual([true, true]);
  });
});
