import { describe, expect, it } from 'vitest';
import { runProtected, TO_USER_MODE, write } from '../../test-rigs/protection-rig';

/** For each enable, its bit and the first and last register that it opens. */
const ENABLES = [
  ['RTUER', 0x80, 'RTCCR', 'RTC5R'],
  ['SPUER', 0x80, 'SPD0R', 'SPCR'],
  ['PAUER', 0x80, 'PADR'],
  ['PBUER', 0x80, 'PBDR', 'PBDDR'],
  ['PCUER', 0x80, 'PCDR', 'PCFR'],
  ['PDUER', 0x80, 'PDDR', 'PDB7R'],
  ['PEUER', 0x80, 'PEDR', 'PEB7R'],
  ['PFUER', 0x80, 'PFDR', 'PFDDR'],
  ['PGUER', 0x80, 'PGDR', 'PGDDR'],
  ['ICUER', 0x80, 'ICCSR', 'ICM2R'],
  ['IBUER', 0x01, 'IB0CR'],
  ['IBUER', 0x80, 'IB7CR'],
  ['PWUER', 0x80, 'PWL0R', 'PWM3R'],
  ['QDUER', 0x80, 'QDCSR', 'QDC2HR'],
  ['IUER', 0x01, 'I0CR'],
  ['IUER', 0x02, 'I1CR'],
  ['TAUER', 0x80, 'TACSR', 'TAT7R'],
  ['TBUER', 0x80, 'TBCSR', 'TBCLR'],
  ...[...'ABCDEF'].map((port) => [`S${port}UER`, 0x80, `S${port}DR`, `S${port}ER`]),
];
const readAll = (names) => names.map((name) => `ioi ld a,(${name})\n`).join('');
const EVERY_PERIPHERAL = ENABLES.flatMap(([, , ...names]) => names);
const WRITE_EVERY_PERIPHERAL = write(Object.fromEntries(EVERY_PERIPHERAL.map((name) => [name, 0])));

describe('User mode and internal I/O', () => {
  it.each(ENABLES)('%s = %i opens its own registers and no others', async (enable, value) => {
    const { violations } = await runProtected(
      write({ [enable]: value }) + TO_USER_MODE + WRITE_EVERY_PERIPHERAL,
    );
    const closed = ENABLES.filter(([name, bit]) => name !== enable || bit !== value);
    expect(violations.map(({ register }) => register)).toEqual(
      closed.flatMap(([name, , ...registers]) => registers.map(() => name)),
    );
  });

  it('never reaches the registers that control the processor', async () => {
    const names =
      `GCSR WDTCR WDTTR GCM0R GCM1R SWDTR GPSCR GOCR GCDR MMIDR STACKSEG DATASEG SEGSIZE MB0CR MB3CR
      MECR MTCR BDCR RTUER SDUER EDMR WPCR STKCR STKHLR RAMSR WPLR WPSBHR`.split(/\s+/);
    const open = write(Object.fromEntries(ENABLES.map(([name]) => [name, 0xff])));
    const zeroes = write(Object.fromEntries(names.map((name) => [name, 0])));
    const run = await runProtected(`${open} ${TO_USER_MODE} ${zeroes} sures; ioi ld a,(STACKSEG)`);
    expect(run.violations.map(({ register }) => register)).toEqual(names.map(() => 'EDMR'));
    expect(run.registers.a).toBe(0x78);
  });

  it('ignores a refused write, with no interrupt, and still reads the register', async () => {
    const { registers, violations, labels, stop } = await runProtected(`
      ${write({ PDDR: 0x12, PDDDR: 0xff })} ${TO_USER_MODE}
      ld a,0x34; at: ioi ld (PDDR),a; ioi ld a,(PDDR); ld b,a
      sures; ioi ld a,(PDDR)`);
    expect([registers.a, registers.b, stop.pc]).toEqual([0x12, 0x12, labels.end]);
    expect(violations[0]).toEqual({ kind: 'internal-io', pc: labels.at, address: 0x60, register: 'PDUER' });
  });

  it('reads every peripheral that is not opened, but no register that controls the processor', async () => {
    const { registers, violations } = await runProtected(
      TO_USER_MODE + readAll([...EVERY_PERIPHERAL, 'STACKSEG']),
    );
    expect([registers.a, violations]).toMatchObject([0xff, [{ address: 0x11, register: 'EDMR' }]]);
  });

  it('reads the ID registers', async () => {
    const { registers, violations } = await runProtected(`${TO_USER_MODE} ioi ld a,(GREV); and 0x1f`);
    expect([registers.a, violations]).toEqual([1, []]);
  });

  it('is not held back while EDMR is off', async () => {
    expect((await runProtected(`setusr; ${WRITE_EVERY_PERIPHERAL}`)).violations).toEqual([]);
  });
});

describe('User mode and external I/O', () => {
  it.each([
    [0x08, 4, 0x5a],
    [0xf7, 0, 0xff],
  ])(
    'with IBUER = %i, two accesses to bank 3 make %i strobe edges and read %i',
    async (IBUER, edges, value) => {
      let seen;
      const { registers, violations } = await runProtected(
        `${write({ IB3CR: 0xc8, PEDR: 8, PEFR: 8, PEDDR: 8, IBUER })} ${TO_USER_MODE}
       ioe ld (0x6001),a; ioe ld a,(0x6002)`,
        {
          attach: (machine) => {
            seen = { edges: 0, writes: 0 };
            machine.pins.PE3.onChange(() => machine.registers.su && seen.edges++);
            machine.attachIo(3, { read: () => 0x5a, write: () => seen.writes++ });
          },
        },
      );
      expect([registers.a, seen]).toEqual([value, { edges, writes: edges / 4 }]);
      expect(violations).toMatchObject(
        (edges ? [] : [0x6001, 0x6002]).map((address) => ({
          kind: 'external-io',
          address,
          register: 'IBUER',
        })),
      );
    },
  );
});
