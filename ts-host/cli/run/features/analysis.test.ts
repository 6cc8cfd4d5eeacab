import { utimesSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { DEBUGGEE_PATH } from '../../../../test-roms/debug/debuggee';
import { createWorkspace } from '../../../test-rigs/command-rig';

const { r3k, read, path, firmware } = createWorkspace();

function faulty(symbolFiles) {
  const name = firmware('nop; nop; .db 0xed, 0x00');
  const beside = (extension) => name.replace(/bin$/, extension);
  for (const [extension, text] of Object.entries(symbolFiles)) writeFileSync(path(beside(extension)), text);
  return { name, beside };
}

it('names the address of a fault from a file beside the image, and passes over a bad one', async () => {
  const { name } = faulty({ noi: 'DEF _start 0x0', map: 'from another tool' });
  const { stderr, status } = await r3k(['run', name]);
  expect(stderr).toMatch(/\.map: it is not .*going on without it\n.*at 0x0002 <start\+0x2>/);
  expect(status).toBe(125);
});

it('leaves out a file from an earlier build', async () => {
  const { name, beside } = faulty({ noi: 'DEF _start 0x0', cdb: 'L:G$old$0$0:2' });
  utimesSync(path(beside('cdb')), 1000, 1000);
  expect((await r3k(['run', name])).stderr).toContain('<start+0x2>');
});

it('refuses a bad --symbols file, and an output that is a symbol file', async () => {
  const { name, beside } = faulty({ noi: 'DEF _start 0x0', txt: 'nothing' });
  expect(await r3k(['run', name, '--symbols', beside('txt')])).toMatchObject({ status: 2 });
  expect((await r3k(['run', name, '--trace', beside('noi')])).stderr).toContain('is a symbol file');
  expect(read(beside('noi'))).toBe('DEF _start 0x0');
});

it('writes a trace, a profile and coverage in one run', async () => {
  const reports = ['--trace', 't.txt', '--profile', 'p.json', '--coverage', 'c.info'];
  const { stdout, stderr, status } = await r3k(['run', DEBUGGEE_PATH, ...reports, '--until', 'area 12']);
  expect([stdout, status]).toEqual(['area 12', 0]);
  expect(read('t.txt')).toMatch(/ main\+0x4 +call area +12 {2}SP=/);
  expect(stderr).toMatch(/self clocks.*function\n(.+\n){10}\n/);
  expect(JSON.parse(read('p.json')).shared.frames).toContainEqual({
    name: 'area',
    file: 'shapes.c',
    line: 13,
  });
  expect(read('c.info')).toContain('FNDA:1,area\n');
  expect(read('c.info')).toContain('FNDA:0,on_tick\n');
});

it('disassembles one function', async () => {
  const { stdout } = await r3k(['disasm', DEBUGGEE_PATH, '--function', 'on_tick']);
  expect(stdout).toMatch(
    /_on_tick:\n\tioi .*debuggee.c:17\n\tld a,\(GCSR\)\n[^]*ld \(_ticks\),a[^]*\tret .*\n$/,
  );
});
