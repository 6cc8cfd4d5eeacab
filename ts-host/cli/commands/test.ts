import type { Command } from 'commander';
import { parseCount, parseShard, parseText } from '../../common/values';
import { addFlags } from '../flags';
import type { SuiteFlags } from '../test/run-tests';

const HELP = `
An image or a C file passes if it exits with 0. A scenario passes when its last step is done.
Stored files are where each test starts, and are never written.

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
    .addHelpText('after', HELP);
  const given = addFlags(command, 'test');
  command.action(async (paths: string[], flags: SuiteFlags) => {
    const { runTests } = await import('../test/run-tests');
    process.exitCode = await runTests(paths, flags, given);
  });
}
