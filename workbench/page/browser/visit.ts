// A small web browser whose only host is the board.
import { effect, signal, untracked } from '@preact/signals';
import type { WebRequest, WebResponse } from '../../protocol';
import { boardAddress, findBoard, hasNetwork, requestFromBoard } from '../network';
import { consoleTab, powerOns } from '../state';
import { render, type Rendered, resolveUrl } from './render';

interface Visit {
  readonly url: URL;
  readonly status: number;
  readonly page: Rendered;
}

const MAX_REDIRECTS = 5;
const SHORTEST_REFRESH_SECONDS = 1;

export const visit = signal<Visit | null>(null);
export const loading = signal<URL | null>(null);
export const failure = signal<string | null>(null);
/** The pages before this one. */
export const trail = signal<readonly URL[]>([]);

let refreshTimer: ReturnType<typeof setTimeout> | undefined;

const isOnBoard = (url: URL): boolean => url.protocol === 'http:' && url.hostname === boardAddress.peek();

async function fetchPage(url: URL, form?: string, redirects = 0): Promise<[URL, WebResponse]> {
  if (!isOnBoard(url)) throw new Error(`${url.href} is not on the board`);
  const request: WebRequest = { port: Number(url.port || 80), path: url.pathname + url.search, form };
  const response = await requestFromBoard(request);
  const { location } = response.headers;
  const next = location && Math.floor(response.status / 100) === 3 && resolveUrl(location, url);
  if (!next) return [url, response];
  if (redirects === MAX_REDIRECTS) throw new Error(`${url.href} redirects without end`);
  return fetchPage(next, undefined, redirects + 1);
}

async function load(wanted: URL, form?: string): Promise<void> {
  clearTimeout(refreshTimer);
  [loading.value, failure.value] = [wanted, null];
  const isWanted = (): boolean => loading.peek() === wanted;
  const fetchResource = async (url: URL): Promise<WebResponse | null> => {
    const [, response] = (isWanted() && (await fetchPage(url).catch(() => null))) || [];
    return response?.status === 200 ? response : null;
  };
  try {
    const [url, response] = await fetchPage(wanted, form);
    const page = await render(response, url, fetchResource);
    if (!isWanted()) return;
    visit.value = { url, status: response.status, page };
    const { refresh } = page;
    if (refresh) {
      const seconds = Math.min(Math.max(refresh.seconds, SHORTEST_REFRESH_SECONDS), 1e6);
      refreshTimer = setTimeout(() => void load(refresh.url), 1000 * seconds);
    }
  } catch (error) {
    if (isWanted()) failure.value = (error as Error).message;
  }
  if (isWanted()) loading.value = null;
}

function resolve(reference: string): URL | null {
  const url = resolveUrl(reference, visit.peek()?.url ?? new URL(`http://${boardAddress.peek()}/`));
  if (!url) failure.value = `${reference} is not an address`;
  return url;
}

/** Takes what a link or a person names. With `form`, it posts that. */
export function go(reference: string, form?: string): void {
  const [url, here] = [resolve(reference), visit.peek()?.url];
  if (!url) return;
  if (here && here.href !== url.href && isOnBoard(url)) trail.value = [...trail.peek(), here];
  void load(url, form);
}

export function goBack(): void {
  const url = trail.value.at(-1);
  trail.value = trail.value.slice(0, -1);
  if (url) void load(new URL(url));
}

export function submit(form: HTMLFormElement, button: HTMLElement | null): void {
  const fields = [...new FormData(form, button)].map(([name, value]) => [name, String(value)]);
  const query = new URLSearchParams(fields).toString();
  // A field named "action" would hide the form's own property.
  const url = resolve(button?.getAttribute('formaction') ?? form.getAttribute('action') ?? '');
  if (!url) return;
  if (form.getAttribute('method')?.toLowerCase() === 'post') go(url.href, query);
  else go(Object.assign(url, { search: query }).href);
}

effect(() => {
  void powerOns.value;
  clearTimeout(refreshTimer);
  [visit.value, loading.value, failure.value, trail.value] = [null, null, null, []];
});

// Firmware gets no request until someone looks at its page.
effect(() => {
  void powerOns.value;
  if (consoleTab.value !== 'Web page') return;
  if (boardAddress.value) untracked(() => visit.value || loading.value || go('/'));
  else if (hasNetwork.value) findBoard();
});
