import { describe, expect, it } from 'vitest';
import { buildMachine } from '../../ts-host/machine/create-machine';
import { systemOf } from '../../ts-host/machine/machine';
import { assemble } from '../assembler/assemble';
import { inThreadCompiler } from './in-thread-compiler';
import { WorkerCompiler } from './worker-compiler';

const { bytes, labels } = assemble(`
  ld a,0xc5; ioi ld (0x16),a; ld a,0x88; ioi ld (0x13),a; ld a,0x78; ioi ld (0x11),a; ld sp,0xe000
  again: ld de,1; operand = . - 2; add hl,de; jr again`);
const SET_UP_INSTRUCTIONS = 7;
const compiler = await inThreadCompiler();

async function boot(submit, warmUpInstructions = 0) {
  const tuning = { translateAfter: 0, hotAfter: 1, warmUpInstructions };
  const machine = await buildMachine({}, { submit, poll: () => {} }, tuning);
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
    const { passes, compiled } = await boot((plans, done) => (jobs++, compiler.submit(plans, done)), 3000);
    expect([passes(900), jobs]).toEqual([900, 0]);
    expect(passes(5000)).toBe(5900);
    expect(compiled()).toBeGreaterThan(0);
  });

  it('drops a result whose code was changed while it was being compiled', async () => {
    const late = [];
    const { machine, passes, compiled } = await boot((plans, done) =>
      compiler.submit(plans, (result) => (plans.length > 0 ? late.push(() => done(result)) : done(result))),
    );
    const deliver = () => late.splice(0).forEach((done) => done());
    passes(1000);
    deliver();
    machine.memory.write(labels.operand, [2]);
    expect([passes(1000), compiled()]).toEqual([3000, 0]);
    deliver();
    expect(passes(1000)).toBe(5000);
    expect(compiled()).toBeGreaterThan(0);
  });

  it('carries on with blocks, and says so, where nothing can be compiled', async () => {
    let refuses = null;
    const { machine, passes } = await boot((_, done) => (refuses = () => done({ error: 'forbidden' })));
    const notices = [];
    machine.on('notice', ({ kind, message }) => notices.push([kind, message]));
    passes(100);
    refuses();
    expect([passes(100), machine.engine]).toEqual([200, 'blocks']);
    expect(notices).toEqual([['no-jit', expect.stringContaining('forbidden')]]);
  });

  it('can be switched off and on between runs', async () => {
    const { machine, passes } = await boot(compiler.submit);
    for (const [index, engine] of ['jit', 'interpreter', 'blocks', 'jit'].entries()) {
      machine.engine = engine;
      const before = machine.stats.instructionsByEngine[engine];
      expect(passes(2000)).toBe(2000 * (index + 1));
      expect(machine.stats.instructionsByEngine[engine] - before).toBeGreaterThan(3000);
    }
  });
});

describe('a compiler in a worker', () => {
  it('answers jobs in order, and fails the waiting and the later ones once the worker has died', () => {
    const [results, starts] = [[], []];
    const worker = new WorkerCompiler((receive, fail) => {
      starts.push({ receive, fail });
      return { send: () => {}, poll: () => {} };
    });
    const submit = (job) => worker.submit([], (result) => results.push([job, result]));
    [1, 2].forEach(submit);
    starts[0].receive({ module: 'first' });
    starts[0].fail('died');
    submit(3);
    expect(starts).toHaveLength(1);
    expect(results).toEqual([
      [1, { module: 'first' }],
      [2, { error: 'died' }],
      [3, { error: 'died' }],
    ]);
  });
});
