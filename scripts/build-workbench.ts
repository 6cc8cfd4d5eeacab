// Builds dist/workbench/: static files that refer to each other by relative paths. It runs after tsup.
import { copyFileSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { build } from 'esbuild';
import type { Launch } from '../workbench/protocol';
import { bundledLicences } from './licences';
import { DEMOS } from './workbench-demos';

const OUT = 'dist/workbench';
const COPIED = ['workbench/index.html', 'workbench/icon.svg'];

function emit(path: string, contents: string | Uint8Array): void {
  mkdirSync(dirname(join(OUT, path)), { recursive: true });
  writeFileSync(join(OUT, path), contents);
}

const { outputFiles, metafile } = await build({
  entryPoints: { page: 'workbench/page/main.tsx', emulator: 'workbench/worker/main.ts' },
  outdir: OUT,
  write: false,
  metafile: true,
  bundle: true,
  minify: true,
  format: 'esm',
  target: ['chrome111', 'firefox115', 'safari16.4'],
  jsx: 'automatic',
  jsxImportSource: 'preact',
  logLevel: 'warning',
});

rmSync(OUT, { recursive: true, force: true });
for (const { path, text } of outputFiles) emit(basename(path), text);
for (const path of COPIED) copyFileSync(path, join(OUT, basename(path)));

const launches = DEMOS.map(({ files, ...rest }): Launch => {
  for (const { name, contents } of files) emit(`demos/${name}`, contents);
  return { ...rest, files: files.map(({ name }) => ({ name, url: `demos/${name}` })) };
});
emit('demos.json', JSON.stringify(launches));
emit('launch.json', '{}');
emit('licenses.txt', bundledLicences([metafile]));
