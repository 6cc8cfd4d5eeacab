// From a C file to a verdict, with SDCC.
import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, it } from 'vitest';
import { createWorkspace } from '../../test-rigs/command-rig';

const { path, r3k, read, start } = createWorkspace();

function source(name: string, ...lines: string[]) {
  mkdirSync(dirname(path(name)), { recursive: true });
  writeFileSync(path(name), `${lines.join('\n')}\n`);
  return name;
}
const debug = (image: string, script: string) => r3k(['debug', image], script.replaceAll('; ', '\n'));

it.each([
  ['return 42;', 42, ''],
  ['exit(256);', 1, ''],
  ['assert(1 + 1 == 3);', 1, "1 + 1 == 3' failed"],
  ['printf("%d", getchar() + 1); return 0;', 0, '66'],
])('ends main() { %s } with status %i', async (body, status, text) => {
  const headers = ['assert', 'stdio', 'stdlib'].map((name) => `#include <${name}.h>`);
  const file = source('ends.c', ...headers, `int main(void) { ${body} }`);
  expect(await r3k(['run', file], 'A')).toMatchObject({ status, stdout: expect.stringContaining(text) });
});

it('refuses a main whose last statement lacks its semicolon', async () => {
  const file = source('slip.c', 'int n;', 'int main(void) { n = 1 }');
  expect(await r3k(['build', file])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('slip.c:2'),
  });
});

it('says so if SDCC is missing', async () => {
  const env = { ...process.env, SDCC: path('no-sdcc') };
  const { ended } = start(['build', source('any.c', 'int main(void) { return 0; }')], { env });
  expect(await ended).toMatchObject({ status: 2, stderr: expect.stringContaining('needs SDCC') });
});

it('names the line that depends on unwritten RAM, which --ram-fill decides', async () => {
  const file = source(
    'fresh.c',
    'int main(void) {',
    '  volatile unsigned char *fresh = (unsigned char *)0xC800;',
    '  if (*fresh == 0xA5)',
    '    return 7;',
    '  return 0;',
    '}',
  );
  expect((await r3k(['run', file])).status).toBe(0);
  expect((await r3k(['run', file, '--ram-fill', '0xA5'])).status).toBe(7);
  expect(await r3k(['debug', file, '--ram-fill', '0xA5'], 'start\nassert *0xC800 == 0xA5\n')).toMatchObject({
    status: 0,
  });
  expect(await r3k(['run', file, '--check', 'unwritten'])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/unwritten: fresh.c:3: [^]*#0 .* main at fresh.c:3/),
  });
});

it('reports a recursion that runs into the globals', async () => {
  const file = source(
    'deep.c',
    'volatile char guard[64] = {1};',
    'int dive(unsigned n) {',
    '  volatile char pad[100];',
    '  for (char i = 0; i < 100; i++) pad[i] = guard[0];',
    '  return n ? dive(n - 1) + pad[0] : 0;',
    '}',
    'int main(void) { return dive(1000); }',
  );
  expect(await r3k(['run', file, '--check', 'stack', '--max-time', '1s'])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/stack: deep.c:\d[^]*dive at deep.c:5[^]*deepest use/),
  });
});

it.each(['my-app.c', 'my app.v2.c'])('debugs and covers %s', async (name) => {
  source(name, 'volatile int n;', 'int main(void) {', '  n = 5;', '  return n - 5;', '}');
  expect(await debug(name, `break ${name}:4; c; assert n == 5; assert $pc == "${name}":4`)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('return n - 5;'),
  });
  await r3k(['run', name, '--coverage', 'named.lcov']);
  expect(read('named.lcov')).toContain(`/${name}\n`);
});

it('tells two files of one name apart, with their statics, and leaves a stale .cdb out', async () => {
  const util = (folder: string, start: number) =>
    source(`${folder}/util.c`, `static int n = ${start};`, `int ${folder}(void) {`, '  return n++;', '}');
  const main = source('two.c', 'int fa(void), fb(void);', 'int main(void) {', '  return fa() + fb();', '}');
  expect((await r3k(['build', main, util('fa', 1), util('fb', 20)])).status).toBe(0);
  const script =
    'b fb/util.c:3; c; assert n == 20 && ::n == 20; assert ::n$1 == 2 && ::n$2 == 20; b util.c:3';
  expect((await debug('two.ihx', script)).stderr).toMatch(/line 5: util.c could be fa\/util.c or fb\/util.c/);

  await r3k(['build', source('other.c', 'int main(void) {', '  return 0;', '}')]);
  copyFileSync(path('other.cdb'), path('two.cdb'));
  expect(await debug('two.ihx', 'until fb')).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/two.cdb (does not match|is stale).*going on without it/),
  });
});

it('does not take the top of an endless loop for the end of its function', async () => {
  const file = source(
    'loop.c',
    '#include <stdio.h>',
    'void main(void) {',
    '  for (;;) {',
    '    getchar();',
    '    getchar();',
    '  }',
    '}',
  );
  expect((await debug(file, 'start')).stdout).toContain('<main at loop.c:4>');
});
