import { describe, expect, it, vi } from 'vitest';
import { ARENA } from '../../as-core/layout';
import { ENGINE_NAMES } from '../../ts-host/machine/run/engines';
import { bootToSource, STOP, withBoard } from '../../ts-host/test-rigs/cpu-rig';
import { assemble } from '../assembler/assemble';

/** Adds 100 times the operand at `<name>N` to HL. */
const summer = (name, operand) => `${name}: ld b,100; ${name}L: ld de,${operand}; ${name}N = . - 2
  add hl,de; djnz ${name}L; ${STOP}\n`;
const SUMMER_CLOCKS = 4 + 100 * (6 + 2 + 5);

describe.each(ENGINE_NAMES)('cached code on %s', (engine) => {
  async function boot(source, tuning) {
    const rig = await bootToSource(source, { engine }, tuning);
    const { machine, registers, runFrom } = rig;
    const ownCount = () => machine.stats.instructionsByEngine[engine];
    const sumOf = (label) => {
      registers.hl = 0;
      runFrom(label);
      return registers.hl;
    };
    return {
      ...rig,
      ownCount,
      sumOf,
      /** Runs until this engine itself does the work, and checks the sum each time. */
      heat(label, sum) {
        for (let run = 0; run < 30; run++) {
          const before = ownCount();
          expect(sumOf(label)).toBe(sum);
          if (ownCount() - before > 150) return;
        }
        expect.fail(`${label} never ran on ${engine}`);
      },
    };
  }

  it('sees a store into the block that is running', async () => {
    const { heat, sumOf, labels, registers } = await boot(`.org 0x9000
      sum: ld b,100; again: ld (ix+0),b; ld de,1; operand = . - 2; add hl,de; djnz again; ${STOP}`);
    registers.ix = 0xa000;
    heat('sum', 100);
    registers.ix = labels.operand;
    expect(sumOf('sum')).toBe(5050);
  });

  it('sees a push into the block that is running', async () => {
    const { heat, sumOf, labels, registers } = await boot(`.org 0x9000
      sum: ld bc,0x6400; again: push bc; ld de,1; above: pop af; ld e,d; ld d,0; add hl,de; djnz again; ${STOP}`);
    heat('sum', 0);
    registers.sp = labels.above;
    expect(sumOf('sum')).toBe(5050);
  });

  it('stays in use while the bytes beside it are written', async () => {
    const { machine, system, heat } = await boot(`.org 0x9000; below: .db 0
      sum: ld b,100; again: ld a,b; ld (below),a; ld (above),a; inc hl; djnz again; ${STOP}; above: .db 0`);
    heat('sum', 100);
    const blocks = [...system.cache.all()];
    heat('sum', 100);
    expect(blocks.filter(({ alive }) => !alive)).toHaveLength(0);
    expect([...machine.memory.read(0x9000, 1)]).toEqual([1]);
  });

  it('sees a write through another segment, another bank or LDP', async () => {
    const { heat, runFrom, registers, system } = await boot(`
      bySegment: ld a,0x73; ld xpc,a; ld a,2; ld (sumN + 0x5000),a; ${STOP}
      byBank: ld a,0xb3; ld xpc,a; ld a,3; ld (sumN + 0x5000),a; ${STOP}
      byLdp: ld a,8; ld hl,4; ldp (sumN - 0x8000),hl; ${STOP}
      .org 0x9000; ${summer('sum', 1)}`);
    // With A18 inverted, the last quadrant mirrors the one before.
    system.context.io.write(0x17, 0xd5);
    heat('sum', 100);
    ['bySegment', 'byBank', 'byLdp'].forEach((label, index) => {
      runFrom(label);
      registers.xpc = 0;
      heat('sum', 200 + 100 * index);
    });
  });

  it('follows an instruction across a page edge when the second page is written or remapped', async () => {
    const { machine, heat, runFrom, system } = await boot(`
      patch: ld a,1; ld (0xa000),a; ${STOP}; .org 0x9ffc; ${summer('sum', 5)}`);
    heat('sum', 500);
    runFrom('patch');
    heat('sum', 100 * 0x105);
    machine.memory.write(0x92000, [2, ...machine.memory.read(0xa001, 5)], 'physical');
    const { io } = system.context;
    Object.entries({ 0x12: 0x78, 0x13: 0xa8, 0x11: 0x88 }).forEach(([at, value]) => io.write(+at, value));
    heat('sum', 100 * 0x205);
    io.write(0x11, 0x78);
    heat('sum', 100 * 0x105);
  });

  it('sees a block move over it, long or short', async () => {
    const { heat, runFrom, registers, labels } = await boot(`
      long: ld hl,other; ld de,sum; ld bc,10; ldir; ${STOP}
      short: ld hl,nine; ld bc,2; ldir; ${STOP}; nine: .dw 9
      ${summer('other', 7)}; .org 0x9000; ${summer('sum', 1)}`);
    heat('sum', 100);
    runFrom('long');
    heat('sum', 700);
    for (const target of [0xa000, 0xa000, 0xa000, labels.sumN]) {
      registers.de = target;
      runFrom('short');
    }
    heat('sum', 900);
  });

  it('sees writes by the host, between runs and in the middle of one', async () => {
    const { machine, heat, sumOf, labels } = await boot(summer('sum', 1));
    heat('sum', 100);
    machine.memory.write(labels.sumN, [2]);
    heat('sum', 200);
    machine.schedule((4 + 60 * 13) / 22_118_400, () => machine.memory.write(labels.sumN, [3]));
    expect(sumOf('sum')).toBe(60 * 2 + 40 * 3);
  });

  it.each([
    ['plain RAM', 0x00],
    ['RAM that WPHR protects from User mode', 0xff],
  ])('lets a store into code in %s end before a callback that falls within it', async (_, wphr) => {
    const { machine, system, registers, labels, heat, sumOf } = await boot(`
      patch: ld a,2; ld (sumN),a; done: ${STOP}; .org 0x9000; ${summer('sum', 1)}`);
    system.context.io.write(0x461, wphr);
    heat('sum', 100);
    const seen = [];
    machine.schedule(5 / 22_118_400, () => seen.push(registers.pc, ...machine.memory.read(labels.sumN, 1)));
    sumOf('patch');
    expect(seen).toEqual([labels.done, 2]);
  });

  it('sees a restored snapshot', async () => {
    const { machine, heat, labels } = await boot(`.org 0x9000; ${summer('sum', 1)}`);
    const snapshot = machine.snapshot();
    machine.memory.write(labels.sumN, [2]);
    heat('sum', 200);
    machine.restore(snapshot);
    heat('sum', 100);
  });

  it('sees a flash chip change its own contents', async () => {
    const rig = await boot('');
    const [flash, ram] = rig.system.config.board.memories;
    const create = ({ bytes, contentsChanged }) => ({
      plainReads: true,
      plainWrites: false,
      write(offset, value) {
        bytes[offset] &= value;
        contentsChanged(offset, offset + 1);
      },
    });
    const { machine, system } = await withBoard(rig.machine, { memories: [{ ...flash, create }, ram] });
    const { bytes, labels } = assemble(`${summer('sum', 7)}; program: ld a,5; ld (sumN),a; jr sum`);
    machine.memory.write(0, bytes);
    Object.entries({ 0x14: 0xc0, 0x16: 0xc5, 0x13: 0x88, 0x11: 0x78 }).forEach(([at, value]) =>
      system.context.io.write(+at, value),
    );
    const sums = [0, 0, 0, labels.program].map((pc) => {
      Object.assign(machine.registers, { pc, hl: 0, sp: 0xe000 });
      machine.run({ cycles: 10_000 });
      return machine.registers.hl;
    });
    expect(sums).toEqual([700, 700, 700, 500]);
    expect(machine.stats.instructionsByEngine[engine]).toBeGreaterThan(150);
  });

  it('keeps I and D space apart, but for the RAM segment', async () => {
    const { machine, heat, runFrom, labels, system } = await boot(`
      patch: ld a,2; ld (sumN),a; ${STOP}; .org 0x1400; ${summer('sum', 1)}`);
    machine.memory.write(0x81400, machine.memory.read(0x1400, 10), 'physical');
    heat('sum', 100);
    system.context.io.write(0x10, 0x22);
    runFrom('patch');
    expect([...machine.memory.read(labels.sumN, 1)]).toEqual([2]);
    heat('sum', 100);
    system.context.io.write(0x448, 0x15);
    heat('sum', 200);
  });

  it.each([
    ['XPC', 0xe000, 'ld xpc,a', 0x10, 0x20],
    ['STACKSEG', 0x9000, 'ioi ld (STACKSEG),a', 0x78, 0x88],
  ])('goes on in the new page when %s remaps the one being run', async (_, address, remap, first, second) => {
    // Each copy switches to the other, whose addend then counts.
    const copy = (next, addend) =>
      assemble(
        `.org ${address}; again: ld a,${next}; ${remap}; ld de,${addend}; add hl,de; djnz again; ${STOP}`,
        {
          symbols: { STACKSEG: 0x11 },
        },
      ).bytes.subarray(address);
    const { machine, heat } = await boot(`sum: ld b,100; ld a,${first}; ${remap}; jp ${address}`);
    machine.memory.write(address + first * 0x1000, copy(second, 1), 'physical');
    machine.memory.write(address + second * 0x1000, copy(first, 0x100), 'physical');
    for (let run = 0; run < 3; run++) heat('sum', 50 * 0x101);
  });

  it('tells far functions at one logical address apart', async () => {
    const { heat } = await boot(`
      sum: ld b,50; again: lcall 0x12,0xe000; lcall 0x22,0xe000; djnz again; ${STOP}
      .org 0x20000; inc l; lret; .org 0x30000; inc h; lret`);
    for (let run = 0; run < 3; run++) heat('sum', 50 * 0x101);
  });

  it('is evicted when the arena is full, and still ends when it is written', async () => {
    const filler = 'inc hl; jr .+2\n'.repeat(300);
    const { machine, system, labels, heat, sumOf, runFrom } = await boot(
      `${summer('sum', 1)}; filler: ${filler}; ${STOP}`,
      { arenaEnd: ARENA + 2048 },
    );
    heat('sum', 100);
    expect([sumOf('filler'), sumOf('filler')]).toEqual([300, 300]);
    expect([...system.cache.all()].length).toBeLessThan(64);
    machine.memory.write(labels.sumN, [2]);
    heat('sum', 200);
    expect(runFrom('sum')).toBe(SUMMER_CLOCKS);
  });

  it('is not decoded afresh for each of many rewrites', async () => {
    const { system, sumOf } = await boot(`.org 0x9000
      sum: ld b,200; again: ld a,b; ld (operand),a; ld de,0; operand = . - 2; add hl,de; djnz again; ${STOP}`);
    const translate = vi.spyOn(system.cache, 'translate');
    for (let run = 0; run < 20; run++) expect(sumOf('sum')).toBe(20100);
    expect(translate.mock.calls.length).toBeLessThan(40);
  });
});
