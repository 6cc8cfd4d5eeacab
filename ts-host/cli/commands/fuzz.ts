import { type Command, Option } from 'commander';
import { FUZZ_MODES, type FuzzMode } from '../../node/fuzz/modes';
import { choiceOf, parseCount, parseDuration, parseShard, parseText } from '../../common/values';
import type { FuzzFlags } from '../fuzz/run-fuzzer';

const HELP = `
Modes:
  engines  random programs must run alike on the interpreter, on blocks and compiled
  decode   decoder, disassembler, assembler and interpreter must agree on any bytes
  peer     results must match sz80's, and encodings sdasrab's (needs both on the PATH)
  files    damaged firmware, board, snapshot and symbol files must load or be refused clearly

Exit status:
  0  no case failed
  1  a case failed
  2  bad usage or input`;

export function addFuzzCommand(program: Command): void {
  const replay = new Option('--replay <file>', 'check a saved case again').argParser(parseText);
  program
    .command('fuzz')
    .description('test the emulator with random cases')
    .argument('[mode]', `${FUZZ_MODES.join(', ')} (default: engines)`, choiceOf(FUZZ_MODES))
    .option('--seed <n>', 'the same seed gives the same cases (default: a random one)', parseCount)
    .option('--runs <n>', 'stop after this many cases, counted over all shards', parseCount)
    .option('--time <time>', 'stop after this much wall time, such as 30s or 5min', parseDuration)
    .option('--jobs <n>', 'worker processes (default: one for each core)', parseCount)
    .option('--shard <i/n>', 'take the Ith of every N cases', parseShard)
    .option('--junit <file>', 'write a JUnit XML report', parseText)
    .option('--save <file>', 'where a failing case goes (default: fuzz-MODE-SEED-CASE.json)', parseText)
    .option('--no-shrink', 'report a failing case as it was generated')
    .addOption(replay.conflicts(['seed', 'runs', 'time', 'jobs', 'shard', 'save']))
    .addHelpText('after', HELP)
    .action(async (mode: FuzzMode | undefined, flags: FuzzFlags) => {
      const { runFuzzer } = await import('../fuzz/run-fuzzer');
      process.exitCode = await runFuzzer(mode, flags);
    });
}
