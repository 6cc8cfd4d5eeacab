// A bundle must carry the notices of the packages in it.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Metafile } from 'esbuild';

function licenceOf(folder: string): string {
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  if (!file) throw new Error(`${folder} is bundled, but has no licence file`);
  return `${folder.split('node_modules/').at(-1)}\n\n${readFileSync(join(folder, file), 'utf8')}`;
}

/** The name and licence of each package that has code in these builds. */
export function bundledLicences(builds: readonly Metafile[]): string {
  const outputs = builds.flatMap((each) => Object.values(each.outputs));
  const bundled = outputs.flatMap(({ inputs }) => Object.keys(inputs));
  const packages = new Set(bundled.flatMap((path) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  return [...packages].sort().map(licenceOf).join('\n\n');
}
