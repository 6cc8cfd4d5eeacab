import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { resolve } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { inScratchFolder } from '../test-roms/build/build-rom';
import { listRoms } from '../test-roms/catalog';
import { ENGINE_NAMES, type EngineName } from '../ts-host/machine/run/engines';
import { compareAgainst } from './against/compare';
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
  .option('--against <revision>', 'compare with a git revision, or with the folder of a built checkout')
  .option('--server <image>', 'with --against: a web server to run in place of ours')
  .option('--board <name>', 'the preset for --server', 'rcm3700')
  .option('--page <path>', 'the page to ask --server for', '/')
  .option('--json <file>', 'also write the results as JSON')
  .parse();
const options = command.opts<{
  engines: EngineName[];
  seconds: number;
  samples: number;
  peers: boolean;
  against?: string;
  server?: string;
  board: string;
  page: string;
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

async function* measureAll(context: BenchContext): AsyncGenerator<Table> {
  const { against, server, board, page } = options;
  if (server && !against) throw new Error('--server needs --against.');
  if (against)
    return yield compareAgainst(
      context,
      against,
      server ? { image: resolve(server), board, page } : undefined,
    );
  for (const file of readdirSync(ROWS_FOLDER).filter((name) => /^[^.]+\.ts$/.test(name)))
    yield* await ((await import(new URL(file, ROWS_FOLDER).href)) as RowKind).measure(context);
}

async function runBench(scratch: string): Promise<void> {
  if (!existsSync(new URL('../dist/node.js', import.meta.url))) throw new Error('Run `npm run build` first.');
  const host = { cpu: cpus()[0]?.model, cores: cpus().length, node: process.version };
  const { seconds, samples } = options;
  const method = options.against ? '' : `; medians of ${samples} runs of ${seconds} s`;
  console.log(`${host.cpu}, ${host.cores} cores, Node ${host.node}${method}\n`);
  const tables: Table[] = [];
  for await (const table of measureAll(createContext(scratch))) {
    if (table.rows.length === 0) continue;
    tables.push(table);
    console.log(formatTable(table));
    if (options.json)
      writeFileSync(options.json, JSON.stringify({ host, seconds, samples, tables }, null, 2));
  }
  if (tables.length === 0) throw new Error(`No row matches ${command.args.join(' or ')} on these engines.`);
}

await inScratchFolder(runBench).catch((error: Error) => command.error(error.message));
