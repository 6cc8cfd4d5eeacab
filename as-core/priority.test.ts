import { describe, expect, it } from 'vitest';
import { ENGINE_NAMES } from '../ts-host/machine/run/engines';
import { bootToSource, STOP } from '../ts-host/test-rigs/cpu-rig';

/** Timer B's line, raised by the test and cleared on entry. Its vector is 0x20b0. */
async function boot(source, handler, engine) {
  const rig = await bootToSource(`${source}; .org 0x20b0; handler: ${handler}`, { engine });
  const { machine, registers, system } = rig;
  const { scheduler, interrupts } = system.context;
  const line = interrupts.line('timerB');
  line.onAcknowledge = () => line.request(false);
  const alarm = scheduler.alarm(null, scheduler.cpu, () => line.request(true));
  registers.iir = 0x20;
  registers.ip = 0;
  return {
    ...rig,
    requestAfter(clocks, priority = 1) {
      line.setPriority(priority);
      alarm.after(clocks);
    },
    returnAddress: () => Buffer.from(machine.memory.read(registers.sp, 2)).readUInt16LE(),
  };
}

/** Each with its clocks, and whether it is privileged. */
const LOOP = [
  ['inc b', 2],
  ['ld sp,hl', 2, true],
  ['inc c', 2],
  ['ld a,xpc', 4, true],
  ['ld xpc,a', 4, true],
  ['altd inc e', 4],
  ['bit 0,(hl)', 7, true],
  ['set 0,(hl)', 10],
  ['ipset 0', 4, true],
  ['ipres', 4, true],
  ['push ip', 9],
  ['pop ip', 7, true],
  ['jr at0', 5],
];

describe.each(ENGINE_NAMES)('an interrupt on %s', (engine) => {
  it('is entered in 10 clocks, at the first boundary that follows no privileged instruction', async () => {
    const source = LOOP.map(([text], i) => `at${i}: ${text}`).join('\n');
    const { machine, labels, registers, requestAfter, runFrom, returnAddress } = await boot(
      source,
      STOP,
      engine,
    );
    for (let requested = 640; requested < 640 + 64; requested++) {
      let [clocks, count] = [0, 0];
      while (clocks < requested || LOOP[(count - 1) % LOOP.length][2])
        clocks += LOOP[count++ % LOOP.length][1];
      Object.assign(registers, { hl: 0xd000, sp: 0xd000, ip: 0 });
      requestAfter(requested);
      const seen = [runFrom('at0'), returnAddress(), registers.pc];
      expect(seen, `at clock ${requested}`).toEqual([
        clocks + 10,
        labels[`at${count % LOOP.length}`],
        0x20b0,
      ]);
    }
    expect(machine.stats.instructionsByEngine[engine]).toBeGreaterThan(4000);
  });

  it('waits while the priority is as high as its own, and for one instruction after IPRES', async () => {
    const source = 'ld b,200; wait: djnz wait; ipres; inc a; back: inc a; jr .';
    const { labels, registers, requestAfter, runFrom, returnAddress } = await boot(source, STOP, engine);
    Object.assign(registers, { a: 0, ip: 0b00_00_01_10, su: 0b11_00_00_01 });
    requestAfter(100, 2);
    expect(runFrom('entry')).toBe(4 + 200 * 5 + 4 + 2 + 10);
    expect(returnAddress()).toBe(labels.back);
    expect(registers.toJSON()).toMatchObject({ a: 1, ip: 0b00_00_01_10, su: 0b00_00_01_00, sp: 0xdffe });
  });

  it('pays the wait states of its two writes', async () => {
    const { system, requestAfter, runFrom } = await boot('nop; nop', STOP, engine);
    system.context.io.write(0x16, 0x05);
    requestAfter(1);
    expect(runFrom('entry')).toBe(2 + 10 + 2 * 4);
  });

  it('breaks into a block move between two passes, which starts again from its prefix', async () => {
    const source = `ld hl,0x9000; ld de,0xa000; ld bc,100; move: altd ldir; ${STOP}`;
    const { machine, labels, registers, requestAfter, runFrom } = await boot(
      source,
      "ld ix,(sp+0); ld bc',bc; ipres; ret",
      engine,
    );
    const bytes = Array.from({ length: 100 }, (_, i) => i + 1);
    machine.memory.write(0x9000, bytes);
    // The passes begin after three loads, the prefix and 5 of LDIR's own 6 clocks.
    requestAfter(18 + 2 + 5 + 30 * 7 - 3);
    const uninterrupted = 18 + 2 + 6 + 100 * 7;
    expect(runFrom('entry')).toBe(uninterrupted + 10 + (11 + 4 + 4 + 8) + (2 + 5));
    expect(registers.toJSON()).toMatchObject({ ix: labels.move, altBc: 70, bc: 0, hl: 0x9064, de: 0xa064 });
    expect([...machine.memory.read(0xa000, 101)]).toEqual([...bytes, 0xff]);
  });
});
