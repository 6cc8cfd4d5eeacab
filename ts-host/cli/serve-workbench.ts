import { once } from 'node:events';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseSymbols } from '../tools/debug/symbols';
import { InputError } from '../common/errors';
import { parseFirmware } from '../firmware/formats/firmware';
import { createMachine } from '../node/create-machine';
import { readUserFile } from '../node/read-file';
import { findSymbolFiles, readSymbolFiles } from '../node/symbol-files';
import { folderRoutes, type Routes, serveRoutes, type WebServer } from '../node/web-server';
import { tell } from './messages';
import { boardFor } from './open-machine';
import { USUAL_PORT, type WebFlags } from './web-flags';

/** The built command and the built Workbench are both in dist/. */
const WORKBENCH_FOLDER = fileURLToPath(new URL('./workbench/', import.meta.url));

/** A bad symbol file that was only found is left out. One that was asked for is an error. */
async function usableSymbolFiles(image: string, { symbols }: WebFlags): Promise<string[]> {
  const files = await readSymbolFiles(symbols ?? findSymbolFiles(image));
  const warn = symbols ? undefined : (error: Error): void => tell(error.message);
  return files.filter((file) => parseSymbols([file], warn).symbols.length > 0).map(({ name }) => name);
}

/** `launch.json` and the files that it names. Those are read at each request, so a reload sees a rebuild. */
async function launchRoutes(image: string | undefined, flags: WebFlags): Promise<Routes> {
  const { chip, watchdog, fastSerial, engine } = flags;
  const firmware = image === undefined ? undefined : parseFirmware(await readUserFile(image), image);
  const hardware = { board: await boardFor(flags.board, firmware), chip, watchdog, fastSerial };
  // What the page would refuse is refused here, where it was typed.
  (await createMachine({ ...hardware, firmware })).dispose();
  if (image === undefined && flags.symbols)
    throw new InputError('--symbols needs the file that they are for');

  const paths = image === undefined ? [] : [image, ...(await usableSymbolFiles(image, flags))];
  const files = paths.map((path, at) => ({
    name: basename(path),
    url: `firmware/${at}`,
    role: at ? 'symbols' : 'image',
  }));
  const launch = JSON.stringify({ files: firmware && files, hardware, settings: { engine } });
  return new Map<string, () => Promise<string | Uint8Array>>([
    ['/launch.json', async () => launch],
    ...paths.map((path, at) => [`/${files[at].url}`, () => readUserFile(path)] as const),
  ]);
}

function listen(routes: Routes, port: number | undefined): Promise<WebServer> {
  if (port !== undefined) return serveRoutes(routes, port);
  return serveRoutes(routes, USUAL_PORT).catch(() => serveRoutes(routes, 0));
}

export async function serveWorkbench(image: string | undefined, flags: WebFlags): Promise<void> {
  const launch = await launchRoutes(image, flags);
  const own = folderRoutes(WORKBENCH_FOLDER);
  if (!own.has('/index.html')) throw new Error('the Workbench has not been built: run "npm run build"');
  const routes = new Map([...own, ...launch]);
  const server = await listen(routes, flags.port);
  const interrupted = Promise.race(['SIGINT', 'SIGTERM'].map((signal) => once(process, signal)));
  tell(`the Workbench is at ${server.url} (Ctrl-C ends it)`);
  await interrupted;
  server.close();
}
