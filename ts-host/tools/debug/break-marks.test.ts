import { describe, expect, it } from 'vitest';
import { systemOf } from '../../machine/machine';
import { ENGINE_NAMES } from '../../machine/run/engines';
import { bootAssembly, SET_UP } from '../../test-rigs/firmware';
import { breakMarksOf } from './break-marks';

const LOOP = `${SET_UP}; ld hl,0; ld b,200; loop: inc hl; marked: inc hl; djnz loop; jr .`;

describe.each(ENGINE_NAMES)('break marks on %s', (engine) => {
  async function boot() {
    const { machine, labels } = await bootAssembly(LOOP, { engine });
    const system = systemOf(machine);
    const mark = (call) => breakMarksOf(system).add(system.memory.chips[0], labels.marked, call);
    return { machine, labels, mark };
  }

  it('stops in front of hot code, passes the mark once on resuming, and tells each user once', async () => {
    const { machine, labels, mark } = await boot();
    while (machine.registers.hl < 100) machine.run({ cycles: 100 });
    let visits = 0;
    mark(() => void visits++);
    const unmark = mark(() => ({ reason: 'breakpoint' }));
    expect(machine.run()).toMatchObject({ reason: 'breakpoint', pc: labels.marked });
    const first = machine.registers.hl;
    machine.run();
    expect([machine.registers.hl, visits]).toEqual([first + 2, 2]);
    unmark();
    expect(machine.run().reason).toBe('halted');
    expect(visits).toBe((400 - first + 1) / 2);
  });

  it('lets a callback take itself off', async () => {
    const { machine, mark } = await boot();
    let visits = 0;
    const unmark = mark(() => {
      visits++;
      unmark();
    });
    machine.run();
    expect([machine.registers.hl, visits]).toEqual([400, 1]);
  });
});
