import { grouped } from '../../tools/fuzz/mode';
import type { FuzzProgress } from '../../node/fuzz/options';
import { tell } from '../messages';

const CLEAR_LINE = '\r\x1b[K';

/** One line that is rewritten on a terminal, and a line now and then in a log. */
export class ProgressLine {
  private readonly onTerminal = process.stderr.isTTY;
  private shownAt = 0;

  show({ runs, seconds, shrinking }: FuzzProgress): void {
    if (!shrinking && seconds - this.shownAt < (this.onTerminal ? 0.2 : 10)) return;
    this.shownAt = seconds;
    const text = `${grouped(runs)} cases in ${seconds.toFixed(0)} s${shrinking ? '; one failed, and is being shrunk' : ''}`;
    if (this.onTerminal) process.stderr.write(`${CLEAR_LINE}r3k: ${text}`);
    else tell(text);
  }

  clear(): void {
    if (this.onTerminal) process.stderr.write(CLEAR_LINE);
  }
}
