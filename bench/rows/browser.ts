import { fileURLToPath } from 'node:url';
import type { Browser } from 'playwright-core';
import { findRom, type Rom } from '../../test-roms/catalog';
import { toIntelHex } from '../../test-roms/intel-hex-writer';
import { workloadImage } from '../../test-roms/workload';
import { findChromium, launchChromium, serveFolder } from '../../ts-host/test-rigs/browser-rig';
import { mipsOf } from '../comparison';
import type { BenchContext } from '../context';
import { engineRunner, type SimulatorRun } from '../runners';
import { checked, type Runner, sample, sampleRuns } from '../sampling';
import { ratio, type Row, type Table } from '../table';

const DIST = fileURLToPath(new URL('../../dist', import.meta.url));
const WORKLOADS = ['integer', 'bytecode'];

/** Runs in the page. Its time is the wall's, so the turns of the event loop count against it. */
const RUN = `async (firmware) => {
  const machine = await (await import('/index.js')).createMachine({ firmware });
  let output = '';
  machine.serial.A.onData((bytes) => (output += String.fromCharCode(...bytes)));
  const start = performance.now();
  await machine.runAsync();
  const seconds = (performance.now() - start) / 1000;
  const { mips, hostSeconds } = machine.stats;
  const bytes = performance.getEntriesByType('resource').reduce((sum, file) => sum + file.decodedBodySize, 0);
  return { output, seconds, mips: (mips * hostSeconds) / seconds, bytes };
}`;

interface PageRun extends SimulatorRun {
  /** All that the page has downloaded, uncompressed. */
  readonly bytes: number;
}

/** Each run has a fresh page, and so compiles anew, as a fresh Node process does. */
function pageRunner(browser: Browser, url: string, rom: Rom): Runner<PageRun> {
  return checked(rom, async (passes) => {
    const page = await browser.newPage();
    try {
      await page.goto(url);
      const firmware = JSON.stringify(toIntelHex(workloadImage(rom, passes)));
      return { ...(await page.evaluate<PageRun>(`(${RUN})(${firmware})`)), passes };
    } finally {
      await page.close();
    }
  });
}

export async function measure(context: BenchContext): Promise<Table[]> {
  const roms = WORKLOADS.map(findRom).filter(({ name }) => context.wants('browser', `browser-${name}`));
  if (roms.length === 0 || !context.engines.includes('jit') || !findChromium()) return [];
  const [browser, server] = [await launchChromium(), await serveFolder(DIST)];
  const rows: Row[] = [];
  try {
    for (const rom of roms) {
      const inNode = await sampleRuns(context, engineRunner(context, rom, 'jit'));
      const runner = pageRunner(browser, server.url, rom);
      const inPage = (await sample(context.samples, () => runner(inNode[0].passes))).results;
      const [node, chromium] = [inNode, inPage].map(mipsOf);
      rows.push({
        workload: rom.name,
        Node: node,
        Chromium: chromium,
        'Chromium/Node': ratio(chromium, node),
        'download MB': inPage[0].bytes / 1e6,
      });
    }
  } finally {
    server.close();
    await browser.close();
  }
  return [{ title: `jit in Chromium ${browser.version()} (MIPS)`, rows }];
}
