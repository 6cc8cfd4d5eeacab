// Turns the board's answer into a document that needs nothing more, runs nothing, and can reach nothing.
import type { WebResponse } from '../../protocol';

/** Gets a picture or a style sheet from the board. Null if it is elsewhere, or not to be had. */
export type Fetch = (url: URL) => Promise<WebResponse | null>;

export interface Rendered {
  readonly html: string;
  /** What the page's `meta` asks for. */
  readonly refresh?: { readonly seconds: number; readonly url: URL };
  readonly hadScripts: boolean;
}

const POLICY =
  "default-src 'none'; img-src data:; style-src 'unsafe-inline'; form-action 'none'; base-uri 'none'";
const HEAD = `<meta http-equiv="Content-Security-Policy" content="${POLICY}">`;
/** A link leads here, so that it looks like one and goes nowhere by itself. */
const NOWHERE = 'about:srcdoc#';
const DROPPED = 'script, link, base, meta[http-equiv], iframe, frame, object, embed, audio, video, source';
const MAX_RESOURCES = 32;

const typeOf = ({ headers }: WebResponse): string => headers['content-type'] ?? 'text/html';

export const resolveUrl = (reference: string, base: URL): URL | null =>
  URL.canParse(reference, base) ? new URL(reference, base) : null;

/** Pages of the Rabbit's day are often Latin-1, and do not say so. */
function textOf({ body }: WebResponse): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(body);
  } catch {
    return new TextDecoder('windows-1252').decode(body);
  }
}

function dataUrl(response: WebResponse): string {
  const type = /^image\/[\w.+-]+/.exec(typeOf(response))?.[0] ?? 'image/png';
  return `data:${type};base64,${btoa(Array.from(response.body, (byte) => String.fromCharCode(byte)).join(''))}`;
}

function documentOf(response: WebResponse): Document {
  const type = typeOf(response);
  if (/html/i.test(type)) return new DOMParser().parseFromString(textOf(response), 'text/html');
  const page = document.implementation.createHTMLDocument();
  const content = /^image\//.test(type)
    ? Object.assign(page.createElement('img'), { src: dataUrl(response) })
    : Object.assign(page.createElement('pre'), {
        textContent: textOf(response),
        style: 'white-space:pre-wrap',
      });
  page.body.append(content);
  return page;
}

function refreshOf(page: Document, base: URL): Rendered['refresh'] {
  const content = page.querySelector('meta[http-equiv=refresh i]')?.getAttribute('content') ?? '';
  const [, seconds, reference = ''] =
    /^\s*(\d+)[\d.]*\s*(?:[;,]\s*(?:url\s*=\s*)?['"]?([^'"]*))?/i.exec(content) ?? [];
  const url = resolveUrl(reference, base);
  return seconds && url ? { seconds: Number(seconds), url } : undefined;
}

/** One at a time, since a board has few sockets. */
async function embedResources(page: Document, base: URL, fetch: Fetch): Promise<void> {
  const fetched = new Map<string, WebResponse | null>();
  for (const element of page.querySelectorAll('img[src], input[src], link[rel~=stylesheet i][href]')) {
    const url = resolveUrl(element.getAttribute('src') ?? element.getAttribute('href')!, base);
    if (url?.protocol === 'data:') continue;
    if (url && !fetched.has(url.href) && fetched.size < MAX_RESOURCES)
      fetched.set(url.href, await fetch(url));
    const response = url && fetched.get(url.href);
    if (!response) element.removeAttribute('src');
    else if (element.localName !== 'link') element.setAttribute('src', dataUrl(response));
    else {
      const textContent = textOf(response).replaceAll('<', '\\3c ');
      element.replaceWith(Object.assign(page.createElement('style'), { textContent }));
    }
  }
}

export async function render(response: WebResponse, base: URL, fetch: Fetch): Promise<Rendered> {
  const page = documentOf(response);
  const found = { refresh: refreshOf(page, base), hadScripts: page.scripts.length > 0 };
  await embedResources(page, base, fetch);
  for (const element of page.querySelectorAll(DROPPED)) element.remove();
  for (const link of page.querySelectorAll<HTMLElement>('a[href], area[href]')) {
    link.dataset.href = link.getAttribute('href')!;
    link.setAttribute('href', NOWHERE);
  }
  return { ...found, html: `<!doctype html>${HEAD}${page.documentElement.outerHTML}` };
}
