import { writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { version } from '../../package.json';
import { createWorkspace } from '../test-rigs/command-rig';

const { path, r3k, firmware } = createWorkspace();

describe('r3k', () => {
  it('prints its version and its help', async () => {
    expect(await r3k(['--version'])).toEqual({ status: 0, stdout: `${version}\n`, stderr: '' });
    expect(await r3k(['run', '--help'])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('--until'),
    });
  });

  writeFileSync(path('bad.hex'), ':0100000000FE\n');
  const idle = firmware('jr .');
  it.each([
    [[], 'Usage: r3k'],
    [['rum'], 'Did you mean run?'],
    [['run', 'no\x1bsuch'], 'r3k: cannot read no\\x1bsuch: no such file'],
    [['run', 'bad.hex'], 'bad.hex, line 1'],
    [['run', idle, '--max-time', 'soon'], 'Expected a time'],
    [['run', idle, '--board', 'nonesuch'], 'nonesuch'],
    [['run', idle, '--simif-out', 'x'], '--simif-out needs --simif'],
    [['run', idle, '--vcd', 'x', '--vcd-pins', 'PZ9'], 'PZ9'],
    [['run', idle, '--stats-json', 'no/folder'], '--stats-json: cannot write no/folder: no such file'],
  ])('refuses %j with status 2 and no stack trace', async (args, message) => {
    const { status, stdout, stderr } = await r3k(args);
    expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
    expect(stderr).toContain(message);
    expect(stderr).not.toMatch(/^\s+at /m);
  });
});
