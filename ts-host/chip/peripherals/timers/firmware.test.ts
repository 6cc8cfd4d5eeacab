import { describe, expect, it } from 'vitest';
import { edgesOn, runAssembly, SET_UP } from '../../../test-rigs/firmware';

const CRYSTAL_HZ = 22_118_400;
/** With IIR at 0x10. */
const VECTORS = { timerA: 0x10a0, timerB: 0x10b0, pwm: 0x1170, quadrature: 0x1190, inputCapture: 0x11a0 };

const out = (registers) =>
  Object.entries(registers)
    .map(([name, value]) => `ld a,${value}; ioi ld (${name}),a\n`)
    .join('');
const start = (registers) => `${SET_UP} ld a,0x10; ld iir,a; ld bc,0; ld de,0\n ${out(registers)} ipset 0\n`;
const handler = (source, body) =>
  `\n isr: push af; ${body}\n pop af; ipres; ret\n .org ${VECTORS[source]}; jp isr`;
/** Waits until the handler has counted B up to that. */
const untilB = (count) => `wait: bit ${Math.log2(count)},b; jr z,wait; ipset 3; jr .`;

const gaps = (times) => times.slice(1).map((time, n) => time - times[n]);

/** Drives pins, one `[pin, level]` after another, that many clocks apart. */
const stimulus = (changes, clocks) => (machine) =>
  changes.forEach(([pin, level], n) =>
    machine.schedule((5000 + n * clocks) / CRYSTAL_HZ, () => machine.pins[pin].drive(level)),
  );

describe('firmware', () => {
  it('takes one Timer A interrupt for each period of a cascade', async () => {
    const source =
      start({ TAT1R: 9, TAT6R: 49, TACR: 0x41, TACSR: 0x41 }) +
      'wait: jr wait' +
      handler('timerA', 'ioi ld a,(TACSR); inc de');
    const interruptsBy = async (cycles) => (await runAssembly(source, { limits: { cycles } })).registers.de;
    // The limits lie in the same place of a period of 2 * 10 * 50 clocks.
    expect((await interruptsBy(205_000)) - (await interruptsBy(5000))).toBe(200);
  });

  it('polls TACSR without losing a pulse, though the wait is skipped', async () => {
    const poll = 'poll: ioi ld a,(TACSR); bit 1,a; jr z,poll';
    const { attached, machine } = await runAssembly(
      `${start({ SPCR: 0x84, TAT1R: 249, TACR: 0xfc, TACSR: 1 })}
       ld b,101; ${poll}; ld a,b; ioi ld (PADR),a; djnz poll; jr .`,
      { attach: edgesOn('PA0') },
    );
    // An edge is late by up to one pass of the loop, which takes under 30 clocks.
    expect(Math.abs(attached.at(-1) - attached.at(-91) - 90 * 500)).toBeLessThan(30);
    expect(machine.stats.skippedInstructions).toBeGreaterThan(0);
  });

  it('makes edges on the very clock of each Timer B match', async () => {
    const nextMatch =
      'ld hl,300; add hl,de; ex de,hl; ld a,d; rrca; rrca; ioi ld (TBM1R),a; ld a,e; ioi ld (TBL1R),a';
    const { attached } = await runAssembly(
      start({ PEDDR: 1, PECR: 0x02, TBCR: 1, TBM1R: 0, TBL1R: 0, TBCSR: 3 }) +
        untilB(16) +
        handler('timerB', `ioi ld a,(TBCSR); inc b; ld a,b; ioi ld (PEDR),a; ${nextMatch}`),
      { attach: edgesOn('PE0') },
    );
    expect(gaps(attached.slice(-14))).toEqual(Array(13).fill(600));
  });

  it('reads Timer B at the clock of the access', async () => {
    const { registers } = await runAssembly(
      `${start({ TBCSR: 1 })} ld hl,TBCLR; ioi ld d,(hl); ${'nop; '.repeat(50)} ioi ld e,(hl)
       ioi ld b,(hl); ioi ld c,(hl); jr .`,
    );
    const [d, e, c] = [registers.de >> 8, registers.de & 0xff, registers.bc & 0xff];
    // From E to C are two reads; from D to E one read and 100 clocks. The counter steps every second clock.
    const clocksPerRead = (c - e) & 0xff;
    expect(Math.abs(2 * ((e - d) & 0xff) - clocksPerRead - 100)).toBeLessThanOrEqual(1);
  });

  it("changes a PWM width from the 3000A's interrupt", async () => {
    const { attached } = await runAssembly(
      start({ PWM0R: 99, PWL0R: 0xc2, PFFR: 0x10, PFDDR: 0x10, TACSR: 1 }) +
        'wait: jr wait' +
        handler('pwm', 'inc b; ld a,b; add a,99; ioi ld (PWM0R),a'),
      { attach: edgesOn('PF4'), limits: { cycles: 9000 } },
    );
    // The first edge is the pin leaving its pull-up.
    const highTimes = [404, 408, 412, 416].map((counts) => 2 * counts);
    expect(gaps(attached.slice(1)).slice(0, 8)).toEqual(highTimes.flatMap((high) => [high, 2048 - high]));
  });

  it('takes one PWM interrupt for every other cycle, though the handler writes no register', async () => {
    const source = start({ PWL1R: 6, PWL0R: 2, TACSR: 1 }) + 'wait: jr wait' + handler('pwm', 'inc de');
    const interruptsBy = async (cycles) => (await runAssembly(source, { limits: { cycles } })).registers.de;
    expect((await interruptsBy(3000 + 20 * 4096)) - (await interruptsBy(3000))).toBe(20);
  });

  it('measures a pulse with input capture', async () => {
    const { registers } = await runAssembly(
      start({ TAT8R: 1, TACSR: 1, ICS1R: 0xcc, ICT1R: 0x59, ICCSR: 0x14, ICCR: 1 }) +
        untilB(1) +
        handler('inputCapture', 'ioi ld a,(ICCSR); ld c,a; ioi ld de,(ICL1R); inc b'),
      {
        attach: stimulus(
          [false, true].map((level) => ['PG1', level]),
          40_000,
        ),
      },
    );
    expect([registers.de, registers.bc & 0xff]).toEqual([10_000, 0x30]);
  });

  it.each([
    ['3000a', 0x3ff - 300 + 1, 1],
    ['3000', 0xff00 | (-300 & 0xff), 2],
  ])('on the %s follows an encoder 300 steps down', async (chip, count, underflows) => {
    const steps = Array.from({ length: 300 }, (_, n) => [n % 2 ? 'PF1' : 'PF0', n % 4 >= 2]);
    const { registers } = await runAssembly(
      start({ TAT10R: 3, TACSR: 1, QDCR: 0x29 }) +
        'wait: ioi ld de,(QDC1R); jr wait' +
        handler('quadrature', 'ioi ld a,(QDCSR); ld c,a; inc b'),
      { chip, attach: stimulus(steps, 100), limits: { cycles: 50_000 } },
    );
    // Nothing answers at QDC1HR on the 3000.
    expect([registers.de, registers.bc]).toEqual([count, (underflows << 8) | 0x04]);
  });
});
