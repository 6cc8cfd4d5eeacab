import type { Command } from 'commander';
import { addCompilerOptions } from '../build/flags';
import { addBoardOptions } from '../machine-options';
import { addSymbolsOption, collect } from '../symbol-options';
import { parseTcpPort } from '../values';
import { USUAL_PORT, type WebFlags } from '../web/flags';

export function addWebCommand(program: Command): void {
  const command = program
    .command('web')
    .description('serve the Workbench, a board and a debugger in the browser, to this computer alone')
    .argument('[files...]', 'an image, or C files to build; reloaded when they change (default: a demo)')
    .option('--port <number>', `where to listen (default: ${USUAL_PORT}, or else a free port)`, parseTcpPort)
    .option('--source-dir <folder>', "where an image's C files are", collect);
  addCompilerOptions(addBoardOptions(addSymbolsOption(command)));
  command.action(async (paths: string[], flags: WebFlags) => {
    const { serveWorkbench } = await import('../web/serve-workbench');
    await serveWorkbench(paths, flags);
  });
}
