import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { runTool } from '../../test-roms/build/tools';
import { findRom, imagePath } from '../../test-roms/catalog';
import type { BenchContext } from '../context';
import { isInstalled, R3K, runSz80 } from '../runners';
import { sample } from '../sampling';
import { ratio, summarise, type Table } from '../table';

/** Each runs fewer than 300,000 instructions. */
const PROGRAMS = ['hello', 'text', 'recursion', 'crc'];
const TESTS = 200;

export async function measure(context: BenchContext): Promise<Table[]> {
  if (!context.wants('many-tests') || !context.peers || !isInstalled('sz80')) return [];
  const images = Array.from({ length: TESTS }, (_, index) => {
    const path = join(context.scratch, `test-${index}.ihx`);
    copyFileSync(imagePath(findRom(PROGRAMS[index % PROGRAMS.length])), path);
    return path;
  });
  // It throws unless every test passes.
  const ours = await sample(context.samples, () =>
    runTool(process.execPath, [R3K, 'test', ...images], context.scratch),
  );
  const theirs = await sample(context.samples, async () => {
    for (const image of images)
      if (!runSz80(image).includes('Stop at')) throw new Error(`sz80 did not run ${image}`);
  });
  const [r3k, sz80] = [ours, theirs].map(({ seconds }) => summarise(seconds));
  const row = { tests: TESTS, 'r3k test': r3k, 'sz80 for each': sz80, share: ratio(r3k, sz80) };
  return [{ title: 'Many short programs (seconds)', rows: [row] }];
}
