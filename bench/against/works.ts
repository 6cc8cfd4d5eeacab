// The work that two checkouts are compared on.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runTool } from '../../test-roms/build/tools';
import { findRom, imagePath, ROMS_FOLDER } from '../../test-roms/catalog';
import type { BenchContext } from '../context';
import { R3K, writeWorkload } from '../runners';
import { type Both, type Firmware, inPairs, inStretches, timeProcess, type Timing } from './pairs';

/** More than any run here gets through. */
const PASSES = 0xffffff;
const SCENARIOS = 30;
/** With the start-up and the answers, they take about 10 emulated seconds. */
const REQUESTS = 60;
/** Short processes vary more, and cost little. */
const [SHORT_FACTOR, SHORTEST_FACTOR] = [3, 15];

export type Work = (
  context: BenchContext,
  checkouts: Both<string>,
  server: Firmware,
) => Promise<Both<Timing>[]>;

export const OUR_SERVER: Firmware = {
  image: imagePath(findRom('web-server-fixed')),
  board: 'rcm3700',
  page: '/squares/200',
};

const workload = (context: BenchContext, name: string): Firmware => ({
  image: writeWorkload(context, findRom(name), PASSES),
});

async function timeNode({ scratch }: BenchContext, args: string[]): Promise<Timing> {
  const start = performance.now();
  const result = await runTool(process.execPath, args, scratch);
  return { seconds: (performance.now() - start) / 1000, result };
}

/** No two scenarios have the same timing. */
function writeSuite({ scratch }: BenchContext, { image, board, page }: Firmware): string[] {
  return Array.from({ length: SCENARIOS }, (_, index) => {
    const steps = Array.from({ length: REQUESTS }, (_, step) => [
      { 'http-request': page },
      { delay: `${70 + index + (step % 7)}ms` },
    ]);
    const path = join(scratch, `scenario-${index}.yaml`);
    writeFileSync(path, JSON.stringify({ firmware: image, board, timeout: '60s', steps: steps.flat() }));
    return path;
  });
}

const suite: Work = (context, checkouts, server) => {
  const args = ['test', '--jobs', '1', ...writeSuite(context, server)];
  return inPairs(context.samples, checkouts, async (checkout) => {
    const { seconds, result } = await timeNode(context, [join(checkout, 'dist/r3k.js'), ...args]);
    return { seconds, result: result.replace(/ in [\d.]+ s/, '') };
  });
};

const hello: Work = (context, checkouts) =>
  inPairs(context.samples * SHORTEST_FACTOR, checkouts, async (checkout) => {
    const bare = await timeNode(context, ['-e', '0']);
    const run = await timeNode(context, [join(checkout, 'dist/r3k.js'), 'run', imagePath(findRom('hello'))]);
    return { ...run, seconds: run.seconds - bare.seconds };
  });

const computing =
  (name: string, seconds: number): Work =>
  (context, checkouts) =>
    inStretches(checkouts, workload(context, name), seconds);

/** These need SDCC. */
const storing =
  (name: string, board: string, seconds: number): Work =>
  async ({ scratch }, checkouts) => {
    const [source, image] = [join(ROMS_FOLDER, `storage/${name}.c`), join(scratch, `${name}.ihx`)];
    await runTool(process.execPath, [R3K, 'build', source, '--board', board, '-o', image], scratch);
    return inStretches(checkouts, { image, board }, seconds);
  };

export const WORKS: Readonly<Record<string, Work>> = {
  'server-suite': suite,
  'fast-ram-suite': (context, checkouts) =>
    suite(context, checkouts, {
      ...OUR_SERVER,
      image: imagePath(findRom('web-server-fast-ram')),
      board: 'rcm3200',
    }),
  'server-cold': (context, checkouts, server) =>
    inPairs(context.samples * SHORT_FACTOR, checkouts, (each) => timeProcess(each, server, { seconds: 30 })),
  'server-warm': (_, checkouts, server) => inStretches(checkouts, server, 300, 300),
  'large-cold': (context, checkouts) => {
    const firmware = workload(context, 'large-firmware');
    return inPairs(context.samples, checkouts, (each) => timeProcess(each, firmware, { instructions: 1e9 }));
  },
  tick: computing('integer-with-tick', 600),
  serial: computing('integer-with-serial', 200),
  kernel: computing('integer-under-kernel', 300),
  'sd-card': storing('sd-sectors', 'rcm3910', 60),
  'busy-flash': storing('flash-wear', 'rcm3720', 10),
  hello,
  integer: computing('integer', 600),
  'float-math': computing('float-math', 300),
  bytecode: computing('bytecode', 400),
  'deep-calls': computing('deep-calls', 400),
};
