import { writeFileSync } from 'node:fs';
import { mkdir, rename, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Metafile, Plugin } from 'esbuild';
import { defineConfig, type Options } from 'tsup';
import { bundledLicences } from './scripts/licences';

/** What package.json's `exports` lead to. They are built together, so that each class exists once. */
export const NODE_ENTRIES = {
  main: 'ts-host/entries/main.ts',
  node: 'ts-host/entries/node.ts',
  debug: 'ts-host/entries/debug.ts',
  fuzz: 'ts-host/entries/fuzz.ts',
  testing: 'ts-host/entries/testing.ts',
};
export const BROWSER_ENTRY = { index: 'ts-host/entries/browser.ts' };

export const COMMON: Options = {
  format: 'esm',
  target: 'node20',
  silent: true,
  removeNodeProtocol: false,
};

/** Writes in tsup's place, so that a program that starts during a build never meets half a file. */
const writeWhole: Plugin = {
  name: 'write-whole',
  setup: (build) =>
    build.onEnd(async ({ outputFiles = [] }) => {
      const files = outputFiles.splice(0).map((file) => ({ ...file, draft: `${file.path}.${process.pid}` }));
      for (const { draft, contents } of files) {
        await mkdir(dirname(draft), { recursive: true });
        const isScript = contents[0] === '#'.charCodeAt(0);
        await writeFile(draft, contents, { mode: isScript ? 0o755 : 0o644 });
      }
      // A chunk must be there before the entry that imports it.
      const isChunk = (path: string): number => Number(/-[A-Z\d]{8}\.js$/.test(path));
      for (const { draft, path } of files.sort((a, b) => isChunk(b.path) - isChunk(a.path)))
        await rename(draft, path);
    }),
};

const finishedBuilds: Metafile[] = [];

/** The builds end in any order, and the last one writes the licences of all. */
const writeLicences: Plugin = {
  name: 'write-licences',
  setup(build) {
    const { initialOptions } = build;
    initialOptions.metafile = true;
    build.onEnd(({ metafile }) => {
      if (!metafile) return;
      finishedBuilds.push(metafile);
      writeFileSync(`${initialOptions.outdir}/licenses.txt`, bundledLicences(finishedBuilds));
    });
  },
};

const ESM: Options = {
  ...COMMON,
  // It folds the core's layout into the host's hot paths. A bundle's constants are otherwise variables to V8.
  // CommonJS goes without: tsup converts its chunks with Sucrase, which cannot parse all minified syntax.
  minifySyntax: true,
  esbuildPlugins: [writeWhole, writeLicences],
};

export default defineConfig([
  {
    ...ESM,
    entry: {
      ...NODE_ENTRIES,
      ...BROWSER_ENTRY,
      'fuzz-worker': 'ts-host/node/fuzz/worker.ts',
      'firmware-fuzz-worker': 'ts-host/node/fuzz/firmware/worker.ts',
      'sweep-worker': 'ts-host/node/harness/sweep-worker.ts',
    },
  },
  {
    // Apart from the library, whose entries would cut the command's code into many chunks.
    ...ESM,
    entry: { command: 'ts-host/cli/main.ts', 'test-worker': 'ts-host/cli/test/worker.ts' },
    // Less to parse. The names stay, for stack traces.
    minifyWhitespace: true,
  },
  { ...ESM, entry: { r3k: 'ts-host/cli/launch.ts' }, banner: { js: '#!/usr/bin/env node' } },
  {
    // One script, for ts-host/cli/cached-script.ts. Unsplit, it does not go through Sucrase.
    ...ESM,
    format: 'cjs',
    entry: { 'run-main': 'ts-host/cli/run-main.ts' },
    noExternal: ['commander'],
    define: { 'import.meta.url': 'scriptUrl' },
    minifyWhitespace: true,
    esbuildOptions: (options) => void (options.supported = { 'dynamic-import': false }),
  },
]);
