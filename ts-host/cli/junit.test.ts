import { expect, it } from 'vitest';
import { junitXml } from './junit';

it('keeps any text of a test as text in the report', () => {
  const problem = { kind: 'failure', message: 'a<b & "c"\0', lines: [']]>'] } as const;
  const xml = junitXml('<s>', 1, [
    { className: 'c', name: 'a"b', seconds: 1, problem, output: '\x1b\r\ud800' },
  ]);
  expect(xml).toContain('<testsuite name="&#60;s&#62;" tests="1" failures="1" errors="0"');
  expect(xml).toContain('name="a&#34;b"');
  expect(xml).toContain('<failure message="a&#60;b &#38; &#34;c&#34;\\u{0}">]]&#62;</failure>');
  expect(xml).toContain('<system-out>\\u{1b}&#13;\\u{d800}</system-out>');
});
