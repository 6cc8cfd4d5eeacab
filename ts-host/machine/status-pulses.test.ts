import { describe, expect, it } from 'vitest';
import { systemOf } from './machine';
import { runAssembly, SET_UP } from '../test-rigs/firmware';

/** Each low pulse as its start and its width, in CPU clocks. */
function pulses(machine) {
  const seen = [];
  machine.pins.STATUS.onChange((high) => {
    if (high) seen.at(-1).push(machine.cycles - seen.at(-1)[0]);
    else seen.push([machine.cycles]);
  });
  return seen;
}

describe('STATUS', () => {
  it('is low for the fetch of each first opcode byte', async () => {
    // Four wait states after reset: LD HL,mn takes 6 + 3 * 4 clocks, MUL 12 + 4, and NOP 2 + 4.
    const { attached } = await runAssembly('ld hl,0; mul; nop; nop; jr .', {
      limits: { instructions: 4 },
      attach: pulses,
    });
    expect(attached).toEqual([0, 18, 34, 40].map((start) => [start, 6]));
  });

  it('shows one fetch for a whole block move, and none once GOCR takes the pin', async () => {
    const { attached, machine } = await runAssembly(
      'ld bc,200; ldir; ld a,0x30; ioi ld (GOCR),a; nop; jr .',
      {
        attach: pulses,
      },
    );
    expect(attached).toHaveLength(4);
    expect(systemOf(machine).runner.stepper).toBeNull();
  });

  it('leaves the engine alone while nobody watches', async () => {
    const { machine } = await runAssembly('nop; jr .', {
      attach: ({ pins }) => pins.STATUS.onChange(() => {})(),
    });
    expect(systemOf(machine).runner.stepper).toBeNull();
  });

  it('is low for two clocks as each interrupt is entered', async () => {
    const { attached } = await runAssembly(
      `${SET_UP} ld a,0x10; ioi ld (GOCR),a; ld a,2; ld iir,a; ipset 0; ld a,9; ioi ld (GCSR),a; jr .
       .org 0x200
       ioi ld a,(GCSR); ipres; ret`,
      { limits: { seconds: 3.5 / 2048 }, attach: pulses },
    );
    // The set-up's fetches are over well before the first periodic interrupt.
    expect(attached.filter(([start]) => start > 1000).map(([, width]) => width)).toEqual([2, 2, 2]);
  });
});
