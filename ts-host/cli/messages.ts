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

/** The compiler's lines as they are, so that an editor can follow them. */
export function showToolOutput(output: string): void {
  process.stderr.write(output.replace(/[^\t\n]+/g, printable));
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** Only for those who ask for it, to report a bug. */
export function showStack(error: unknown): void {
  if (process.env.R3K_DEBUG) console.error(error);
}
