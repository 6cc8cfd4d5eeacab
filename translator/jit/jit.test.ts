import { describe, expect, it } from 'vitest';
import { buildMachine } from '../../ts-host/machine/create-machine';
import { systemOf } from '../../ts-host/machine/machine';
import { assemble } from '../assembler/assemble';
import { compile } from './compiler';

const { bytes, labels } = assemble(`
  ld a,0xc5; ioi ld (0x16),a; ld a,0x88; ioi ld (0x13),a; ld a,0x78; ioi ld (0x11),a; ld sp,0xe000
  again: ld de,1; operand = . - 2; add hl,de; jr again`);
const SET_UP_INSTRUCTIONS = 7;

async function boot(compiler, warmUpInstructions = 0, compilePrice = 0) {
  const tuning = { translateAfter: 0, hotAfter: 1, warmUpInstructions, compilePrice, compiler };
  const machine = await buildMachine({}, tuning);
  const { memory } = systemOf(machine);
  memory.load(memory.chips[0], 0, bytes);
  machine.run({ instructions: SET_UP_INSTRUCTIONS });
  const passes = (count) => {
    machine.run({ instructions: 3 * count });
    return machine.registers.hl;
  };
  return { machine, passes, compiled: () => machine.stats.instructionsByEngine.jit };
}

describe('the jit', () => {
  it('leaves the compiler alone until the warm-up is over', async () => {
    let jobs = 0;
    const { passes, compiled } = await boot((plans) => (jobs++, compile(plans)), 3000);
    expect([passes(900), jobs]).toEqual([900, 0]);
    expect(passes(5000)).toBe(5900);
    expect(compiled()).toBeGreaterThan(0);
  });

  it('compiles nothing until slow running has paid for a batch', async () => {
    let jobs = 0;
    // The smallest batch has 300 instructions, and the first cost three times the price: 90,000 in all.
    const { passes } = await boot((plans) => (jobs++, compile(plans)), 0, 100);
    passes(29_900);
    passes(1);
    expect(jobs).toBe(0);
    passes(200);
    expect([passes(1), jobs]).toEqual([30_102, 1]);
  });

  it('drops a region whose code is changed', async () => {
    const { machine, passes, compiled } = await boot(compile);
    passes(1000);
    const before = compiled();
    machine.memory.write(labels.operand, [2]);
    expect(passes(1000)).toBe(3000);
    expect(compiled()).toBeGreaterThan(before);
  });

  it('carries on with blocks, and says so, where nothing can be compiled', async () => {
    const { machine, passes } = await boot(() => {
      throw new Error('forbidden');
    }, 100);
    const notices = [];
    machine.on('notice', ({ kind, message }) => notices.push([kind, message]));
    passes(100);
    expect([passes(100), machine.engine]).toEqual([200, 'blocks']);
    expect(notices).toEqual([['no-jit', expect.stringContaining('forbidden')]]);
  });

  it('can be switched off and on between runs', async () => {
    const { machine, passes } = await boot(compile);
    for (const [index, engine] of ['jit', 'interpreter', 'blocks', 'jit'].entries()) {
      machine.engine = engine;
      const before = machine.stats.instructionsByEngine[engine];
      expect(passes(2000)).toBe(2000 * (index + 1));
      expect(machine.stats.instructionsByEngine[engine] - before).toBeGreaterThan(3000);
    }
  });
});
