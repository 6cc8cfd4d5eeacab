import { expect, it } from 'vitest';
import { assemble } from '../../../translator/assembler/assemble';
import { createWorkspace, SEND, SERIAL_SET_UP, sending } from '../../test-rigs/command-rig';

const { firmware, r3k } = createWorkspace();

it('r3k boards names what a module has that is not modelled', async () => {
  const { stdout } = await r3k(['boards']);
  expect(stdout).toMatch(/^rcm3800 +0x2300 +3000a +25.8048 +512 .* ramp ADC$/m);
});

it('r3k info says where an image loads', async () => {
  const { stdout } = await r3k(['info', firmware('nop; jr .')]);
  expect(stdout).toContain('loads:  3 bytes at 0x00000-0x00002\nboard:  generic\n');
});

it.each(['serial', 'clocked', 'slave'])(
  'r3k run --boot %s takes triplets from stdin, with no file',
  async (source) => {
    const code = [...assemble(`${sending('up')} jr .`).bytes].flatMap((byte, at) => [0, at, byte]);
    const triplets = Uint8Array.of(0x80, 0x14, 0x05, ...code, 0x80, 0x24, 0x80);
    expect(await r3k(['run', '--boot', source], triplets)).toEqual({ status: 0, stdout: 'up', stderr: '' });
  },
);

it('r3k run --input-after keeps input from start-up code that would discard it', async () => {
  const flushing = `${SERIAL_SET_UP} ld de,0; flush: ioi ld a,(SADR); dec de; ld a,d; or e; jr nz,flush
    wait: ioi ld a,(SASR); rla; jr nc,wait; ioi ld a,(SADR); ld b,a; ${SEND}; jr .`;
  const run = ['run', firmware(flushing), '--max-time', '1s'];
  expect(await r3k(run, 'x')).toMatchObject({ status: 124, stdout: '' });
  expect(await r3k([...run, '--input-after', '500ms'], 'x')).toMatchObject({ status: 0, stdout: 'x' });
});
