// Builds dist/workbench/: static files that refer to each other by relative paths. It runs after tsup.
import { copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { build } from 'esbuild';
import type { Launch } from '../workbench/protocol';
import { DEMOS } from './workbench-demos';

const OUT = 'dist/workbench';
const COPIED = ['workbench/index.html', 'workbench/icon.svg'];

function emit(path: string, contents: string | Uint8Array): void {
  mkdirSync(dirname(join(OUT, path)), { recursive: true });
  writeFileSync(join(OUT, path), contents);
}

function licenceOf(folder: string): string {
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each))!;
  return `${folder.split('node_modules/').at(-1)}\n\n${readFileSync(join(folder, file), 'utf8')}`;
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

const bundled = Object.values(metafile.outputs).flatMap(({ inputs }) => Object.keys(inputs));
const packages = new Set(bundled.flatMap((path) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
emit('licenses.txt', [...packages].sort().map(licenceOf).join('\n\n'));
