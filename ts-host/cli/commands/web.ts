import type { Command } from 'commander';
import { addBoardOptions } from '../machine-options';
import { addSymbolsOption } from '../symbol-options';
import { parseTcpPort } from '../values';
import { USUAL_PORT, type WebFlags } from '../web-flags';

export function addWebCommand(program: Command): void {
  const command = program
    .command('web')
    .description('serve the Workbench, a debugger in the browser, to this computer alone')
    .argument('[file]', 'Intel HEX, S-records or a raw image (default: a demo)')
    .option('--port <number>', `where to listen (default: ${USUAL_PORT}, or else a free port)`, parseTcpPort);
  addBoardOptions(addSymbolsOption(command)).action(async (path: string | undefined, flags: WebFlags) => {
    const { serveWorkbench } = await import('../serve-workbench');
    await serveWorkbench(path, flags);
  });
}
