import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { folderRoutes, type Routes, serveRoutes, type WebServer } from '../../node/web-server';
import { tell } from '../messages';
import { USUAL_PORT, type WebFlags } from './flags';
import { LiveProgram } from './live-program';

/** The built command and the built Workbench are both in dist/. */
const WORKBENCH_FOLDER = fileURLToPath(new URL('./workbench/', import.meta.url));

function listen(routes: Routes, port: number | undefined): Promise<WebServer> {
  if (port !== undefined) return serveRoutes(routes, port);
  return serveRoutes(routes, USUAL_PORT).catch(() => serveRoutes(routes, 0));
}

export async function serveWorkbench(paths: readonly string[], flags: WebFlags): Promise<void> {
  const program = new LiveProgram(paths, flags);
  await program.start();
  const own = folderRoutes(WORKBENCH_FOLDER);
  if (!own.has('/index.html')) throw new Error('the Workbench has not been built: run "npm run build"');
  const server = await listen({ get: (path) => program.route(path) ?? own.get(path) }, flags.port);
  const interrupted = Promise.race(['SIGINT', 'SIGTERM'].map((signal) => once(process, signal)));
  tell(`the Workbench is at ${server.url} (Ctrl-C ends it)`);
  await interrupted;
  server.close();
}
