import { existsSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { createWorkspace } from '../../test-rigs/command-rig';

const { path, read, r3k, start } = createWorkspace();

const countsIn = (stdout) =>
  [...stdout.matchAll(/(\d+) (?:loaded|refused)/g)].map(([, digits]) => Number(digits));

describe('r3k fuzz', { timeout: 60_000 }, () => {
  it('checks the same cases with any number of jobs, and shares them out among shards', async () => {
    const run = async (...args) => {
      const { status, stdout } = await r3k(['fuzz', 'files', '--seed', '3', '--runs', '60', ...args]);
      expect(status).toBe(0);
      return countsIn(stdout);
    };
    const whole = await run('--jobs', '2');
    const [odd, even] = await Promise.all(
      ['1/2', '2/2'].map((shard) => run('--jobs', '1', '--shard', shard)),
    );
    expect(whole.reduce((sum, count) => sum + count)).toBe(60);
    expect(odd.map((count, index) => count + even[index])).toEqual(whole);
  });

  it('stops after its time, and writes a JUnit report', async () => {
    const { status } = await r3k([
      'fuzz',
      'decode',
      '--seed',
      '5',
      '--time',
      '1ms',
      '--jobs',
      '1',
      '--junit',
      'ok.xml',
    ]);
    expect(status).toBe(0);
    expect(read('ok.xml')).toMatch(/failures="0"[^]*name="decode, seed 5"/);
  });

  it('exits with 1 when a replayed case fails', async () => {
    // No generated case cuts JSON short, so the check has no answer to this one.
    const subject = { format: 'board', edits: [{ how: 'truncate', at: 5, amount: 1, text: '' }] };
    writeFileSync(
      path('case.json'),
      JSON.stringify({ format: 'r3k-fuzz-1', mode: 'files', seed: 1, index: 9, subject }),
    );
    const { status, stdout } = await r3k(['fuzz', '--replay', 'case.json', '--junit', 'bad.xml']);
    expect(status).toBe(1);
    expect(stdout).toMatch(/case 9 FAILED\nIt threw SyntaxError/);
    expect(read('bad.xml')).toContain('<failure message="It threw SyntaxError');
  });

  it.each([
    [['nonsense'], 'Expected one of engines'],
    [['--shard', '3/2'], 'Expected I/N'],
    [['--jobs', '0'], 'jobs must be a whole number from 1'],
    [['--save', 'no/such/folder'], 'cannot write no/such/folder'],
    [['--replay', 'junk.json'], 'junk.json: not a case saved by the fuzzer'],
    [['--replay', 'junk.json', '--seed', '1'], 'cannot be used with'],
  ])('refuses %j, and leaves no report', async (args, message) => {
    writeFileSync(path('junk.json'), '[1]');
    const { status, stderr } = await r3k(['fuzz', '--junit', 'none.xml', ...args]);
    expect([status, existsSync(path('none.xml'))]).toEqual([2, false]);
    expect(stderr).toContain(message);
  });

  it('names the program that the peer mode lacks', async () => {
    const { status, stderr } = await start(['fuzz', 'peer'], { env: { PATH: path('') } }).ended;
    expect(status).toBe(2);
    expect(stderr).toContain('needs sz80');
  });
});
