import { expect, it } from 'vitest';
import { DEBUGGEE_IMAGE, debuggeeSymbols } from '../../../../test-roms/debug/debuggee';
import { createEagerMachine } from '../../../test-rigs/eager-machine';
import { bootAssembly, SET_UP } from '../../../test-rigs/firmware';
import { parseSymbols } from '../symbols';
import { startProfile, toSpeedscope } from '.';

const chainsOf = ({ chains, functions }) =>
  Object.fromEntries(
    chains.map(({ path, clocks }) => [path.map((at) => functions[at].name).join('>'), clocks]),
  );

/** Labels that begin with an underscore become symbols. */
async function profile(source, cycles = 100_000) {
  const { machine, labels } = await bootAssembly(`${SET_UP}; nop; main: ${source}`);
  while (machine.registers.pc !== labels.main) machine.run({ instructions: 1 });
  const contents = Object.entries(labels)
    .filter(([name]) => /^_|^main$/.test(name))
    .map(([name, value]) => `DEF ${name} 0x${value.toString(16)}\n`);
  const symbols = parseSymbols([{ name: 'a.noi', contents: contents.join('') }]);
  const profiler = startProfile(machine, { symbols });
  machine.run({ cycles });
  return profiler.report();
}

it("gives each function the manual's clocks, and a tail call its caller's place", async () => {
  const report = await profile(`call _f; call _g; jr .
    _f: nop; call _g; jp _h
    _g: mul; ret
    _h: ret`);
  expect(chainsOf(report)).toMatchObject({
    'main>f': 2 + 12 + 7,
    'main>f>g': 12 + 8,
    'main>h': 8,
    'main>g': 20,
  });
  expect(report.functions.find(({ name }) => name === 'g')).toMatchObject({ calls: 2, selfClocks: 40 });
  expect(report.functions.find(({ name }) => name === 'f')).toMatchObject({ calls: 1, totalClocks: 41 });
  expect(report.stacks).toEqual([{ top: 0xe000, physicalTop: 0x86000, bytes: 4, deepestIn: 'f' }]);
});

it('keeps the calls and the stack of each task apart', async () => {
  const report = await profile(
    `ld hl,_other; ld (0x9ffe),hl; ld hl,0x9ffe; ld (0x8000),hl
     again: call _work; jr again
     _work: call _switch; mul; ret
     _other: push hl; push hl; call _switch; pop hl; pop hl; nop; jr _other
     _switch: ld hl,0; add hl,sp; ex de,hl; ld hl,(0x8000); ld (0x8000),de; ld sp,hl; ret`,
    3000,
  );
  expect(Object.keys(chainsOf(report)).sort()).toEqual([
    'main',
    'main>work',
    'main>work>switch',
    'other',
    'other>switch',
  ]);
  expect(report.stacks.map(({ top, bytes }) => [top, bytes])).toEqual([
    [0xa000, 6],
    [0xe000, 4],
  ]);
});

it('counts room that is made for locals through HL', async () => {
  const report = await profile('push hl; ld hl,-300; add hl,sp; ld sp,hl; push hl; jr .');
  expect(report.stacks.map(({ bytes }) => bytes)).toEqual([304]);
});

it('measures latency from when the source was turned on, through a stretch at priority 3', async () => {
  const report = await profile(
    `ld a,0x10; ld iir,a; ld a,0xff; ioi ld (TAT1R),a; ld a,0x03; ioi ld (TACSR),a; ld b,0; djnz .
     ld a,1; ioi ld (TACR),a; mul; mul; mul; ipset 0; nop; jr .
     .org 0x10a0; _tick: ioi ld a,(TACSR); ipres; ret`,
    5000,
  );
  // Three MULs, IPSET, the instruction that it shields, and the interrupt's own 10.
  expect(report.interrupts).toMatchObject([{ source: 'timerA', worstLatencyClocks: 36 + 4 + 2 + 10 }]);
  const { count } = report.interrupts[0];
  expect(chainsOf(report)).toMatchObject({
    'main>[interrupt timerA]': 10 * count,
    'main>[interrupt timerA]>tick': (11 + 4 + 8) * count,
  });
});

it('accounts for every clock of compiled C, through recursion and longjmp', async () => {
  const machine = await createEagerMachine({ firmware: DEBUGGEE_IMAGE });
  const profiler = startProfile(machine, { symbols: debuggeeSymbols() });
  machine.run({ seconds: 1 });
  const report = profiler.report();
  const calls = Object.fromEntries(report.functions.map(({ name, calls }) => [name, calls]));
  expect(calls).toMatchObject({
    main: 1,
    factorial: 5,
    dive: 4,
    distance: 2,
    on_tick: 3,
    printf: 5,
    longjmp: 1,
  });
  const chains = Object.keys(chainsOf(report));
  expect(chains).toContain('0x0000>main>dive>dive>dive>dive>longjmp');
  expect(chains.filter((chain) => /(dive|longjmp)>.*(main|printf)/.test(chain))).toEqual([]);
  expect(report.stacks).toHaveLength(1);
  const [{ weights, samples, endValue }] = JSON.parse(toSpeedscope(report)).profiles;
  expect([weights.reduce((a, b) => a + b), endValue]).toEqual([machine.cycles, machine.cycles]);
  expect(samples).toHaveLength(weights.length);
});

it('names functions by their addresses without symbols, and stays bounded in deep recursion', async () => {
  const { machine } = await bootAssembly(`${SET_UP} ld bc,3000; call down; jr .
    .org 0x100; down: dec bc; ld a,b; or c; ret z; call down; ret`);
  const profiler = startProfile(machine);
  machine.run({ seconds: 1 });
  const report = profiler.report();
  expect(report.functions[0]).toMatchObject({ name: '0x0100', calls: 3000 });
  expect(report.chains.length).toBeLessThan(200);
  expect([report.clocks, report.stacks[0].bytes]).toEqual([machine.cycles, 6000]);
});
