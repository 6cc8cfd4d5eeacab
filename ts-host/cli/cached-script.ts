// Parsing and compiling JavaScript is most of a short run. So the build keeps V8's bytecode beside the script.
// Another version of V8 refuses it, and then compiles the script as usual.
import { createRequire } from 'node:module';

/** Names the file that the bytecode is written to as the process ends. Only the build sets it. */
export const SAVE_VARIABLE = 'R3K_SAVE_CODE_CACHE';
export const CACHE_SUFFIX = '.cache';

/** Runs a CommonJS bundle, in which `scriptUrl` stands for `import.meta.url`. */
export function runCachedScript(url: URL): void {
  // Importing these as modules would load all that they export lazily.
  const require = createRequire(url);
  const { existsSync, readFileSync, writeFileSync } = require('node:fs') as typeof import('node:fs');
  const { Script } = require('node:vm') as typeof import('node:vm');

  const source = readFileSync(url);
  const cacheUrl = new URL(url.href + CACHE_SUFFIX);
  const cache = existsSync(cacheUrl) ? readFileSync(cacheUrl) : undefined;
  // V8 compares only the script's length, so the cache starts with a copy of it.
  const cachedData = cache?.subarray(0, source.length).equals(source)
    ? cache.subarray(source.length)
    : undefined;
  const script = new Script(`(function (require, scriptUrl) {${source.toString()}\n})`, {
    filename: url.href,
    cachedData,
  });

  const saveTo = process.env[SAVE_VARIABLE];
  if (saveTo)
    process.on('exit', () => writeFileSync(saveTo, Buffer.concat([source, script.createCachedData()])));
  (script.runInThisContext() as (require: NodeJS.Require, scriptUrl: string) => void)(require, url.href);
}
