import { describe, expect, it } from 'vitest';
import { runAssembly, SET_UP } from '../../../test-rigs/firmware';

const CRYSTAL = 22_118_400;
/** CPU clocks in one period of the 32 kHz clock, at crystal speed. */
const SLOW = CRYSTAL / 32768;

/** Puts both vector tables at 0x200 and the handler at that offset, with interrupts on before `main`. */
const withHandler = (offset, main, handler) => `${SET_UP}
  ld a,2; ld iir,a; ld eir,a
  ld de,0; ipset 0
  ${main}
  .org ${0x200 + offset}
  ${handler}
`;

describe('firmware on the system units', () => {
  it.each([0x09, 0x1d, 0x05])(
    'counts 256 periodic interrupts in an eighth of a second at GCSR = %i',
    async (gcsr) => {
      const { machine } = await runAssembly(
        withHandler(0x00, `ld a,${gcsr}; ioi ld (GCSR),a; jr .`, 'ioi ld a,(GCSR); inc de; ipres; ret'),
        { limits: { seconds: 0.1252 } },
      );
      expect(machine.registers.de).toBe(256);
    },
  );

  it('runs 2,048 clocks a second in the sleepiest mode', async () => {
    const { machine } = await runAssembly(
      'ld a,7; ioi ld (GPSCR),a; ld a,0x14; ioi ld (GCSR),a\n loop: inc hl; jr loop',
      { limits: { cycles: 2048 } },
    );
    // The first four instructions, under 100 clocks, ran from the crystal.
    expect(machine.seconds).toBeGreaterThan(0.95);
    expect(machine.seconds).toBeLessThan(1.01);
  });

  it('is reset by the watchdog, and finds the cause in GCSR and the time in the RTC', async () => {
    const { machine, notices } = await runAssembly(
      `ioi ld a,(GCSR); cp 0x40; jr z,bitten
       ld a,0x53; ioi ld (WDTCR),a
       hang: nop; jr hang
       bitten: ioi ld (RTC0R),a; ioi ld hl,(RTC0R); jr .`,
      { limits: { seconds: 1 } },
    );
    expect(notices).toEqual(['watchdog']);
    // A slow clock is 84 CPU clocks here, and each of the two starts takes under 100.
    expect(machine.registers.hl - 8192).toBeOneOf([0, 1, 2]);
  });

  it.each(['ioi ld (WDTCR),a', 'ioi ld (WDTCR),a; ld b,200\n wait: djnz wait'])(
    'is never reset in the loop "%s"',
    async (body) => {
      const { notices, stop } = await runAssembly(`ld a,0x53\n loop: ${body}\n jr loop`, {
        limits: { seconds: 0.8 },
      });
      expect([notices, stop.reason]).toEqual([[], 'limit']);
    },
  );

  it('sets the RTC by increments, then polls it for bit 10 without missing the edge', async () => {
    const { machine } = await runAssembly(
      `${SET_UP}
       ld a,0x40; ioi ld (RTCCR),a; ld a,0xc0; ioi ld (RTCCR),a
       ld a,0x64; ioi ld (RTCCR),a; ioi ld (RTCCR),a; xor a; ioi ld (RTCCR),a
       poll: ioi ld (RTC0R),a; ioi ld a,(RTC1R); and 4; jr z,poll
       ioi ld hl,(RTC0R); ex de,hl; ioi ld a,(RTC2R); ioi ld hl,(RTC4R); jr .`,
    );
    const { de, a, hl } = machine.registers;
    expect([de, a, hl]).toEqual([0x0400, 0x02, 0x0200]);
  });

  it('takes the secondary watchdog interrupt every 32 slow clocks', async () => {
    const restart = 'ld a,0x5f; ioi ld (WDTCR),a';
    const { machine } = await runAssembly(
      withHandler(0x10, `ld a,31; ioi ld (SWDTR),a; ${restart}; jr .`, `${restart}; inc de; ipres; ret`),
      { limits: { cycles: 20.5 * 32 * SLOW } },
    );
    expect(machine.registers.de).toBe(20);
  });

  it.each([
    [0x11, 3],
    [0x21, 2],
    [0x31, 5],
    [0x0d, 0],
  ])('with I1CR = %i counts %i of five edges on PE5', async (control, count) => {
    const { machine } = await runAssembly(
      withHandler(0x10, `ld a,${control}; ioi ld (I1CR),a; jr .`, 'inc de; ipres; ret'),
      {
        limits: { seconds: 0.01 },
        attach: (machine) => {
          for (const ms of [1, 2, 3, 4, 5])
            machine.schedule(ms / 1000, () => machine.pins.PE5.drive(ms % 2 === 0));
        },
      },
    );
    expect(machine.registers.de).toBe(count);
  });

  it('signals on STATUS, and tells the revision', async () => {
    const source = 'ld a,0x20; ioi ld (GOCR),a; ioi ld hl,(GCPU); jr .';
    for (const [chip, id] of [
      ['3000', 0x0001],
      ['3000a', 0x0101],
    ]) {
      const { machine } = await runAssembly(source, { chip });
      expect([machine.pins.STATUS.level, machine.registers.hl]).toEqual([false, id]);
    }
  });
});
