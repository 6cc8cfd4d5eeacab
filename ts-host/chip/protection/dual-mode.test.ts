import { describe, expect, it } from 'vitest';
import { systemOf } from '../../machine/machine';
import { bootAssembly, runAssembly, SET_UP } from '../../test-rigs/firmware';
import { runProtected, TO_USER_MODE, write } from '../../test-rigs/protection-rig';

describe('the SU stack', () => {
  it('takes a 1 from SETUSR and gives it back to SURES, as RDMODE and PUSH SU show', async () => {
    const { registers, word } = await runProtected(`
      setusr; setusr; push su; rdmode; rl b
      sures; sures; push su; rdmode; rl b`);
    expect(registers.b).toBe(0b10);
    // SURES rotates, so the two entries come round to the top.
    expect(word(0xdefe)).toBe(0x0550);
  });

  it('is loaded by POP SU', async () => {
    const { violations } = await runProtected(`${write({ EDMR: 1 })} ld hl,1; push hl; pop su; ld e,e`);
    expect(violations).toHaveLength(1);
  });

  it.each([
    ['syscall', 0x60, ''],
    ['rst 0x10', 0x20, ''],
    ['rst 0x38', 0x70, ''],
    ['ipres; nop', 0x00, `ipset 1; ${write({ GCSR: 0x29 })}`],
  ])('enters System mode at %s', async (entry, vector, before) => {
    const { registers, violations } = await runProtected(`${before} ${TO_USER_MODE} ${entry}`, {
      handlers: `.org ${0x1000 + vector}; ld e,e; ${write({ GCSR: 0x08 })} jr .`,
    });
    expect(registers.su).toBe(0b0100);
    expect(violations).toEqual([]);
  });
});

describe('IDET', () => {
  it('interrupts in User mode, at priority 3 and whatever the priority was', async () => {
    const run = await runProtected(`${TO_USER_MODE} ipset 3; at: ld e,e; next: nop`);
    const { at, next, onSystem } = run.labels;
    expect(run.violations).toEqual([{ kind: 'idet', pc: at, address: at, register: 'EDMR' }]);
    expect([run.stop.pc, run.returnAddress, run.registers.ip & 3]).toEqual([onSystem, next, 3]);
  });

  it.each([
    ['in System mode', `${write({ EDMR: 1 })} ld e,e`],
    ['while EDMR is off', 'setusr; ld e,e'],
    ['after ALTD', `${TO_USER_MODE} altd ld e,e`],
  ])('is a plain load %s', async (_, code) => {
    const { stop, labels, violations } = await runProtected(code);
    expect([stop.reason, stop.pc, violations]).toEqual(['halted', labels.end, []]);
  });

  it('is cleared by taking the interrupt', async () => {
    const { registers, stop } = await runProtected(`${TO_USER_MODE} ld b,5; loop: ld e,e; djnz loop`, {
      handlers: '.org 0x1180; inc c; sures; ipres; ret',
    });
    expect([registers.c, stop.reason]).toEqual([5, 'halted']);
  });
});

describe('priority in User mode', () => {
  const handlers = '.org 0x1000; ld c,1; jr .';
  const limits = { seconds: 0.002 };

  it.each([
    ['User', 3, 1],
    ['User', 2, 0],
    ['System', 3, 0],
  ])(
    'after IPSET 3 in %s mode, a request at priority %i is taken %i times',
    async (mode, priority, taken) => {
      const enter = mode === 'User' ? TO_USER_MODE : '';
      const code = `ipset 3; ${write({ GCSR: 0x08 | priority })} ${enter} ipset 3`;
      expect((await runProtected(code, { handlers, limits })).registers.c).toBe(taken);
    },
  );

  it.each([
    [0x00, 3],
    [0x80, 2],
  ])('with TAUER = %i, Timer A at priority 3 requests at %i', async (TAUER, priority) => {
    const code = write({ EDMR: 1, TAUER, TAT1R: 99, TACR: 3, TACSR: 3 });
    const { registers } = await runProtected(code, { handlers: '.org 0x10a0; jr .', limits });
    expect([registers.pc, registers.ip & 3]).toEqual([0x10a0, priority]);
  });
});

describe('16-bit internal I/O addresses', () => {
  it.each([
    ['3000a', 0x00, 0x42],
    ['3000a', 0x80, 0x00],
    ['3000', 0x80, 0x42],
  ])('on the %s with MMIDR = %i, a write to 0x112 leaves DATASEG at %i', async (chip, MMIDR, value) => {
    const code = `${write({ MMIDR, '0x112': 0x42 })} ioi ld a,(DATASEG); jr .`;
    expect((await runAssembly(code, { chip })).registers.a).toBe(value);
  });
});

describe('the RAM segment', () => {
  // With A19 inverted for data alone, the root segment's data is in RAM and its code in flash.
  it.each([
    [0x00, 0x4000, 1],
    [0x41, 0x43f0, 2],
    [0x41, 0x4400, 1],
    [0x42, 0x47f0, 2],
    [0x42, 0x4800, 1],
    [0x43, 0x4ff0, 2],
    [0x43, 0x5000, 1],
    [0x45, 0x43f0, 1],
    [0x45, 0x4400, 2],
  ])('with RAMSR = %i, a call to %i runs copy %i', async (RAMSR, address, copy) => {
    const { registers } = await runAssembly(`${SET_UP} ${write({ MMIDR: 0xa2, RAMSR })}
      ld hl,0x020e; ld (${address}),hl; ld a,0xc9; ld (${address + 2}),a
      call ${address}; jr .
      .org ${address}; ld c,1; ret`);
    expect(registers.c).toBe(copy);
  });
});

describe('the first silicon', () => {
  it('has none of the registers', async () => {
    const upper = async (chip) => {
      const { machine } = await bootAssembly('', { chip });
      return systemOf(machine).context.io.registers.filter(({ definition }) => definition.address > 0xff);
    };
    expect(await upper('3000')).toEqual([]);
    // 22 user enables, EDMR, 9 for write protection, 3 for the stack, and RAMSR.
    expect(await upper('3000a')).toHaveLength(36);
  });

  it.each(['setusr', 'sures', 'push su', 'pop su', 'rdmode', 'syscall'])('does not know %s', async (code) => {
    expect((await runAssembly(code, { chip: '3000' })).stop).toMatchObject({ reason: 'fault', pc: 0 });
  });
});
