import { hex } from '../common/hex';
import type { Machine } from '../machine/machine';
import type { Notice } from '../machine/system';

/** Control characters, as in a file's name, are spelt out and not sent to the terminal. */
export const printable = (text: string): string =>
  text.replace(/\p{Cc}/gu, (each) => `\\x${each.charCodeAt(0).toString(16).padStart(2, '0')}`);

let annotate: ((message: string) => string) | undefined;

/** Sets what adds symbols to the addresses in every message. */
export function annotateMessages(annotator: typeof annotate): void {
  annotate = annotator;
}

export const withSymbols = (message: string): string => annotate?.(message) ?? message;

/** Writes one line to stderr. */
export function tell(message: string): void {
  process.stderr.write(`r3k: ${printable(withSymbols(message))}\n`);
}

/** For a message that has its symbols, and the lines that belong under it. */
export function tellLines(lines: readonly string[]): void {
  process.stderr.write(`r3k: ${lines.map(printable).join('\n')}\n`);
}

export const noticeText = ({ message, pc }: Notice): string => `${message} (PC ${hex(pc, 4)})`;

/** For programs that were written against a simulator, by the kinds of notice that they cause. */
const HINTS: readonly [kinds: RegExp, hint: string][] = [
  [/^serial-.-(clock|tx-pin|overwritten)$/, '--fast-serial sends bytes at once, with no set-up'],
  [/^watchdog$/, '--no-watchdog turns it off'],
];

export function tellNotices(machine: Machine): void {
  const untold = new Set(HINTS);
  machine.on('notice', (notice) => {
    const found = HINTS.find(([kinds]) => kinds.test(notice.kind));
    tell(noticeText(notice) + (found && untold.delete(found) ? `; ${found[1]}` : ''));
  });
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** Only for those who ask for it, to report a bug. */
export function showStack(error: unknown): void {
  if (process.env.R3K_DEBUG) console.error(error);
}
