import { existsSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { COUNT, createWorkspace } from '../../../test-rigs/command-rig';

const { firmware, r3k, read, path } = createWorkspace();
const counter = firmware(COUNT);

it('prints in two runs what it prints in one', async () => {
  const first = await r3k([
    'run',
    counter,
    '--max-cycles',
    '50000',
    '--save-state',
    'half',
    '--engine',
    'blocks',
  ]);
  const second = await r3k(['run', counter, '--max-cycles', '50000', '--load-state', 'half']);
  expect([first.status, second.status]).toEqual([124, 124]);
  expect(Math.min(first.stdout.length, second.stdout.length)).toBeGreaterThan(2);
  const bytes = [...(first.stdout + second.stdout)].map((character) => character.charCodeAt(0));
  expect(bytes).toEqual(bytes.map((_, at) => at & 0xff));
});

it('refuses a file that is no snapshot, and writes nothing', async () => {
  writeFileSync(path('notes'), 'some text');
  const { status, stderr } = await r3k(['run', counter, '--load-state', 'notes', '--save-state', 'new']);
  expect([status, existsSync(path('new')), read('notes')]).toEqual([2, false, 'some text']);
  expect(stderr).toMatch(/cannot load notes: This is not a snapshot/);
});
