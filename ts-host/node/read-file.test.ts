import { mkdtempSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { InputError } from '../common/errors';
import { readUserFile } from './read-file';

const folder = mkdtempSync(join(tmpdir(), 'r3k-'));
afterAll(() => rmSync(folder, { recursive: true }));

function file(name, content, size = content.length) {
  const path = join(folder, name);
  writeFileSync(path, content);
  truncateSync(path, size);
  return path;
}

it('reads a file whole', async () => {
  const content = Buffer.alloc(600_001, 'seven b');
  expect(content.equals(await readUserFile(file('whole', content)))).toBe(true);
});

it.each([
  ['no such file or directory', join(folder, 'missing')],
  ['it is a directory', folder],
  ['the file is empty', file('empty', '')],
  ['the file is larger than 64 MB', file('huge', '', 64 * 1024 * 1024 + 1)],
  ['the file is larger than 64 MB', '/dev/zero'],
])('says "%s"', async (reason, path) => {
  await expect(readUserFile(path)).rejects.toEqual(new InputError(`cannot read ${path}: ${reason}`));
});
