import type { FuzzReport } from '../../node/fuzz/fuzz';

/** XML 1.0 has no way to write most control characters, so they are spelt out. */
const escaped = (text: string): string =>
  text
    .replace(
      /[^\t\n\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu,
      (each) => `\\u{${each.charCodeAt(0).toString(16)}}`,
    )
    .replace(/[<>&"]/g, (each) => `&#${each.charCodeAt(0)};`);

/** A run is one test. */
export function junitXml({ mode, seconds, summary, failure }: FuzzReport, title: string): string {
  const time = seconds.toFixed(3);
  const counts = `tests="1" failures="${failure ? 1 : 0}" errors="0" time="${time}"`;
  const text = (lines: readonly string[]): string => escaped(lines.join('\n'));
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites ${counts}>`,
    `  <testsuite name="r3k fuzz ${mode}" ${counts}>`,
    `    <testcase classname="fuzz.${mode}" name="${escaped(title)}" time="${time}">`,
    ...(failure
      ? [`      <failure message="${escaped(failure.problem)}">${text(failure.description)}</failure>`]
      : []),
    `      <system-out>${text(summary)}</system-out>`,
    '    </testcase>',
    '  </testsuite>',
    '</testsuites>',
    '',
  ].join('\n');
}
