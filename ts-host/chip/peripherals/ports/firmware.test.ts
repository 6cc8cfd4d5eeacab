import { describe, expect, it } from 'vitest';
import { edgesOn, runAssembly, SET_UP } from '../../../test-rigs/firmware';

const gaps = (clocks) => clocks.slice(1).map((clock, index) => clock - clocks[index]);

describe('firmware on the ports', () => {
  it('toggles a pin once per pass of its loop', async () => {
    const { attached } = await runAssembly(
      `${SET_UP}
       ld a,0xff; ioi ld (PDDR),a; ioi ld (PDDDR),a; ld b,50
       loop: cpl; ioi ld (PDB3R),a; djnz loop
       jr .`,
      { attach: edgesOn('PD3') },
    );
    // CPL 2, the prefix 2, the store 10 less one for internal I/O, DJNZ 5.
    expect(gaps(attached)).toEqual(Array(49).fill(18));
  });

  it('gets edges a whole Timer A1 period apart from an uneven loop', async () => {
    const { attached } = await runAssembly(
      `${SET_UP}
       ld a,99; ioi ld (TAT1R),a; ld a,1; ioi ld (TACSR),a
       ioi ld (PGDR),a; ioi ld (PGDDR),a; ioi ld (PGCR),a
       ld b,20; ld c,a
       next: ld a,c; xor 1; ld c,a; ioi ld (PGDR),a
       wait: ioi ld a,(PGDR); and 1; cp c; jr nz,wait
       djnz next
       jr .`,
      { attach: edgesOn('PG0') },
    );
    expect(gaps(attached)).toEqual(Array(19).fill(200));
  });

  it('leaves a polling loop as soon as the input changes', async () => {
    const { machine } = await runAssembly(`${SET_UP}\n wait: ioi ld a,(PBDR); bit 2,a; jr nz,wait\n jr .`, {
      attach: (machine) => void machine.schedule(0.01, () => machine.pins.PB2.drive(false)),
    });
    expect(machine.registers.a).toBe(0x3b);
    expect(machine.seconds).toBeCloseTo(0.01, 4);
  });

  it.each([
    ['3000', 0x34],
    ['3000a', 0x12],
  ])('on the %s finds %i on port A after writing port F', async (chip, value) => {
    const { machine } = await runAssembly(
      'ld a,0x84; ioi ld (SPCR),a; ld a,0x12; ioi ld (PADR),a; ld a,0x34; ioi ld (PFDR),a; ioi ld a,(PADR); jr .',
      { chip },
    );
    expect(machine.registers.a).toBe(value);
  });

  it('answers a slave port master from its interrupt handler', async () => {
    const { attached } = await runAssembly(
      `${SET_UP}
       ld a,2; ld iir,a; ld a,0x89; ioi ld (SPCR),a; ipset 0; jr .
       .org 0x280
       ioi ld hl,(SPD0R); ld a,l; add a,h; ioi ld (SPD0R),a; ipres; ret`,
      {
        limits: { seconds: 0.002 },
        attach: (machine) => {
          const { slavePort } = machine;
          const sums = [];
          const ask = (a, b) => (slavePort.write(1, a), slavePort.write(0, b));
          slavePort.onAttention(() => {
            sums.push(slavePort.read(0));
            slavePort.write(3, 0);
            if (sums.length < 5) ask(sums.at(-1), 10);
          });
          machine.schedule(0.001, () => ask(1, 2));
          return sums;
        },
      },
    );
    expect(attached).toEqual([3, 13, 23, 33, 43]);
  });

  it.each([
    [0x08, 15],
    [0x48, 7],
    [0x88, 3],
    [0xc8, 1],
  ])('with IB3CR = %i spends %i wait states on each access to a device', async (control, waits) => {
    const { attached } = await runAssembly(
      `${SET_UP}
       ld a,${control}; ioi ld (IB3CR),a; ld hl,0x6010; ld b,20
       loop: ioe ld a,(hl); ioe ld (hl),a; inc hl; djnz loop
       jr .`,
      {
        attach: (machine) => {
          const log = { writes: [], clocks: [] };
          machine.attachIo(3, {
            read: (offset) => offset + 1,
            write: (offset, value) => (log.writes.push([offset, value]), log.clocks.push(machine.cycles)),
          });
          return log;
        },
      },
    );
    expect(attached.writes).toEqual(Array.from({ length: 20 }, (_, index) => [0x10 + index, 0x11 + index]));
    // Two prefixes, the load's 5, the store's 6 (which holds one wait state already), INC 2, DJNZ 5.
    expect(gaps(attached.clocks)).toEqual(Array(19).fill(4 + 5 + waits + 6 + (waits - 1) + 2 + 5));
  });
});
