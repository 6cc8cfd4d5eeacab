import { writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { createWorkspace } from '../../test-rigs/command-rig';

const { path, r3k } = createWorkspace();
/** `main` sets SP at 0x12, calls `f` at 0x15, and jumps back to that call at 0x18. `f` is a NOP and a RET at 0x20. */
const IMAGE = '3E45D33216003E80D33211003EDDD332130031FFDFCD200018FB' + '00'.repeat(6) + '00C9';
/** The same with an RST 28 before the call, now at 0x16, and the jump, at 0x1A. Its handler is a RET at 0x50. */
const DEBUG_IMAGE = IMAGE.replace('CD200018FB0000', 'EFCD2000EF18F9').padEnd(2 * 0x50, '0') + 'C9';
const mapOf = (mainBytes: number) => String.raw`//Segment Origin Size
// Function mapping and source reference.
0000 ${mainBytes} main \PROG.C 250
0020 2 f \PROG.C 9
`;
const BRK = String.raw`a total of 2 breakpoints
C:\MY WORK\PROG.C([257,1],[258,0]@[257,4])->**:0016
C:\MY WORK\PROG.C([258,1],[259,0]@[258,4])->**:001a
`.replaceAll('\n', '\r\n');

function debug(name: string, files: Record<string, string>, script: string) {
  writeFileSync(path(`${name}.bin`), Buffer.from(files.BRK ? DEBUG_IMAGE : IMAGE, 'hex'));
  for (const [extension, text] of Object.entries(files)) writeFileSync(path(`${name}.${extension}`), text);
  return r3k(['debug', `${name}.bin`], script.replaceAll('; ', '\n'));
}

it('breaks at the lines of a .brk file, and steps by them', async () => {
  const script =
    'break prog.c:257; c; assert $pc == 0x16; next; assert $pc == 0x1A; step; assert $pc == 0x16';
  expect(await debug('lined', { map: mapOf(28), BRK }, script)).toMatchObject({
    status: 0,
    stderr: '',
    stdout: expect.stringContaining('<main+0x16 at PROG.C:257>'),
  });
});

it('says that a line needs the .brk file, and not that it has no code', async () => {
  expect(await debug('bare', { map: mapOf(26) }, 'break PROG.C:257')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/of main, only the first line is known.*\.brk/),
  });
});

it('returns to a caller that has no lines at next', async () => {
  const ended = await debug('bare', { map: mapOf(26) }, 'until f; next; assert $pc == 0x18');
  expect(ended).toMatchObject({ status: 0, stderr: '' });
});
