export interface JunitCase {
  readonly className: string;
  readonly name: string;
  readonly seconds: number;
  /** A `failure` is a verdict. An `error` is a test that could not be run. */
  readonly problem?: {
    readonly kind: 'failure' | 'error' | 'skipped';
    readonly message: string;
    readonly lines: readonly string[];
  };
  readonly output: string;
  readonly notices?: readonly string[];
}

/** XML 1.0 has no way to write most control characters, so they are spelt out. */
const escaped = (text: string): string =>
  text
    .replace(
      /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu,
      (each) => `\\u{${each.charCodeAt(0).toString(16)}}`,
    )
    .replace(/[<>&"\r]/g, (each) => `&#${each.charCodeAt(0)};`);

function caseLines({ className, name, seconds, problem, output, notices = [] }: JunitCase): string[] {
  const said = problem && `message="${escaped(problem.message)}">${escaped(problem.lines.join('\n'))}`;
  return [
    `    <testcase classname="${escaped(className)}" name="${escaped(name)}" time="${seconds.toFixed(3)}">`,
    ...(problem ? [`      <${problem.kind} ${said}</${problem.kind}>`] : []),
    ...(output ? [`      <system-out>${escaped(output)}</system-out>`] : []),
    ...(notices.length > 0 ? [`      <system-err>${escaped(notices.join('\n'))}</system-err>`] : []),
    '    </testcase>',
  ];
}

export function junitXml(suite: string, seconds: number, cases: readonly JunitCase[]): string {
  const count = (kind: string): number => cases.filter(({ problem }) => problem?.kind === kind).length;
  const counts = `tests="${cases.length}" failures="${count('failure')}" errors="${count('error')}" time="${seconds.toFixed(3)}"`;
  const skipped = count('skipped') > 0 ? ` skipped="${count('skipped')}"` : '';
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites ${counts}>`,
    `  <testsuite name="${escaped(suite)}" ${counts}${skipped}>`,
    ...cases.flatMap(caseLines),
    '  </testsuite>',
    '</testsuites>',
    '',
  ].join('\n');
}
