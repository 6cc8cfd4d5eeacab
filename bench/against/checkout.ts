import { existsSync, mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { runTool } from '../../test-roms/build/tools';

export const THIS_CHECKOUT = fileURLToPath(new URL('../..', import.meta.url));

/** Takes a checkout that is already built, or builds a git revision in `scratch`. Returns its folder. */
export async function builtCheckout(revision: string, scratch: string): Promise<string> {
  if (existsSync(join(revision, 'dist/node.js'))) return resolve(revision);
  console.error(`building ${revision}`);
  const [archive, folder] = [join(scratch, 'against.tar'), join(scratch, 'against')];
  mkdirSync(folder);
  await runTool('git', ['archive', '--output', archive, '--end-of-options', revision], THIS_CHECKOUT);
  await runTool('tar', ['-xf', archive], folder);
  // Installing builds it.
  await runTool('npm', ['ci'], folder);
  return folder;
}
