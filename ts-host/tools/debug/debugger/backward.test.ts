import { describe, expect, it } from 'vitest';
import { ENGINE_NAMES } from '../../../machine/run/engines';
import { debugAssembly, debugC } from '../../../test-rigs/debugger-rig';
import { SET_UP } from '../../../test-rigs/firmware';

describe('going backwards in C', () => {
  it('retraces the lines of main, over calls', async () => {
    const { debug, runTo } = await debugC();
    const stops = [runTo('debuggee.c:43'), ...Array.from({ length: 5 }, () => debug.next())];
    for (const { cycles } of stops.slice(0, -1).reverse()) expect(debug.reverseNext().cycles).toBe(cycles);
  });

  it('steps back into the function that has just returned', async () => {
    const { debug, runTo } = await debugC();
    runTo('debuggee.c:44');
    expect(debug.reverseStep().place.function).toBe('area');
  });

  it('visits breakpoints in reverse, and ends at the start of history', async () => {
    const { debug } = await debugC();
    debug.addBreakpoint('factorial');
    const hits = Array.from({ length: 5 }, () => debug.continue());
    expect(debug.continue().reason).toBe('exited');
    for (const hit of hits.toReversed()) expect(debug.reverseContinue()).toEqual(hit);
    expect(debug.reverseContinue()).toMatchObject({ reason: 'start-of-history', cycles: 0 });
    expect(debug.continue()).toEqual(hits[0]);
  });

  it('finds the last write of a variable, and prints nothing twice', async () => {
    const { debug, machine } = await debugC('jit');
    let output = '';
    machine.serial.A.onData((bytes) => (output += String.fromCharCode(...bytes)));
    debug.continue();
    const { id } = debug.addBreakpoint('dive');
    expect(debug.reverseToWrite('ticks')).toMatchObject({
      place: { source: { line: 19 } },
      access: { previous: 2, value: 3 },
    });
    expect(debug.evaluate('ticks').text).toBe('2');
    debug.remove(id);
    expect(debug.continue().reason).toBe('exited');
    expect(output).toBe('area 12\nfactorial 120\nsum 28\nticks 3\njumped 7\n');
  });
});

/** Folds all that comes from outside into DE, and toggles PB7. */
const MIXER = `${SET_UP}
  ld a,0x01; ioi ld (TACSR),a; ld a,0x02; ioi ld (TAT4R),a; xor a; ioi ld (SACR),a
  ld a,0x40; ioi ld (PCFR),a; ld a,0x80; ioi ld (PBDDR),a
  loop: ioe ld a,(0x2000); call mix; ioi ld a,(PEDR); call mix; ld a,(0x9000); call mix
  ld a,e; ioi ld (PBDR),a; ioi ld a,(PEDR); call mix
  ioi ld a,(SASR); rla; jr nc,loop; ioi ld a,(SADR); ioi ld (SADR),a; call mix; jr loop
  mix: ld h,d; ld l,e; add hl,hl; add hl,de; ld d,0; ld e,a; add hl,de; ex de,hl; ret`;

describe.each(ENGINE_NAMES)('history on %s', (engine) => {
  it('replays every kind of input exactly, without calling the user again', async () => {
    const { debug, machine } = await debugAssembly(MIXER, engine);
    let calls = 0;
    const next = () => (++calls * 37) & 0xff;
    machine.attachIo(1, { read: next });
    machine.serial.A.onData(() => machine.serial.A.write([next()]));
    const unlisten = machine.pins.PB7.onChange(() => machine.pins.PE0.drive(next() > 127));
    const tick = () => {
      machine.pins.PE1.drive(next() > 127);
      machine.memory.write(0x9000, [next()]);
      machine.schedule(41e-6, tick);
    };
    machine.schedule(1e-3, tick);

    const trail = [];
    for (let slice = 0; slice < 30; slice++) {
      if (slice === 3) machine.serial.A.write('go');
      if (slice === 11) machine.registers.de = 0x1234;
      if (slice === 20) unlisten();
      const { cycles } = debug.continue({ cycles: 2000 });
      if (slice !== 2 && slice !== 10) trail.push({ cycles, snapshot: machine.snapshot() });
    }
    const callsMade = calls;
    expect(debug.reverseContinue().cycles).toBe(0);
    for (const { cycles, snapshot } of trail) {
      debug.continue({ cycles: cycles - machine.cycles });
      expect(Buffer.compare(machine.snapshot(), snapshot), `at ${cycles}`).toBe(0);
    }
    expect([calls, debug.history.inPast]).toEqual([callsMade, false]);
    const [poked] = machine.memory.read(0x9000, 1);
    debug.continue({ cycles: 1000 });
    expect(machine.memory.read(0x9000, 1)[0]).not.toBe(poked);
  });
});

const COUNTER = `${SET_UP}; ld hl,0x9000; loop: inc (hl); inc de; jr loop`;

it('undoes instructions one by one', async () => {
  const { debug, machine } = await debugAssembly(COUNTER);
  const trail = Array.from({ length: 40 }, () => {
    const before = [machine.cycles, machine.registers.toJSON(), machine.memory.read(0x9000, 1)];
    debug.stepInstruction();
    return before;
  });
  for (const before of trail.reverse()) {
    debug.reverseStepInstruction();
    expect([machine.cycles, machine.registers.toJSON(), machine.memory.read(0x9000, 1)]).toEqual(before);
  }
});

it('drops the future when the past is changed, and all when the machine is run from outside', async () => {
  const { debug, machine } = await debugAssembly(COUNTER);
  debug.continue({ cycles: 5000 });
  const { cycles } = debug.reverseToWrite(0x9000);
  machine.memory.write(0x9001, [7]);
  expect(debug.history).toMatchObject({ firstCycle: 0, lastCycle: cycles, inPast: false });
  debug.continue({ cycles: 5000 });
  expect(machine.memory.read(0x9001, 1)[0]).toBe(7);
  debug.reverseStepInstruction();
  machine.run({ cycles: 100 });
  expect(debug.reverseStepInstruction().reason).toBe('start-of-history');
});

it('keeps within its memory by forgetting the oldest past', async () => {
  const source = `${SET_UP}; loop: ioe ld a,(0x2000); ld (0x9000),a; jr loop`;
  const { debug, machine } = await debugAssembly(source, 'blocks', 1_000_000);
  machine.attachIo(1, { read: () => 1 });
  debug.continue({ cycles: 10_000_000 });
  const { bytes, firstCycle } = debug.history;
  expect(bytes).toBeLessThan(1_300_000);
  expect(firstCycle).toBeGreaterThan(0);
  expect(debug.reverseContinue({ cycles: 1 }).reason).toBe('limit');
  expect(debug.resume()).toMatchObject({ reason: 'start-of-history', cycles: debug.history.firstCycle });
});
