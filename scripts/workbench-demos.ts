// The demos that come with the Workbench. The page starts with the first.
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { findRom, IMAGES_FOLDER, imagePath, ROMS_FOLDER } from '../test-roms/catalog';
import { workloadImage } from '../test-roms/workload';
import { flatten } from '../ts-host/firmware/formats/image';
import type { NamedFile, Settings } from '../workbench/protocol';

export interface Demo {
  readonly title: string;
  readonly files: readonly NamedFile[];
  readonly settings: Pick<Settings, 'speed' | 'probes'>;
}

const ENDLESS_PASSES = 0xffffffff;

const read = (path: string): NamedFile => ({ name: basename(path), contents: readFileSync(path) });

/** With its symbols and its sources, if it was built with them. */
function filesOf(name: string): NamedFile[] {
  const rom = findRom(name);
  const { folder, sources = [`${name}.c`], support = ['board.c'], debugFiles } = rom;
  if (!debugFiles?.includes('cdb')) return [read(imagePath(rom))];
  return [
    imagePath(rom),
    ...debugFiles.map((extension) => join(IMAGES_FOLDER, `${name}.${extension}`)),
    ...sources.map((file) => join(folder, file)),
    ...support.map((file) => join(ROMS_FOLDER, 'support', file)),
  ].map(read);
}

export const DEMOS: readonly Demo[] = [
  {
    title: 'Playground: pins, PWM and echo',
    files: filesOf('playground'),
    settings: { speed: 'real-time', probes: ['PF4', 'PE0', 'PA0', 'PB2', 'PC6'] },
  },
  { title: 'Mandelbrot set', files: filesOf('demo'), settings: { speed: 'real-time', probes: ['PC6'] } },
  {
    title: 'Pre-emptive kernel',
    files: filesOf('kernel'),
    settings: { speed: 'real-time', probes: ['PE0', 'PC6'] },
  },
  { title: 'C program to debug', files: filesOf('debuggee'), settings: { speed: 'real-time', probes: [] } },
  {
    title: 'Integer workload at full speed',
    files: [{ name: 'integer.bin', contents: flatten(workloadImage(findRom('integer'), ENDLESS_PASSES)) }],
    settings: { speed: 'full', probes: [] },
  },
];
