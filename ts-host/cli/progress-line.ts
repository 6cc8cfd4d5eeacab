import { printable, tell } from './messages';

const CLEAR_LINE = '\r\x1b[K';

/** One line that is rewritten on a terminal, and a line now and then in a log. */
export class ProgressLine {
  private readonly onTerminal = process.stderr.isTTY;
  private shownAt = 0;

  /** `seconds` count from the start of the work. */
  show(text: string, seconds: number, isUrgent = false): void {
    if (!isUrgent && seconds - this.shownAt < (this.onTerminal ? 0.2 : 10)) return;
    this.shownAt = seconds;
    if (this.onTerminal) process.stderr.write(`${CLEAR_LINE}r3k: ${printable(text)}`);
    else tell(text);
  }

  clear(): void {
    if (this.onTerminal) process.stderr.write(CLEAR_LINE);
  }
}
