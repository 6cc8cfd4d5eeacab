import { ProgressLine } from './progress-line';

/** For a `ProgramHost` whose front shows nothing else meanwhile. */
export function sweepProgress(): (text: string | null) => void {
  const [line, started] = [new ProgressLine(), performance.now()];
  return (text) => (text === null ? line.clear() : line.show(text, (performance.now() - started) / 1000));
}
