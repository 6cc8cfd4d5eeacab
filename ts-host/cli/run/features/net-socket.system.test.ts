// passt, the board and curl are in a network namespace that leads nowhere: both ends of its veth pair are inside.
import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { expect, it } from 'vitest';
import { createWorkspace, launch, R3K } from '../../../test-rigs/command-rig';

const { path } = createWorkspace();
const NAMESPACE = ['--user', '--map-root-user', '--net'];
const SET_UP = `
  ip link add near type veth peer name far
  ip address add 192.0.2.2/24 dev near
  for link in lo near far; do ip link set $link up; done
  ip route add default via 192.0.2.1
  exec passt -f -4 -D none -s "$0" -t 8080:80`;

it.for(['rcm3700', 'rcm3200', 'rcm3300'])(
  'takes its address from passt, and serves curl: %s',
  async (board, { skip }) => {
    const trial = spawnSync('unshare', [...NAMESPACE, 'true'], { encoding: 'utf8' });
    if (trial.status !== 0)
      skip(`no network namespace can be made here: ${trial.error?.message ?? trial.stderr}`);

    // passt hides its own namespaces from others, so a process that only waits holds them open.
    const holder = launch('unshare', [...NAMESPACE, 'sh', '-c', 'echo ready; read line']);
    await holder.stdout.until((text) => text.includes('ready'));
    const inside = (...command: string[]) =>
      launch('nsenter', [
        '--target',
        String(holder.child.pid),
        '--user',
        '--net',
        '--preserve-credentials',
        ...command,
      ]);

    const socket = path(`${board}.socket`);
    const passt = inside('sh', '-ec', `PATH=$PATH:/usr/sbin:/sbin${SET_UP}`, socket);
    const log = await Promise.race([
      passt.stderr.until((text) => text.includes('start qemu')),
      passt.ended.then(({ stderr }) => stderr),
    ]);
    expect(log).toContain('start qemu');

    const image = resolve('test-roms/images/web-server.bin');
    const run = inside(process.execPath, R3K, 'run', image, '--board', board, '--net-socket', socket);
    expect(await run.stdout.until((text) => /Serving.*\r?\n/.test(text))).toContain('http://192.0.2.2/');
    const { stdout } = await inside('curl', '-qsS', '--noproxy', '*', 'http://127.0.0.1:8080/squares/1000')
      .ended;
    expect(stdout).toBe(
      Array.from({ length: 1000 }, (_, index) => `${index + 1} ${(index + 1) ** 2}\n`).join(''),
    );
  },
);
