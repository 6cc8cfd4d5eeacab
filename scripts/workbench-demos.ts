// The demos that come with the Workbench. The page starts with the first.
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { findRom, IMAGES_FOLDER, imagePath, ROMS_FOLDER } from '../test-roms/catalog';
import { workloadImage } from '../test-roms/workload';
import { parseDescription } from '../ts-host/boards/description';
import { flatten } from '../ts-host/firmware/formats/image';
import type { Bus, Launch, NamedFile, Settings } from '../workbench/protocol';

export interface Demo extends Omit<Launch, 'files'> {
  readonly files: readonly NamedFile[];
}

const PANEL_BOARD = join(ROMS_FOLDER, 'workbench/panel.board.json');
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

/** All of them, so that nothing stays from the demo before. */
const inRealTime = (probes: Settings['probes'], ...buses: Bus[]): Partial<Settings> => ({
  speed: 'real-time',
  probes,
  buses,
});

const SERIAL_A: Bus = { kind: 'UART', pin: 'PC6', baud: null, format: '8N1' };

export const DEMOS: readonly Demo[] = [
  {
    title: 'Playground: pins, PWM and echo',
    files: filesOf('playground'),
    settings: inRealTime(['PF4', 'PE0', 'PA0', 'PB2', 'PC6']),
  },
  {
    title: 'Front panel: display, keypad, LEDs and ADC',
    files: filesOf('panel'),
    hardware: { board: parseDescription(readFileSync(PANEL_BOARD), PANEL_BOARD) },
    settings: inRealTime(['PF4', 'PF7', 'PD6', 'PD7'], { kind: 'I²C', scl: 'PD6', sda: 'PD7' }),
  },
  {
    title: 'Web server on an RCM3720',
    files: [read(imagePath(findRom('web-server')))],
    hardware: { board: 'rcm3720' },
    settings: inRealTime(['PF6', 'PF7', 'PC6'], SERIAL_A),
    showsPage: true,
  },
  { title: 'Mandelbrot set', files: filesOf('demo'), settings: inRealTime(['PC6'], SERIAL_A) },
  {
    title: 'Pre-emptive kernel',
    files: filesOf('kernel'),
    settings: inRealTime(['PE0', 'PC6']),
  },
  { title: 'C program to debug', files: filesOf('debuggee'), settings: inRealTime([]) },
  {
    title: 'Integer workload at full speed',
    files: [{ name: 'integer.bin', contents: flatten(workloadImage(findRom('integer'), ENDLESS_PASSES)) }],
    settings: { speed: 'full', probes: [], buses: [] },
  },
];
