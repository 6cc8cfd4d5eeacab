import { once } from 'node:events';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join, sep } from 'node:path';
import { cannotListen } from './loopback';
import { LOOPBACK } from '../network/addresses';
import { causeOf } from './system-error';

export type Route = () => Promise<string | Uint8Array>;

/** By URL path. A request only ever picks one of these: no file's path is made from it. */
export type Routes = Pick<ReadonlyMap<string, Route>, 'get'>;

export interface WebServer {
  readonly url: string;
  close(): void;
}

/** Any other name is a web site that has pointed its own at this machine. A tunnel may change the port. */
const OWN_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

const TEXT = 'text/plain; charset=utf-8';
const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.json': 'application/json',
  '.svg': 'image/svg+xml',
  '.txt': TEXT,
};

const HEADERS = {
  'Cache-Control': 'no-store',
  'Content-Security-Policy':
    "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; frame-ancestors 'self'",
  'Cross-Origin-Resource-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
};

/** The files that are in the folder now. */
export function folderRoutes(folder: string): ReadonlyMap<string, Route> {
  const names = existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: 'utf8' }) : [];
  const files = names.filter((name) => statSync(join(folder, name)).isFile());
  return new Map(files.map((name) => [`/${name.replaceAll(sep, '/')}`, () => readFile(join(folder, name))]));
}

async function answer(
  routes: Routes,
  { method, headers, url = '/' }: IncomingMessage,
): Promise<[status: number, type: string, body: string | Uint8Array]> {
  if (!OWN_HOST.test(headers.host ?? '')) return [403, TEXT, 'This server answers only to localhost\n'];
  if (method !== 'GET' && method !== 'HEAD') return [405, TEXT, 'Only GET and HEAD are served\n'];
  const path = url.split('?')[0].replace(/\/$/, '/index.html');
  const read = routes.get(path);
  if (!read) return [404, TEXT, 'Not found\n'];
  try {
    return [200, TYPES[extname(path)] ?? 'application/octet-stream', await read()];
  } catch (error) {
    return [500, TEXT, `${causeOf(error)}\n`];
  }
}

/** Listens on loopback. Port 0 takes a free one. */
export async function serveRoutes(routes: Routes, port: number): Promise<WebServer> {
  const server = createServer(async (request, response) => {
    const [status, type, body] = await answer(routes, request);
    response
      .writeHead(status, { ...HEADERS, 'Content-Type': type, 'Content-Length': Buffer.byteLength(body) })
      .end(body);
  });
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (error) {
    throw cannotListen(port, error);
  }
  const bound = server.address() as AddressInfo;
  return {
    url: `http://${bound.address}:${bound.port}/`,
    close: () => server.close().closeAllConnections(),
  };
}
