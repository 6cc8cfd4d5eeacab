import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { createWorkspace } from '../../test-rigs/command-rig';

const { cwd, path, read, r3k } = createWorkspace();

/** Copies the answer to each command into the output file, and prints between brackets. */
const PROGRAM = `
#define SIF (*(volatile unsigned char *)0xbfff)
void ask(char command, int parameter, char count) {
  unsigned char answer[20];
  SIF = command;
  if (parameter >= 0) SIF = parameter;
  for (char i = 0; i < count; i++) answer[i] = SIF;
  for (char i = 0; i < count; i++) { SIF = 'w'; SIF = answer[i]; }
}
int main(void) {
  ask('_', -1, 3); ask('i', -1, 16); ask('v', -1, 2); ask('@', -1, 1); ask('Z', -1, 1); ask('h', 'Z', 2);
  for (const char *each = "_ivV@IhspxfrwZ"; *each; each++) ask('I', *each, 4);
  for (char i = 0; i < 4; i++) { ask('f', -1, 2); ask('r', -1, 2); }
  ask('p', '[', 1); ask('x', 0x0a, 1); ask('x', 0xfe, 1); ask('p', ']', 1);
  SIF = 's';
  ask('w', '!', 0);
  return 1;
}`;

it("answers every command as sz80's own interface does", async () => {
  writeFileSync(path('probe.c'), PROGRAM);
  writeFileSync(path('in'), 'AB');
  execFileSync('sdcc', ['-mr3ka', 'probe.c'], { cwd });
  const peerOptions = ['-t', 'R3KA', '-I', 'if=rom[0xbfff],in=in,out=theirs', '-e', 'run', '-e', 'quit'];
  const peerConsole = execFileSync('sz80', [...peerOptions, 'probe.ihx'], {
    cwd,
    input: '',
    timeout: 20_000,
  });

  const ours = await r3k([
    'run',
    'probe.ihx',
    '--simif',
    '0xbfff',
    '--simif-in',
    'in',
    '--simif-out',
    'ours',
  ]);
  expect(ours).toEqual({ status: 0, stdout: '[0afe]', stderr: '' });
  expect(String(peerConsole)).toContain('[0afe]');
  expect(read('ours')).toHaveLength(25 + 14 * 4 + 16 + 4);
  expect(read('ours')).toBe(read('theirs'));
});
