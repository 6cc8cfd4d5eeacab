import { describe, expect, it } from 'vitest';
import { ENGINE_NAMES } from '../../../machine/run/engines';
import { debugAssembly, debugC } from '../../../test-rigs/debugger-rig';
import { SET_UP } from '../../../test-rigs/firmware';

const lineOf = ({ place }) => `${place.source?.file}:${place.source?.line}`;

describe('stepping through C', () => {
  it('goes through main a line at a time, over calls and interrupts', async () => {
    const { debug, runTo } = await debugC();
    runTo('debuggee.c:43');
    const lines = Array.from({ length: 8 }, () => debug.next().place.source?.line);
    expect(lines).toEqual([44, 45, 46, 47, 48, 49, 50, 51]);
  });

  it('steps into a function that has lines, and over one that has none', async () => {
    const { debug, runTo } = await debugC();
    runTo('debuggee.c:43');
    expect(debug.step().place.function).toBe('area');
    expect(debug.finish().place.function).toBe('main');
    expect(lineOf(debug.step())).toBe('debuggee.c:44');
    runTo('debuggee.c:49');
    expect(lineOf(debug.step())).toBe('debuggee.c:50');
  });

  it('keeps to its own instance of a recursive function', async () => {
    const { debug, runTo } = await debugC();
    runTo('shapes.c:23');
    expect(lineOf(debug.next())).toBe('shapes.c:24');
    expect(debug.evaluate('below').text).toBe('24');
  });

  it('stops at a breakpoint within a call that it steps over', async () => {
    const { debug, runTo } = await debugC();
    runTo('debuggee.c:43');
    const { id } = debug.addBreakpoint('distance');
    expect(debug.next()).toMatchObject({ reason: 'breakpoint', id, place: { function: 'distance' } });
  });

  it('finishes a step that was sliced where an unsliced one does', async () => {
    const [whole, sliced] = [await debugC(), await debugC()];
    for (const { runTo } of [whole, sliced]) runTo('debuggee.c:47');
    let stop = sliced.debug.next({ cycles: 500 });
    expect(stop.reason).toBe('limit');
    while (stop.reason === 'limit') stop = sliced.debug.resume({ cycles: 500 });
    expect(stop).toEqual(whole.debug.next());
  });

  it('reports the end of the program', async () => {
    const { debug } = await debugC();
    expect(debug.continue()).toMatchObject({ reason: 'exited', exitCode: 0 });
  });
});

describe.each(ENGINE_NAMES)('points on %s', (engine) => {
  const COUNT = `${SET_UP}; ld hl,0x9000; loop: inc (hl); stored: ld a,(0x9100); loaded: ioi ld (PADR),a; sent: jr loop`;

  it('misses no breakpoint at which a slice happens to end', async () => {
    const { debug, labels, machine } = await debugAssembly(COUNT, engine);
    debug.addBreakpoint(labels.stored);
    const counts = [];
    while (counts.length < 5)
      if (debug.continue({ cycles: 1 }).reason === 'breakpoint')
        counts.push(machine.memory.read(0x9000, 1)[0]);
    expect(counts).toEqual([1, 2, 3, 4, 5]);
  });

  it('stops hot code right after a watched write, read or I/O access', async () => {
    const { debug, labels, machine } = await debugAssembly(COUNT, engine);
    for (let slice = 0; slice < 4; slice++) debug.continue({ cycles: 500 });
    const stopAt = ({ id }) => {
      const stop = debug.continue();
      debug.remove(id);
      expect(stop).toMatchObject({ reason: 'watchpoint', id });
      return [stop.place.address.logical, stop.access];
    };
    const [previous] = machine.memory.read(0x9000, 1);
    expect(stopAt(debug.addWatchpoint(0x9000))).toEqual([
      labels.stored,
      { write: true, address: { logical: 0x9000 }, previous, value: previous + 1 },
    ]);
    expect(stopAt(debug.addWatchpoint(0x90ff, 'read', 2))).toMatchObject([labels.loaded, { write: false }]);
    expect(stopAt(debug.addIoWatchpoint('padr', 'write'))).toMatchObject([labels.sent, { write: true }]);
    expect(debug.continue({ cycles: 1000 }).reason).toBe('limit');
  });

  it('follows an address that was set before the firmware set the MMU up', async () => {
    const { debug, labels } = await debugAssembly(COUNT, engine);
    debug.addWatchpoint(0x9100, 'read');
    expect(debug.continue({ cycles: 5000 }).place.address.logical).toBe(labels.loaded);
  });

  it('tells banks of code at one logical address apart', async () => {
    const { debug, machine } = await debugAssembly(
      `${SET_UP}; lcall 0x82,0xe000; lcall 0x84,0xe000; jr .`,
      engine,
    );
    const { id } = debug.addBreakpoint('84:e000');
    debug.continue({ cycles: 1 });
    while (machine.registers.sp !== 0xe000) debug.stepInstruction();
    for (const physical of [0x90000, 0x92000]) machine.memory.write(physical, [0xed, 0x45], 'physical');
    expect(debug.continue({ cycles: 5000 })).toMatchObject({ id, place: { physical: 0x92000 } });
    expect(debug.backtrace()[1].via).toBe('far-call');
  });
});

it('takes a whole block move as one step', async () => {
  const source = `${SET_UP}; ld hl,0; ld de,0x9000; ld bc,300; move: ldir; moved: jr .`;
  const { debug, labels, machine } = await debugAssembly(source);
  debug.addBreakpoint(labels.move);
  debug.continue();
  expect(debug.stepInstruction().place.address.logical).toBe(labels.moved);
  debug.reverseStepInstruction();
  expect([machine.registers.pc, machine.registers.bc]).toEqual([labels.move, 300]);
});

it('names the cause of bad input', async () => {
  const { debug } = await debugC();
  expect(() => debug.addBreakpoint('nowhere')).toThrow(/No symbol is named "nowhere"/);
  expect(() => debug.addIoWatchpoint('XYZ')).toThrow(/No I\/O register is named "XYZ"/);
  expect(() => debug.remove(9)).toThrow(/number 9/);
  expect(() => debug.continue({ cycles: -1 })).toThrow(/cycles must be/);
  expect(() => debug.evaluate('crate.lid')).toThrow(/no member lid/);
  debug.dispose();
  expect(() => debug.step()).toThrow(/disposed/);
});
