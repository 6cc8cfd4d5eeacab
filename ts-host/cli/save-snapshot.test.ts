import {
  closeSync,
  ftruncateSync,
  mkdirSync,
  openSync,
  readFileSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { expect, it, vi } from 'vitest';
import { createMachine } from '../entries/node';
import { dataRangesOf } from '../node/stored/data-ranges';
import { createWorkspace } from '../test-rigs/command-rig';
import { saveSnapshot } from './save-snapshot';

const { firmware, path, r3k } = createWorkspace();
const idle = firmware('jr .');
const MB = 1 << 20;
const run = (...more: string[]) => r3k(['run', idle, '--board', 'rcm3910', ...more]);

it('loads a snapshot of more than the 64 MB that other files may have', async () => {
  const card = Buffer.alloc(80 * MB).fill('a card', 3 * MB, 73 * MB);
  mkdirSync(path('used'));
  writeFileSync(path('used/sd.img'), card);
  await run('--storage', 'used', '--save-state', 'used.r3ks');
  expect((await run('--storage', 'again', '--load-state', 'used.r3ks')).status).toBe(0);
  expect(readFileSync(path('again/sd.img')).equals(card)).toBe(true);
  expect((await run('--load-state', 'used/sd.img')).stderr).toContain('larger than 64 MB');
});

it.runIf(process.platform === 'linux')('finds what lies between the holes of a large card', async () => {
  const places = [0, 5000 * MB - 1, 8192 * MB - 2];
  mkdirSync(path('sparse'));
  const descriptor = openSync(path('sparse/sd.img'), 'w+');
  ftruncateSync(descriptor, 8192 * MB);
  for (const at of places) writeSync(descriptor, 'hi', at);
  const toRead = dataRangesOf(descriptor).reduce((sum, [start, end]) => sum + end - start, 0);
  closeSync(descriptor);
  expect(toRead).toBeLessThan(16 * MB);

  await run('--storage', 'sparse', '--save-state', 'sparse.r3ks');
  const machine = await createMachine({ board: 'rcm3910' });
  machine.restore(readFileSync(path('sparse.r3ks')));
  expect(places.map((at) => `${Buffer.from(machine.storage.sd.read(at, 2))}`)).toEqual(['hi', 'hi', 'hi']);
});

it('refuses more storage than a snapshot can hold, and writes nothing', async () => {
  const machine = await createMachine({ board: 'rcm3910' });
  const file = { replace: vi.fn() };
  machine.storage.sd.write(0, new Uint8Array(MB).fill(1));
  saveSnapshot(machine, file, 's', 1);
  machine.storage.sd.write(9 * MB, Uint8Array.of(1));
  expect(() => saveSnapshot(machine, file, 's', 1)).toThrow('cannot write s: a snapshot holds at most 1 MB');
  expect(file.replace).toHaveBeenCalledTimes(1);
});
