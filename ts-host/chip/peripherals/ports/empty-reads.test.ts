import { describe, expect, it } from 'vitest';
import { assemble } from '../../../../translator/assembler/assemble';
import { ENGINE_NAMES } from '../../../machine/run/engines';
import { createEagerMachine } from '../../../test-rigs/eager-machine';

const WAIT = 'wait: ioe ld a,(0x4007); bit 6,a; jr nz,wait; jr .';

async function noticesOf(source: string, options = {}, device?) {
  const machine = await createEagerMachine({ firmware: assemble(source).bytes, ...options });
  const notices = [];
  machine.on('notice', (notice) => notices.push(notice));
  if (device) machine.attachIo(2, device);
  machine.run({ cycles: 1_000_000 });
  return notices;
}

describe('an empty I/O bank', () => {
  it.each(ENGINE_NAMES)(
    'is told of once, with its address, to firmware that waits on it under %s',
    async (engine) => {
      expect(await noticesOf(WAIT, { engine })).toMatchObject([
        { kind: 'io-bank-2-empty', message: expect.stringContaining('0x4007 in I/O bank 2'), pc: 0 },
      ]);
    },
  );

  it('is not told of to firmware that only scans it', async () => {
    expect(await noticesOf('ld hl,0x4000; scan: ioe ld a,(hl); inc hl; bit 5,h; jr z,scan; jr .')).toEqual(
      [],
    );
  });

  it('is not one whose device answers 0xff', async () => {
    expect(await noticesOf(WAIT, {}, { read: () => 0xff })).toEqual([]);
  });
});
