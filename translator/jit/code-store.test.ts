import { describe, expect, it } from 'vitest';
import { bootToSource, STOP } from '../../ts-host/test-rigs/cpu-rig';
import { breakMarksOf } from '../../ts-host/tools/debug/break-marks';
import { CodeStore } from './code-store';
import { compile } from './compiler';

const PASSES = 3000;
const adding = (step) => `ld hl,0; ld bc,${PASSES}
  again: ld de,${step}; middle: add hl,de; dec bc; ld a,b; or c; jr nz,again; ${STOP}`;

function createShare(capacity?: number) {
  const store = new CodeStore(capacity);
  const share = {
    store,
    compiled: 0,
    boot: (source, options = {}) =>
      bootToSource(source, options, {
        store,
        hotAfter: 20,
        compiler: (plans) => (share.compiled++, compile(plans)),
      }),
    /** In slices, since the compiler gets its turn between them. Returns the last stop. */
    finish({ machine }) {
      for (;;) {
        const stop = machine.run({ cycles: 2000 });
        if (stop.reason !== 'limit') return stop;
      }
    },
    async run(source, options = {}) {
      const booted = await share.boot(source, options);
      share.finish(booted);
      return booted;
    },
  };
  return share;
}

describe('the store of compiled code', () => {
  it('lets a second machine run compiled from its first pass, with nothing compiled again', async () => {
    const share = createShare();
    await share.run(adding(3));
    const { compiled } = share;
    const { machine, registers } = await share.run(adding(3));
    expect([registers.hl, share.compiled]).toEqual([3 * PASSES, compiled]);
    expect(machine.stats.instructionsByEngine.jit).toBeGreaterThan(0.9 * 6 * PASSES);
  });

  it('keeps two programs at one address apart, and keeps both', async () => {
    const share = createShare();
    const sums = async () => [
      (await share.run(adding(3))).registers.hl,
      (await share.run(adding(5))).registers.hl,
    ];
    expect(await sums()).toEqual([3 * PASSES, 5 * PASSES]);
    const { compiled } = share;
    expect([await sums(), share.compiled]).toEqual([[3 * PASSES, 5 * PASSES], compiled]);
  });

  it('gives code in RAM back after a restore has wiped it', async () => {
    const share = createShare();
    const booted = await share.boot(
      `ld hl,routine; ld de,0x9000; ld bc,32; ldir; jp 0x9000; routine: ${adding(3)}`,
    );
    const start = booted.machine.snapshot();
    share.finish(booted);
    const { compiled } = share;
    booted.machine.restore(start);
    share.finish(booted);
    expect([booted.registers.hl, compiled > 0, share.compiled]).toEqual([3 * PASSES, true, compiled]);
  });

  it("does not run over another machine's breakpoint", async () => {
    const share = createShare();
    await share.run(adding(3));
    const booted = await share.boot(adding(3));
    let arrivals = 0;
    breakMarksOf(booted.system).add(
      booted.system.memory.chips[0],
      booted.labels.middle,
      () => void arrivals++,
    );
    share.finish(booted);
    expect(arrivals).toBe(PASSES);
  });

  it('does not keep code that a breakpoint has cut in two for machines that have none', async () => {
    const share = createShare();
    const booted = await share.boot(adding(3));
    breakMarksOf(booted.system).add(booted.system.memory.chips[0], booted.labels.middle, () => {});
    share.finish(booted);
    const { machine } = await share.run(adding(3));
    expect(machine.stats.instructionsByEngine.interpreter).toBeLessThan(PASSES / 10);
  });

  it("does not give the first silicon the 3000A's instructions", async () => {
    const share = createShare();
    const source = adding(3).replace('add hl,de', 'rdmode; inc hl');
    expect((await share.run(source, { chip: '3000a' })).registers.hl).toBe(PASSES);
    const { registers, labels } = await share.run(source, { chip: '3000' });
    expect([registers.hl, registers.pc]).toEqual([0, labels.middle]);
  });

  it('stays within its capacity, and drops what has been unused for longest', async () => {
    const probe = createShare();
    await probe.run(adding(1));
    const share = createShare(2.5 * probe.store.size);
    const compiles = async (step) => {
      const { compiled } = share;
      await share.run(adding(step));
      expect(share.store.size).toBeLessThanOrEqual(2.5 * probe.store.size);
      return share.compiled > compiled;
    };
    const outcomes = [];
    for (const step of [1, 2, 1, 3, 1, 2]) outcomes.push(await compiles(step));
    expect(outcomes).toEqual([true, true, false, true, false, true]);
  });
});
