import { spawn } from 'node:child_process';
import { findRom } from '../../test-roms/catalog';
import { mipsOf } from '../comparison';
import type { BenchContext } from '../context';
import { engineRunner, type EngineRun } from '../runners';
import { ratio, type Row, type Table } from '../table';

const WORKLOADS = ['integer', 'integer-with-serial', 'small-firmware', 'large-firmware'];
const MILLIONS = [3, 10, 30, 100, 300];
const TRIAL_PASSES = 4;

async function measureLengths(context: BenchContext, name: string): Promise<Row> {
  const [onBlocks, onJit] = (['blocks', 'jit'] as const).map((engine) =>
    engineRunner(context, findRom(name), engine),
  );
  const passLength = (await onBlocks(TRIAL_PASSES)).instructions / TRIAL_PASSES;
  const row: Row = { workload: name };
  for (const millions of MILLIONS) {
    const passes = Math.max(1, Math.round((millions * 1e6) / passLength));
    const [blocks, jit]: EngineRun[][] = [[], []];
    // In turns, so that both meet the same machine.
    while (jit.length < context.samples) {
      blocks.push(await onBlocks(passes));
      jit.push(await onJit(passes));
    }
    row[`${millions} M`] = ratio(mipsOf(jit), mipsOf(blocks));
  }
  return row;
}

export async function measure(context: BenchContext): Promise<Table[]> {
  if (!context.wants('run-lengths')) return [];
  const rows: Row[] = [];
  for (const name of WORKLOADS) rows.push(await measureLengths(context, name));
  const rival = spawn(process.execPath, ['-e', 'for (;;);'], { stdio: 'ignore' });
  try {
    for (const name of WORKLOADS)
      rows.push({ ...(await measureLengths(context, name)), workload: `${name}, beside a busy process` });
  } finally {
    rival.kill();
  }
  return [{ title: 'Short runs: jit over blocks, by instructions run', rows }];
}
