import { describe, expect, it } from 'vitest';
import { createPinsRig } from '../../../test-rigs/pins-rig';

const ids = (rig) => ['GROM', 'GRAM', 'GCPU', 'GREV'].map(rig.read);

describe('ID registers', () => {
  it('tell the revisions apart by GREV', () => {
    expect(ids(createPinsRig({ revision: '3000' }))).toEqual([0, 0, 1, 0]);
    expect(ids(createPinsRig({ revision: '3000a' }))).toEqual([0, 0, 1, 1]);
  });

  it('repeat the SMODE pins and bit 7 of SPCR', () => {
    const rig = createPinsRig();
    rig.pins.SMODE1.drive(true);
    rig.write('SPCR', 0x84);
    expect(ids(rig)).toEqual([0xc0, 0xc0, 0xc1, 0xc1]);
    rig.context.reset('pin');
    expect(ids(rig)).toEqual([0x40, 0x40, 0x41, 0x41]);
  });
});
