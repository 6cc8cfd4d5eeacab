// Debian's Chromium, and a plain static server on loopback.
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { delimiter, extname, join } from 'node:path';
import { chromium } from 'playwright-core';

const TYPES: Record<string, string> = { '.html': 'text/html', '.js': 'text/javascript' };

export function findChromium() {
  const onPath = (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, 'chromium'));
  return process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));
}

export function launchChromium() {
  const executablePath = findChromium();
  if (!executablePath) throw new Error('chromium is not on the PATH, and CHROMIUM is not set');
  const args = [
    '--disable-gpu',
    '--disable-quic',
    '--disable-background-networking',
    '--disable-component-update',
  ];
  return chromium.launch({ executablePath, args });
}

/** Serves a folder, and an empty page at `/`. `requests` lists the paths that were asked for. */
export async function serveFolder(root: string, headers: Record<string, string> = {}) {
  const requests: string[] = [];
  const server = createServer(async (request, response) => {
    // Parsing takes each `..` out of the path.
    const { pathname } = new URL(request.url!, 'http://127.0.0.1');
    requests.push(pathname);
    const isBlank = pathname === '/';
    const body = isBlank ? '<!doctype html>' : await readFile(join(root, pathname)).catch(() => null);
    const type = TYPES[isBlank ? '.html' : extname(pathname)] ?? 'application/octet-stream';
    response.writeHead(body === null ? 404 : 200, { 'content-type': type, ...headers }).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return { url, requests, close: () => void server.close().closeAllConnections() };
}
