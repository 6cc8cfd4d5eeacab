import { runTool } from '../../test-roms/build/tools';
import { expectedOutput, findRom, imagePath } from '../../test-roms/catalog';
import { workloadAnswer } from '../../test-roms/workload';
import type { BenchContext } from '../context';
import { engineRunner, R3K, writeWorkload } from '../runners';
import { sample } from '../sampling';
import { summarise, type Figure, type Row, type Table } from '../table';

/** Short processes vary more, and cost little. */
const SAMPLES_FACTOR = 3;
const SHORT_RUN_INSTRUCTIONS = 150e6;
const TRIAL_PASSES = 16;

async function timeNode(context: BenchContext, args: string[], expected: string): Promise<Figure> {
  const { seconds } = await sample(context.samples * SAMPLES_FACTOR, async () => {
    const output = await runTool(process.execPath, args, context.scratch);
    if (output !== expected) throw new Error(`node ${args.join(' ')} printed ${JSON.stringify(output)}`);
  });
  return summarise(seconds);
}

export async function measure(context: BenchContext): Promise<Table[]> {
  if (!context.wants('start-up')) return [];
  const bare = await timeNode(context, ['-e', '0'], '');
  const rows: Row[] = [{ process: 'node -e 0', seconds: bare }];
  const addRun = async (label: string, args: string[], expected: string): Promise<void> => {
    const seconds = await timeNode(context, [R3K, 'run', ...args], expected);
    rows.push({ process: label, seconds, 'more than node': seconds.value - bare.value });
  };
  const [hello, integer] = [findRom('hello'), findRom('integer')];
  await addRun('hello world', [imagePath(hello)], expectedOutput(hello));

  const trial = await engineRunner(context, integer, 'blocks')(TRIAL_PASSES);
  const passes = Math.round((SHORT_RUN_INSTRUCTIONS / trial.instructions) * TRIAL_PASSES);
  const image = writeWorkload(context, integer, passes);
  for (const engine of context.engines) {
    await addRun(
      `150 M instructions, ${engine}`,
      [image, '--engine', engine],
      workloadAnswer(integer, passes),
    );
  }
  return [{ title: 'Whole processes', rows }];
}
