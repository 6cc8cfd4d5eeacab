import { writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { createWorkspace } from '../../../test-rigs/command-rig';

const { r3k, read, path, firmware } = createWorkspace();

it('names the addresses in --log violations and in the fault of --stats-json', async () => {
  // MMIDR lets EDMR be reached. That turns System/User mode on, in which the user may not write PEDR.
  const name = firmware(
    'ld a,0x80; ioi ld (0x10),a; ld a,1; ioi ld (0x420),a; setusr; ioi ld (0x70),a; .db 0xed, 0x00',
  );
  writeFileSync(path('s.noi'), 'DEF _start 0x0');
  const { stderr } = await r3k([
    'run',
    name,
    '--symbols',
    's.noi',
    '--log',
    'violations',
    '--stats-json',
    's.json',
  ]);
  expect(stderr).toMatch(/violation at PC 0x000E <start\+0xe>: I\/O address 0x0070, /);
  expect(JSON.parse(read('s.json')).message).toContain('0x0012 <start+0x12>');
});
