import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import { createWorkspace, ECHO, launch } from '../../ts-host/test-rigs/command-rig';
import { expectedOutput, findRom, imagePath } from '../catalog';

const { cwd, firmware, r3k, start } = createWorkspace();
const local = (path) => fileURLToPath(new URL(path, import.meta.url));
const hello = findRom('hello');
/** Debian's own, which has pyserial. */
const python = (args, env = {}) => launch('/usr/bin/python3', args, { cwd, env }).ended;

async function plug(target, args) {
  const run = start(['run', ...args, '--serial', `A=${target}`]);
  const announced = await run.stderr.until((text) => text.includes('\n'));
  const [, place] = / on (\S+)/.exec(announced);
  return { ...run, url: target === 'pty' ? place : `rfc2217://${place}` };
}

const ECHO_EVERY_BYTE = `
import serial, sys
data = bytes(range(256)) * 16
port = serial.serial_for_url(sys.argv[1], 115200, timeout=30, do_not_open=True)
port.dtr = False
port.open()
port.write(data)
print(port.read(len(data)) == data)`;

const PULSE_AND_PROBE = `
import array, fcntl, os, sys, termios
port = os.open(sys.argv[1], os.O_RDWR)
def dsr():
    lines = array.array('i', [0])
    fcntl.ioctl(port, termios.TIOCMGET, lines)
    return bool(lines[0] & termios.TIOCM_DSR)
os.write(port, bytes([0x80, 0x0e, 0x20]))
termios.tcdrain(port)
print(dsr())
for lines in termios.TIOCM_DTR, 0: fcntl.ioctl(port, termios.TIOCMSET, array.array('i', [lines]))
print(dsr())`;

describe('the two-stage loader', () => {
  it.each(['rfc2217:0', 'pty'])(
    'flashes a program through %s, which the board then boots',
    async (target) => {
      const board = ['--board', 'rcm3220', '--flash', `${target.slice(0, 3)}.flash`];
      const run = await plug(target, [...board, '--boot', 'serial']);
      const flashed = await python([local('flash.py'), run.url, imagePath(hello), '115200']);
      expect(flashed).toEqual({ status: 0, stdout: expectedOutput(hello), stderr: '' });
      run.child.kill('SIGTERM');
      await run.ended;
      expect(await r3k(['run', ...board])).toMatchObject({ status: 0, stdout: expectedOutput(hello) });
    },
  );
});

describe('RFC 2217', () => {
  it('carries every byte value both ways, for one client after another', async () => {
    const { url } = await plug('rfc2217:0', [firmware(ECHO), '--no-watchdog']);
    for (let visit = 0; visit < 2; visit++)
      expect(await python(['-c', ECHO_EVERY_BYTE, url])).toEqual({ status: 0, stdout: 'True\n', stderr: '' });
  });

  it('gives DTR and DSR to a program that wants a tty, through the example library', async () => {
    const source = local('../../examples/rfc2217-tty.c');
    expect((await launch('gcc', ['-shared', '-fPIC', '-o', 'tty.so', source], { cwd }).ended).status).toBe(0);
    const { url } = await plug('rfc2217:0', ['--boot', 'serial']);
    const device = `rfc2217:${new URL(url).port}`;
    const probed = await python(['-c', PULSE_AND_PROBE, device], { LD_PRELOAD: './tty.so' });
    expect(probed).toEqual({ status: 0, stdout: 'True\nFalse\n', stderr: '' });
  });
});
