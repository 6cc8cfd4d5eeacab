import type { Command } from 'commander';
import { addCompilerOptions } from '../build/flags';
import { addCheckOptions } from '../check-options';
import { addBoardOptions } from '../machine-options';
import { collect } from '../symbol-options';
import { type TestFlags, USUAL_SECONDS } from '../test/flags';
import { parseCount, parseDuration, parseLogicalAddress, parseShard, parseText } from '../values';

const HELP = `
An image or a C file passes if it exits with 0. A scenario passes when its last step is done.

Exit status:
  0  every test passed
  1  a test failed
  2  bad usage, or a file that could not be read or built; the other tests still ran`;

export function addTestCommand(program: Command): void {
  const command = program
    .command('test')
    .description('run images, C files and scenarios on all cores, and say which fail')
    .argument('<file...>', 'each is one test: an image, a .c file, or a scenario (.yaml, .yml)')
    .option('--jobs <n>', 'the most tests to run at once (default: one for each core)', parseCount)
    .option('--shard <i/n>', 'take the Ith of every N files', parseShard)
    .option('--junit <file>', 'write a JUnit XML report', parseText)
    .option('--verbose', 'list the tests that pass too')
    .optionsGroup('Each test:')
    .option('--max-time <time>', `its limit of emulated time (default: ${USUAL_SECONDS}s)`, parseDuration)
    .option(
      '--expect <text>',
      'an image or C file passes once it has sent every such text, and need not exit',
      collect,
    )
    .option('--fail-on <text>', 'it fails if the firmware sends this text', collect)
    .option('--firmware <file>', 'for the scenarios that name none', parseText)
    .option('--simif <address>', "put ucsim's simulator interface at this address", parseLogicalAddress);
  addCompilerOptions(addCheckOptions(addBoardOptions(command)))
    .addHelpText('after', HELP)
    .action(async (paths: string[], flags: TestFlags) => {
      const { runTests } = await import('../test/run-tests');
      process.exitCode = await runTests(paths, flags);
    });
}
