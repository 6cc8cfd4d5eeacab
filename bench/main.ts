import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { Command, InvalidArgumentError, Option } from 'commander';
import { inScratchFolder } from '../test-roms/build/build-rom';
import { listRoms } from '../test-roms/catalog';
import { ENGINE_NAMES, type EngineName } from '../ts-host/machine/run/engines';
import type { BenchContext, RowKind } from './context';
import { formatTable, type Table } from './table';

const ROWS_FOLDER = new URL('rows/', import.meta.url);

function positive(text: string): number {
  if (!(Number(text) > 0 && Number.isFinite(Number(text))))
    throw new InvalidArgumentError('Give a number above 0.');
  return Number(text);
}

const command = new Command('npm run bench --')
  .argument('[filters...]', 'parts of the names of workloads, groups or files in bench/rows (default: all)')
  .addOption(
    new Option('-e, --engines <names...>', 'the engines to run').choices(ENGINE_NAMES).default(ENGINE_NAMES),
  )
  .option('-s, --seconds <n>', 'the length of one run', positive, 5)
  .option('-n, --samples <n>', 'runs for each figure', (text) => Math.ceil(positive(text)), 3)
  .option('--no-peers', 'leave out sz80 and the native builds')
  .option('--json <file>', 'also write the results as JSON')
  .parse();
const options = command.opts<{
  engines: EngineName[];
  seconds: number;
  samples: number;
  peers: boolean;
  json?: string;
}>();

function createContext(scratch: string): BenchContext {
  const wants = (...names: string[]): boolean =>
    command.args.length === 0 || command.args.some((filter) => names.some((name) => name.includes(filter)));
  return {
    ...options,
    scratch,
    wants,
    workloads: (group) => listRoms().filter((rom) => rom.workload?.group === group && wants(group, rom.name)),
  };
}

async function runBench(scratch: string): Promise<void> {
  if (!existsSync(new URL('../dist/node.js', import.meta.url))) throw new Error('Run `npm run build` first.');
  const host = { cpu: cpus()[0]?.model, cores: cpus().length, node: process.version };
  const { seconds, samples } = options;
  console.log(
    `${host.cpu}, ${host.cores} cores, Node ${host.node}; medians of ${samples} runs of ${seconds} s\n`,
  );
  const tables: Table[] = [];
  for (const file of readdirSync(ROWS_FOLDER).filter((name) => /^[^.]+\.ts$/.test(name))) {
    const kind = (await import(new URL(file, ROWS_FOLDER).href)) as RowKind;
    for (const table of await kind.measure(createContext(scratch))) {
      if (table.rows.length === 0) continue;
      tables.push(table);
      console.log(formatTable(table));
      if (options.json)
        writeFileSync(options.json, JSON.stringify({ host, seconds, samples, tables }, null, 2));
    }
  }
  if (tables.length === 0) throw new Error(`No row matches ${command.args.join(' or ')} on these engines.`);
}

await inScratchFolder(runBench).catch((error: Error) => command.error(error.message));
