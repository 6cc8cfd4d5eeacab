import type { Command } from 'commander';
import { parseTcpPort } from '../../common/values';
import { addFlags } from '../flags';

const USUAL_PORT = 8300;

export function addWebCommand(program: Command): void {
  const command = program
    .command('web')
    .description('serve the Workbench, a board and a debugger in the browser, to this computer alone')
    .argument('[files...]', 'an image, C files or a scenario; reloaded when they change (default: a demo)')
    .option('--port <number>', `where to listen (default: ${USUAL_PORT}, or else a free port)`, parseTcpPort);
  const { options } = addFlags(command, 'web');
  command.action(async (paths: string[], { port }: { port?: number }) => {
    const { serveWorkbench } = await import('../web/serve-workbench');
    await serveWorkbench(paths, options, port === undefined ? [USUAL_PORT, 0] : [port]);
  });
}
