// An HTTP/1.1 client: one request a connection.
import { refuse, requireInteger, requireOptions } from '../../common/arguments';
import { concat, latin1, NO_BYTES } from '../bytes';
import { NetworkError, type TcpConnection, type TcpHandlers } from './tcp/connection';

export interface HttpRequest {
  /** Default `/`. */
  readonly path?: string;
  /** Default GET, or POST with a body. */
  readonly method?: string;
  /** Default 80. */
  readonly port?: number;
  readonly headers?: Readonly<Record<string, string>>;
  /** Text goes as UTF-8. */
  readonly body?: string | Uint8Array;
}

export interface HttpResponse {
  readonly status: number;
  readonly statusText: string;
  /** By their names in lower case. One that comes twice has its values joined by a comma. */
  readonly headers: Readonly<Record<string, string>>;
  readonly body: Uint8Array;
  /** The body as UTF-8. */
  readonly text: string;
}

export type HttpResult = HttpResponse | NetworkError;

const MAX_HEAD = 0x10000;
const MAX_BODY = 64 << 20;
const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;
const STATUS_LINE = /^HTTP\/\d\.\d +(\d{3}) *(.*)$/;
const [LINE_FEED, CARRIAGE_RETURN] = [0x0a, 0x0d];
const encoder = new TextEncoder();

function checked(value: unknown, name: string, pattern: RegExp, expected: string): string {
  return typeof value === 'string' && pattern.test(value) ? value : refuse(name, expected, value);
}

