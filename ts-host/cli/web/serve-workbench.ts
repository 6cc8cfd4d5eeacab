import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { folderRoutes, type Routes, serveRoutes, type WebServer } from '../../node/web-server';
import { tell } from '../messages';
import type { Options } from '../../tools/harness/options';
import { LiveProgram } from './live-program';

/** The built command and the built Workbench are both in dist/. */
const WORKBENCH_FOLDER = fileURLToPath(new URL('./workbench/', import.meta.url));

/** On the first of the ports that is free. */
function listen(routes: Routes, [port, ...others]: readonly number[]): Promise<WebServer> {
  return serveRoutes(routes, port).catch((error: unknown) =>
    others.length > 0 ? listen(routes, others) : Promise.reject(error),
  );
}

export async function serveWorkbench(
  paths: readonly string[],
  options: Options,
  ports: readonly number[],
): Promise<void> {
  const program = new LiveProgram(paths, options);
  await program.start();
  const own = folderRoutes(WORKBENCH_FOLDER);
  if (!own.has('/index.html')) throw new Error('the Workbench has not been built: run "npm run build"');
  const server = await listen({ get: (path) => program.route(path) ?? own.get(path) }, ports);
  const interrupted = Promise.race(['SIGINT', 'SIGTERM'].map((signal) => once(process, signal)));
  tell(`the Workbench is at ${server.url} (Ctrl-C ends it)`);
  await interrupted;
  server.close();
}
