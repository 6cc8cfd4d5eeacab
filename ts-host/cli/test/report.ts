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

const noticesOf = ({ notices }: TestResult, all = true): string[] =>
  notices.filter(({ isWarning }) => all || isWarning).map(({ text }) => `notice: ${text}`);

/** What belongs under a test's line. `command` opens it in the debugger. */
const detailsOf = (result: TestResult, command: string): string[] => [
  ...result.details,
  ...noticesOf(result),
  ...(result.outcome === 'fail' ? [`to debug it: ${command}`] : []),
];

/** One line, and the details indented under it. A pass with no warning needs none, unless `verbose`. */
export function resultText(path: string, result: TestResult, command: string, verbose = false): string {
  const { outcome, message } = result;
  const details = outcome === 'pass' ? noticesOf(result, verbose) : detailsOf(result, command);
  if (outcome === 'skipped' || (outcome === 'pass' && !verbose && details.length === 0)) return '';
  const namesItself = message.startsWith(`${path}, line `) || message.startsWith(`${path} `);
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

export function junitCase(path: string, result: TestResult, command: string): JunitCase {
  const { outcome, message, output, hostSeconds } = result;
  const kind = outcome === 'fail' ? 'failure' : outcome === 'skipped' ? outcome : 'error';
  const problem =
    outcome === 'pass'
      ? undefined
      : ({ kind, message, lines: [message, ...detailsOf(result, command)] } as const);
  return {
    className: 'r3k',
    name: titleOf(path, result),
    seconds: hostSeconds,
    problem,
    output,
    notices: noticesOf(result),
  };
}