/** Checks a request. Its bytes have to wait for the board's address, which goes in the Host header. */
export function prepareRequest(request: HttpRequest): {
  port: number;
  method: string;
  bytes(address: string): Uint8Array;
} {
  requireOptions(request, 'request', ['path', 'method', 'port', 'headers', 'body']);
  const { body: given, headers = {} } = request;
  const port = requireInteger(request.port ?? 80, 'port', 1, 0xffff);
  const method = checked(request.method ?? (given === undefined ? 'GET' : 'POST'), 'method', TOKEN, 'a word');
  const path = checked(
    request.path ?? '/',
    'path',
    /^[/*][^\s\p{Cc}]*$/u,
    'a path from "/" on, with no space',
  );
  if (given !== undefined && typeof given !== 'string' && !(given instanceof Uint8Array))
    refuse('body', 'a string or a Uint8Array', given);
  const body = typeof given === 'string' ? encoder.encode(given) : given?.slice();
  if (typeof headers !== 'object' || headers === null) refuse('headers', 'an object', headers);

  const lines = Object.entries(headers).map(([name, value]) => {
    checked(name, "a header's name", TOKEN, 'a word');
    return `${name}: ${checked(value, `headers.${name}`, /^[^\r\n\0]*$/, 'one line of text')}\r\n`;
  });
  const names = Object.keys(headers).map((name) => name.toLowerCase());
  const unlessGiven = (name: string, value: string | number): string =>
    names.includes(name.toLowerCase()) ? '' : `${name}: ${value}\r\n`;
  if (body) lines.push(unlessGiven('Content-Length', body.length));
  if (typeof given === 'string') lines.push(unlessGiven('Content-Type', 'application/x-www-form-urlencoded'));
  lines.push(unlessGiven('Connection', 'close'));
  return {
    port,
    method,
    bytes(address) {
      const host = unlessGiven('Host', port === 80 ? address : `${address}:${port}`);
      const head = encoder.encode(`${method} ${path} HTTP/1.1\r\n${host}${lines.join('')}\r\n`);
      return body ? concat([head, body]) : head;
    },
  };
}

/** A parser that yields when it needs more bytes. */
type Parser<Result> = Generator<void, Result>;

class ResponseReader {
  hasEnded = false;
  private unread = NO_BYTES;
  private readonly body: Uint8Array[] = [];
  private bodyLength = 0;

  add(data: Uint8Array): void {
    this.unread = this.unread.length > 0 ? concat([this.unread, data]) : data;
  }

  *read(method: string): Parser<HttpResponse> {
    let head = yield* this.head();
    while (head.status < 200 && head.status !== 101) head = yield* this.head();
    const { status, headers } = head;
    const length = headers['content-length'];
    if (method === 'HEAD' || status < 200 || status === 204 || status === 304) yield* this.take(0);
    else if (/chunked/i.test(headers['transfer-encoding'] ?? '')) yield* this.chunks();
    else if (length === undefined) yield* this.take(Infinity);
    else if (/^\d+$/.test(length)) yield* this.take(Number(length));
    else throw malformed('its Content-Length is', length);
    const body = concat(this.body);
    return {
      status,
      statusText: head.statusText,
      headers,
      body,
      get text() {
        return new TextDecoder().decode(body);
      },
    };
  }

  private *head(): Parser<Omit<HttpResponse, 'body' | 'text'>> {
    const first = yield* this.line();
    const parts = STATUS_LINE.exec(first);
    if (!parts) throw malformed('it starts with', first);
    const headers = new Map<string, string>();
    for (let size = 0; ;) {
      // A generator for each line is slow, and the CommonJS build breaks a `yield` after `??`.
      let line = this.wholeLine();
      if (line === null) line = yield* this.line();
      if (line === '') break;
      if ((size += line.length) > MAX_HEAD) throw new NetworkError("The response's headers have no end");
      const colon = line.indexOf(':');
      if (colon < 1) continue;
      const name = line.slice(0, colon).toLowerCase();
      const value = line.slice(colon + 1).trim();
      headers.set(name, headers.has(name) ? `${headers.get(name)}, ${value}` : value);
    }
    return { status: Number(parts[1]), statusText: parts[2], headers: Object.fromEntries(headers) };
  }

  private *chunks(): Parser<void> {
    for (;;) {
      const line = yield* this.line();
      if (!/^[\da-f]+\s*(;|$)/i.test(line)) throw malformed("a chunk's size is", line);
      const size = parseInt(line, 16);
      if (size === 0) return;
      yield* this.take(size);
      yield* this.line();
    }
  }

  // The CommonJS build's parser fails on a bare `yield` before a bracket.
  /** Infinity reads until the board ends the connection. */
  private *take(count: number): Parser<void> {
    for (let left = count; ; yield undefined) {
      const { unread } = this;
      const part = left < unread.length ? unread.subarray(0, left) : unread;
      this.unread = part === unread ? NO_BYTES : unread.subarray(left);
      this.body.push(part);
      if ((this.bodyLength += part.length) > MAX_BODY) throw new NetworkError('The response is over 64 MB');
      left -= part.length;
      if (left === 0 || (this.hasEnded && count === Infinity)) return;
      if (this.hasEnded) throw new NetworkError(`The response ended ${left} bytes early`);
    }
  }

  private *line(): Parser<string> {
    for (; ; yield undefined) {
      const line = this.wholeLine();
      if (line !== null) return line;
      if (this.unread.length > MAX_HEAD) throw malformed('a line has no end:', latin1(this.unread));
      if (this.hasEnded) throw new NetworkError('The board ended the connection before a whole response');
    }
  }

  /** Null if its end has yet to come. */
  private wholeLine(): string | null {
    const { unread } = this;
    const end = unread.indexOf(LINE_FEED);
    if (end < 0) return null;
    this.unread = unread.subarray(end + 1);
    return latin1(unread, unread[end - 1] === CARRIAGE_RETURN ? end - 1 : end);
  }
}

const malformed = (what: string, text: string): NetworkError =>
  new NetworkError(`The response is not HTTP: ${what} ${JSON.stringify(text.slice(0, 60))}`);

/** Returns the function that gives the request up, after which `done` is not called. */
export function sendRequest(
  request: HttpRequest,
  connect: (port: number, handlers: TcpHandlers) => TcpConnection,
  boardAddress: () => string,
  done: (result: HttpResult) => void,
): () => void {
  const { port, method, bytes } = prepareRequest(request);
  const reader = new ResponseReader();
  const parser = reader.read(method);
  let isDone = false;

  const finish = (result: HttpResult): void => {
    if (isDone) return;
    isDone = true;
    if (result instanceof NetworkError) connection.destroy();
    else connection.end();
    done(result);
  };
  const parse = (): void => {
    let result: HttpResult | void;
    try {
      result = parser.next().value;
    } catch (error) {
      if (!(error instanceof NetworkError)) throw error;
      result = error;
    }
    if (result) finish(result);
  };
  const connection = connect(port, {
    onOpen: () => connection.write(bytes(boardAddress())),
    onData(data) {
      if (isDone) return;
      reader.add(data);
      parse();
    },
    onEnd() {
      reader.hasEnded = true;
      if (!isDone) parse();
    },
    onClose(error) {
      if (!isDone) finish(error ?? new NetworkError('The connection was closed'));
    },
  });
  return () => {
    if (isDone) return;
    isDone = true;
    connection.destroy();
  };
}
