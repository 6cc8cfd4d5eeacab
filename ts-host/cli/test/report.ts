import type { JunitCase } from '../junit';
import { printable } from '../messages';
import type { TestResult } from './result';

type Outcome = TestResult['outcome'];

const WORDS: Readonly<Record<Outcome, { label: string; counted: string }>> = {
  pass: { label: 'PASS', counted: 'passed' },
  fail: { label: 'FAIL', counted: 'failed' },
  error: { label: 'ERROR', counted: 'could not be run' },
  crash: { label: 'CRASH', counted: 'crashed the emulator' },
  skipped: { label: 'SKIP', counted: 'skipped' },
};

const titleOf = (path: string, { name }: TestResult): string => (name ? `${path} (${name})` : path);

/** One line, and the details indented under it. */
export function resultText(path: string, result: TestResult): string {
  const { outcome, message, details } = result;
  const namesItself = message.startsWith(`${path}, line `);
  const line = namesItself ? message : titleOf(path, result) + (message && `: ${message}`);
  return [`${WORDS[outcome].label} ${line}`, ...details.map((each) => `    ${each}`)]
    .map((each) => `${printable(each)}\n`)
    .join('');
}

/** `3 passed, 1 failed`. */
export function tally(results: readonly TestResult[]): string {
  return Object.entries(WORDS)
    .map(([outcome, { counted }]) => ({
      outcome,
      counted,
      count: results.filter((each) => each.outcome === outcome).length,
    }))
    .filter(({ outcome, count }) => count > 0 || outcome === 'pass' || outcome === 'fail')
    .map(({ count, counted }) => `${count} ${counted}`)
    .join(', ');
}

export function junitCase(path: string, result: TestResult): JunitCase {
  const { outcome, message, details, output, hostSeconds } = result;
  const kind = outcome === 'fail' ? 'failure' : outcome === 'skipped' ? outcome : 'error';
  const problem = outcome === 'pass' ? undefined : ({ kind, message, lines: [message, ...details] } as const);
  return { className: 'r3k', name: titleOf(path, result), seconds: hostSeconds, problem, output };
}
