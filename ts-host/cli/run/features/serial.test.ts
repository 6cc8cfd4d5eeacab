import { once } from 'node:events';
import { openSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { COUNT, createWorkspace, ECHO, gather, sending } from '../../../test-rigs/command-rig';

const { firmware, path, r3k, read, start } = createWorkspace();
const echo = ['run', firmware(ECHO), '--no-watchdog'];
const pattern = (length) => Buffer.from(Uint8Array.from({ length }, (_, at) => at % 251));

async function listening(args) {
  const run = start([...args, '--serial', 'A=tcp:0']);
  const announced = await run.stderr.until((text) => text.includes('\n'));
  const port = Number(/listens on 127\.0\.0\.1:(\d+)/.exec(announced)[1]);
  return { ...run, port, dial: () => connect(port, '127.0.0.1') };
}

describe('serial ports of r3k run', () => {
  it('carries a piped megabyte whole', async () => {
    const input = Buffer.concat([pattern(1 << 20), Buffer.from('END')]);
    const { status, stdout } = await r3k([...echo, '--fast-serial', '--until', 'END'], input);
    expect(status).toBe(0);
    expect(Buffer.from(stdout, 'latin1').equals(input)).toBe(true);
  });

  it('paces input at the baud rate, on the same clocks from a pipe as from a file', async () => {
    const input = Buffer.concat([pattern(70_000), Buffer.from('END')]);
    const args = (name) => [...echo, '--until', 'END', '--stats-json', name];
    writeFileSync(path('input'), input);
    await start(args('file.json'), { stdio: [openSync(path('input')), 'pipe', 'pipe'] }).ended;
    await r3k(args('pipe.json'), input);
    const [file, pipe] = ['file.json', 'pipe.json'].map((name) => JSON.parse(read(name)));
    expect(Math.round(file.cycles / 1920 / 10)).toBe(7000);
    expect([pipe.cycles, pipe.instructions]).toEqual([file.cycles, file.instructions]);
  });

  it('converses over a pipe that stays open', async () => {
    const { child, stdout, ended } = start([...echo, '--until', '.']);
    for (const word of ['one', 'two', '.']) {
      child.stdin.write(word);
      await stdout.until((text) => text.endsWith(word));
    }
    expect(await ended).toMatchObject({ status: 0, stdout: 'onetwo.' });
  });

  it('stands still for a slow reader, and loses nothing', async () => {
    const { child, stdout, ended } = start([
      'run',
      firmware(COUNT),
      '--fast-serial',
      '--no-watchdog',
      '--stats-json',
      's.json',
    ]);
    await stdout.until((text) => text);
    child.stdout.pause();
    await sleep(400);
    child.kill('SIGTERM');
    child.stdout.resume();
    const text = (await ended).stdout;
    expect(text.length).toBeLessThan(1 << 20);
    expect([...text].every((character, at) => character.charCodeAt(0) === at % 256)).toBe(true);
  });

  it('sends each of the six ports to its own file', async () => {
    const ports = { A: 0xc0, B: 0xd0, C: 0xe0, D: 0xf0, E: 0xc8, F: 0xd8 };
    const source = Object.entries(ports).map(([name, data]) => `ld a,'${name}'; ioi ld (${data}),a`);
    const options = Object.keys(ports).flatMap((name) => ['--serial', `${name}=file:${name}.txt`]);
    const result = await r3k(['run', firmware(`${source.join('\n')}; jr .`), '--fast-serial', ...options]);
    expect(result).toEqual({ status: 0, stdout: '', stderr: '' });
    expect(Object.keys(ports).map((name) => read(`${name}.txt`))).toEqual(Object.keys(ports));
  });

  it('serves TCP clients in turn, and answers one that has finished sending', async () => {
    const { dial, ended } = await listening([...echo, '--fast-serial', '--until', 'END']);
    const first = dial();
    const bulk = pattern(300_000);
    first.end(bulk);
    expect(await gather(first).until((text) => text.length >= bulk.length)).toBe(bulk.toString('latin1'));
    const second = dial();
    const reply = gather(second);
    second.write('END');
    await once(second, 'end');
    expect(reply.text).toBe('END');
    expect(await ended).toMatchObject({ status: 0, stdout: '' });
  });

  it('keeps the board on, and its banner, for a late TCP client, and refuses a port in use', async () => {
    const { dial, port } = await listening(['run', firmware(`${sending('hello')} jr .`), '--no-watchdog']);
    const rival = await r3k([...echo, '--serial', `A=tcp:${port}`]);
    expect(rival).toMatchObject({ status: 2, stderr: expect.stringContaining('address already in use') });
    const client = dial();
    expect(await gather(client).until((text) => text.length >= 5)).toBe('hello');
    client.destroy();
  });
});
