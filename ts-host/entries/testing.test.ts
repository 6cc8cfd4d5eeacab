import { expect, it } from 'vitest';
import { assemble } from '../../translator/assembler/assemble';
import { sending } from '../test-rigs/command-rig';
import { boot, WaitError } from './testing';

const CONSOLE = 'test-roms/images/led-console.ihx';

it('gives the output from one match to the end of the next, and stands still there', async () => {
  const board = await boot(CONSOLE);
  board.send('é\nbutton\nquit\n');
  expect(board.waitFor('what')).toBe('> what');
  expect(board.output).toBe('> what');
  expect(board.waitFor(/is (.)\?/g)).toBe(' is é?');
  expect(board.waitForExit()).toBe(0);
  expect(board.waitFor('up')).toBe('\n> up');
  expect(() => board.waitFor('up')).toThrow('While waiting for "up", the firmware exited with status 0');
});

it('stops within an instruction of the edge of a pin', async () => {
  const board = await boot(CONSOLE);
  board.waitFor('> ');
  let edge;
  board.machine.pins.PE0.onChange(() => (edge = board.machine.cycles));
  board.send('on\n');
  board.waitForPin('PE0', true);
  expect(board.machine.cycles - edge).toBeLessThan(12);
  expect(() => board.waitForPin('PE0', false, { seconds: 0.01 })).toThrow('waiting for PE0 to go low');
});

it('shows the last output and the PC at a time-out', async () => {
  const { bytes, labels } = assemble(`${sending('hi\n')} stuck: jr stuck`);
  const board = await boot(bytes, { stayOn: true });
  const wait = () => board.waitFor('ready', { seconds: 0.25 });
  expect(wait).toThrow(
    new WaitError(
      [
        'Timed out after 0.25 emulated s, waiting for "ready"',
        `PC: 0x00${labels.stuck.toString(16).toUpperCase()} (XPC 0x00)`,
        'Last output: "hi\\n"',
      ].join('\n'),
    ),
  );
  expect(board.machine.seconds).toBeCloseTo(0.25, 5);
  expect(() => board.waitFor('ready', { seconds: 3 })).toThrow(/Notice: .*watchdog/);
});

it('names a wrong argument', async () => {
  await expect(boot('missing.ihx')).rejects.toThrow('cannot read missing.ihx');
  await expect(boot(CONSOLE, { serial: 'G' })).rejects.toThrow('serial must be one of');
  const board = await boot(CONSOLE);
  expect(() => board.waitFor(5)).toThrow('expected must be a string or a RegExp');
  expect(() => board.waitFor('>', 5)).toThrow('limits must be an object');
  expect(() => board.waitForPin('PE8', true)).toThrow('pin must be one of');
  expect(() => board.waitForPin('PE0', 1)).toThrow('level must be true or false');
});

it('waits for bytes, and gives them as they were sent', async () => {
  const board = await boot(assemble(`${sending('\x01\xd2\x02')} jr .`).bytes);
  expect(board.waitFor([0xd2])).toEqual(Uint8Array.of(1, 0xd2));
  expect(() => board.waitFor(Uint8Array.of(3))).toThrow(/waiting for \[03\].*Last output: \[01 D2 02\]/s);
  expect(board.bytes).toEqual(Uint8Array.of(1, 0xd2, 2));
});

it('fails a wait for a crash, and for what its options forbid', async () => {
  const crashing = assemble('jp 0x4141').bytes;
  const board = await boot(crashing);
  expect(() => board.waitForPin('PB2', false)).toThrow('the CPU left the program: at 0x4141');
  expect(board.notices[0]).toContain('erased memory');
  await expect(boot(CONSOLE, { expect: 'never', failOn: '>' })).rejects.toThrow('the firmware sent ">"');
  await expect(boot(CONSOLE, { expect: 'never', maxTime: 0.01 })).rejects.toThrow(WaitError);
});

it('does not cut short a run that the program makes by itself, and fails the next wait', async () => {
  const board = await boot(CONSOLE, { failOn: '>' });
  board.machine.run({ seconds: 0.05 });
  expect(board.machine.seconds).toBeCloseTo(0.05, 5);
  expect(() => board.waitFor('> ')).toThrow('the firmware sent ">"');
});
