import { lstatSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { createWorkspace, launch, R3K, SEND, SERIAL_SET_UP } from '../../../test-rigs/command-rig';

const { cwd, firmware, path, r3k, read, start } = createWorkspace();
/** Counts its starts in RAM, and sends the count. */
const counter = firmware(`${SERIAL_SET_UP} ld a,0xc5; ioi ld (0x16),a
  ld a,8; ldp hl,(0); inc l; ldp (0),hl; ld b,l; ${SEND}; jr .`);

describe('--flash and --battery', () => {
  it('keep a board across runs, through a link too, and on a signal', async () => {
    symlinkSync('real.battery', path('a.battery'));
    const lasting = ['--flash', 'a.flash', '--battery', 'a.battery'];
    const first = start(['run', counter, ...lasting, '--realtime', '--no-watchdog']);
    await first.stdout.until((text) => text === '\x01');
    first.child.kill('SIGINT');
    expect((await first.ended).status).toBe(130);
    expect(await r3k(['run', ...lasting])).toEqual({ status: 0, stdout: '\x02', stderr: '' });
    expect(lstatSync(path('a.battery')).isSymbolicLink()).toBe(true);
  });

  it('leave the old file whole when the new one cannot be written', async () => {
    await r3k(['run', counter, '--battery', 'b.battery']);
    const before = read('b.battery');
    const limited = ['-c', 'ulimit -f 8; exec "$@"', 'sh', process.execPath, R3K, 'run', counter];
    const run = await launch('sh', [...limited, '--battery', 'b.battery'], { cwd }).ended;
    expect(run).toMatchObject({ status: 125, stderr: 'r3k: cannot write b.battery: file too large\n' });
    expect([read('b.battery') === before, readdirSync(cwd).filter((name) => name.endsWith('.tmp'))]).toEqual([
      true,
      [],
    ]);
  });

  it.each([
    [[counter, '--flash', counter], `--flash: ${counter} is not a saved flash`],
    [[counter, '--flash', 'c', '--battery', './c'], 'cannot be both --flash and --battery'],
    [[counter, '--battery', 'nowhere/c'], '--battery: cannot write nowhere/c'],
    [['--flash', 'c'], '--flash: c does not exist'],
  ])('refuse %j and change nothing', async (args, message) => {
    const before = read(counter);
    expect(await r3k(['run', ...args])).toEqual({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining(message),
    });
    expect([read(counter), readdirSync(cwd).includes('c')]).toEqual([before, false]);
  });
});

describe('--board', () => {
  it('takes the JSON that "r3k boards NAME" prints, and names the file that is wrong', async () => {
    const { stdout } = await r3k(['boards', 'rcm3700']);
    writeFileSync(path('good.json'), stdout);
    writeFileSync(path('bad.json'), stdout.replace('11059200', '11.0592'));
    expect(await r3k(['run', counter, '--board', 'good.json'])).toMatchObject({ status: 0, stdout: '\x01' });
    expect((await r3k(['run', counter, '--board', 'bad.json'])).stderr).toContain(
      'bad.json: board.crystalHz must be',
    );
  });
});
