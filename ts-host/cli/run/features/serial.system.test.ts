import { describe, expect, it } from 'vitest';
import { COUNT, createWorkspace, ECHO, launch, R3K } from '../../../test-rigs/command-rig';

const { cwd, firmware, start } = createWorkspace();
const echo = ['run', firmware(ECHO), '--no-watchdog'];
/** Debian's own, which has pyserial. */
const python = (script, ...args) => launch('/usr/bin/python3', ['-c', script, ...args], { cwd }).ended;

async function onPty(args) {
  const run = start([...args, '--serial', 'A=pty']);
  const announced = await run.stderr.until((text) => text.includes('\n'));
  return { ...run, device: /is on (\/dev\/\S+)/.exec(announced)[1] };
}

const ECHO_EVERY_BYTE = `
import serial, sys, threading
data = bytes(range(256)) * 1024
with serial.Serial(sys.argv[1], 115200, timeout=60) as port:
    threading.Thread(target=port.write, args=(data,)).start()
    print(port.read(len(data)) == data)`;

/** Runs a command on a terminal of its own, types at it, and ends it by the quit key or a signal. */
const TYPE_AT_TERMINAL = `
import os, pty, signal, subprocess, sys, termios
master, slave = pty.openpty()
before = termios.tcgetattr(slave)
child = subprocess.Popen(sys.argv[2:], stdin=slave, stdout=slave, stderr=slave, start_new_session=True)
def read_until(end):
    seen = b''
    while not seen.endswith(end): seen += os.read(master, 1)
    return seen
print(b'Ctrl-]' in read_until(b'\\n'))
os.write(master, b'a\\x03\\rz')
print(read_until(b'z'))
os.write(master, b'\\x1d') if sys.argv[1] == 'key' else child.send_signal(signal.SIGTERM)
print(child.wait(), termios.tcgetattr(slave) == before)`;

describe('a pty', () => {
  it('carries every byte value both ways for pyserial, for one program after another', async () => {
    const { device } = await onPty([...echo, '--fast-serial']);
    for (let visit = 0; visit < 2; visit++)
      expect(await python(ECHO_EVERY_BYTE, device)).toEqual({ status: 0, stdout: 'True\n', stderr: '' });
  });

  it('talks to picocom', async () => {
    const { device } = await onPty([...echo, '--realtime']);
    const picocom = launch('picocom', [
      '--quiet',
      '--baud',
      '115200',
      '--initstring',
      'hello',
      '--exit-after',
      '1000',
      device,
    ]);
    expect(await picocom.ended).toMatchObject({ status: 0, stdout: 'hello' });
  });

  it('does not hold the board up while nobody has it open', async () => {
    const { ended } = await onPty(['run', firmware(COUNT), '--no-watchdog', '--max-time', '10s']);
    expect((await ended).status).toBe(124);
  });
});

describe('a terminal', () => {
  it.each([
    ['key', 0],
    ['signal', 143],
  ])('is raw during the run, and restored after the %s', async (ending, status) => {
    const { stdout } = await python(TYPE_AT_TERMINAL, ending, process.execPath, R3K, ...echo);
    expect(stdout).toBe(`True\nb'a\\x03\\rz'\n${status} True\n`);
  });
});
