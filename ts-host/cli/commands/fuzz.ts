import { type Command, Option } from 'commander';
import { FUZZ_MODES, type FuzzMode } from '../../node/fuzz/modes';
import { choiceOf, parseCount, parseDuration, parseShard, parseText } from '../../common/values';
import { InputError } from '../../common/errors';
import { optionsOf } from '../../tools/harness/options';
import { addFlags } from '../flags';
import type { FuzzFlags } from '../fuzz/run-fuzzer';

const MODES = [...FUZZ_MODES, 'firmware'] as const;
const FIRMWARE_OPTIONS = optionsOf('test').map(([name]) => name);

const HELP = `
Modes:
  firmware messages must not make the firmware of a scenario fail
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
  const command = program
    .command('fuzz')
    .description('test your firmware, or the emulator, with random cases')
    .argument('[mode]', `${MODES.join(', ')} (default: engines)`, choiceOf(MODES))
    .argument('[scenario]', 'for firmware: a scenario with a fuzz step')
    .option('--seed <n>', 'the same seed gives the same cases (default: a random one)', parseCount)
    .option('--runs <n>', 'stop after this many cases, counted over all shards', parseCount)
    .option('--time <time>', 'stop after this much wall time, such as 30s or 5min', parseDuration)
    .option('--jobs <n>', 'worker processes (default: one for each core)', parseCount)
    .option('--shard <i/n>', 'take the Ith of every N cases', parseShard)
    .option('--junit <file>', 'write a JUnit XML report', parseText)
    .option(
      '--save <file>',
      'where a failing case goes (default: NAME.failure.yaml, or fuzz-MODE-SEED-CASE.json)',
      parseText,
    )
    .option('--corpus <folder>', 'for firmware: the cases to start from, and where new ones go', parseText)
    .option('--no-shrink', 'report a failing case as it was generated')
    .addOption(replay.conflicts(['seed', 'runs', 'time', 'jobs', 'shard', 'save']))
    .addHelpText('after', HELP);
  const { options, typed } = addFlags(command, FIRMWARE_OPTIONS);
  command.action(
    async (mode: FuzzMode | 'firmware' | undefined, scenario: string | undefined, flags: FuzzFlags) => {
      if (mode === 'firmware') {
        if (scenario === undefined || flags.replay)
          throw new InputError(
            'fuzz firmware takes a scenario with a fuzz step. r3k test plays a saved failure again',
          );
        const { fuzzFirmwareCommand } = await import('../fuzz/run-firmware-fuzzer');
        process.exitCode = await fuzzFirmwareCommand(scenario, flags, options);
        return;
      }
      const stray = scenario ?? typed[0]?.flag ?? (flags.corpus && '--corpus');
      if (stray) throw new InputError(`${stray} is only for fuzz firmware`);
      const { runFuzzer } = await import('../fuzz/run-fuzzer');
      process.exitCode = await runFuzzer(mode, flags);
    },
  );
}
