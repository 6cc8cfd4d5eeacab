// Adds what only the package's users need to dist/: CommonJS and the types. They take too long for every build.
import { readdir, readFile, writeFile } from 'node:fs/promises';
import { build } from 'tsup';
import { BROWSER_ENTRY, COMMON, NODE_ENTRIES } from '../tsup.config';

const COMMONJS_ENTRIES = Object.fromEntries(Object.entries(NODE_ENTRIES).filter(([name]) => name !== 'fuzz'));

await Promise.all([
  build({ ...COMMON, config: false, entry: COMMONJS_ENTRIES, format: 'cjs', splitting: true, shims: true }),
  build({ ...COMMON, config: false, entry: { ...NODE_ENTRIES, ...BROWSER_ENTRY }, dts: { only: true } }),
]);

// The fuzzer needs packages that cannot be required. Its functions are async, so they can import it when called.
const forward = (name: string): string =>
  `exports.${name} = async (...args) => (await import('./fuzz.js')).${name}(...args);\n`;
await writeFile('dist/fuzz.cjs', ['fuzz', 'fuzzFirmware', 'replay'].map(forward).join(''));

// The types are the same for both formats, so they are worked out once.
for (const name of await readdir('dist')) {
  if (!name.endsWith('.d.ts')) continue;
  const types = await readFile(`dist/${name}`, 'utf8');
  await writeFile(`dist/${name.replace(/ts$/, 'cts')}`, types.replace(/('\.\/[\w-]+)\.js'/g, "$1.cjs'"));
}
