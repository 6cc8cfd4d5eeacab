// Runs firmware, and prints the plan and the Wasm of the regions that were compiled.
import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { addressOfKey } from '../translator/cache/keys';
import { compile, type Compiler } from '../translator/jit/compiler';
import { describePlan } from '../translator/jit/describe';
import type { RegionPlan } from '../translator/jit/plan';
import { parseDuration, parseLogicalAddress } from '../ts-host/common/values';
import { hex } from '../ts-host/common/hex';
import { buildMachine } from '../ts-host/machine/create-machine';
import { DEFAULT_TUNING } from '../ts-host/machine/run/engines';
import { wasmText } from './wasm-text';

const command = new Command('npx tsx scripts/show-region.ts')
  .argument('<image>', 'the firmware')
  .argument('[address]', 'where the region starts; without it, all are listed', parseLogicalAddress)
  .option('--board <name>', 'a preset')
  .option('--time <time>', 'how much emulated time to run', parseDuration, 10)
  .parse();
const [image, address] = command.processedArgs as [string, number | undefined];
const { board, time } = command.opts<{ board?: string; time: number }>();

const plans: RegionPlan[] = [];
const compiler: Compiler = (batch) => (plans.push(...batch), compile(batch));
const options = { firmware: readFileSync(image), board, stayOn: true };
(await buildMachine(options, { ...DEFAULT_TUNING, compiler })).run({ seconds: time });

const entryOf = ({ blocks }: RegionPlan): number => addressOfKey(blocks[0].key);
const chosen = plans.filter((plan) => address === undefined || entryOf(plan) === address);
if (chosen.length === 0) command.error(`No region was compiled${address === undefined ? '' : ' there'}.`);
for (const plan of chosen) {
  const size = `${plan.blocks.length} blocks, ${compile([plan]).length} bytes of Wasm`;
  console.log(`Region at ${hex(entryOf(plan), 4)}: ${size}`);
  if (address !== undefined) console.log(`${describePlan(plan)}\n\n${wasmText(plan)}\n`);
}
