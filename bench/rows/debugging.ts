import { randomFillSync } from 'node:crypto';
import { findRom, type Rom } from '../../test-roms/catalog';
import { workloadImage } from '../../test-roms/workload';
import { Debugger } from '../../ts-host/tools/debug/debugger';
import { createEagerMachine } from '../../ts-host/test-rigs/eager-machine';
import { flatten } from '../../ts-host/firmware/formats/image';
import { type Machine, systemOf } from '../../ts-host/machine/machine';
import { DEFAULT_TUNING } from '../../ts-host/machine/run/engines';
import type { BenchContext } from '../context';
import { type Figure, ratio, type Row, summarise, type Table } from '../table';

const WORKLOADS = ['integer', 'bytecode', 'deep-calls'];
const ENDLESS = 2 ** 32 - 1;
const SLICE = { cycles: 50_000_000 };
const WARM_UP_SLICES = 20;
const INSTRUCTIONS_PER_BREAKPOINT = 8;

const boot = (rom: Rom): Promise<Machine> =>
  createEagerMachine({ firmware: workloadImage(rom, ENDLESS) }, DEFAULT_TUNING);

/** The milliseconds that each call took, over about that many seconds. A task may return time to leave out. */
function timeCalls(seconds: number, task: () => number | void): number[] {
  const end = performance.now() + 1000 * seconds;
  const times = [];
  for (let start; (start = performance.now()) < end;) {
    const untimed = task() ?? 0;
    times.push(performance.now() - start - untimed);
  }
  return times;
}

function mipsOf(machine: Machine, seconds: number, slice: () => void): number {
  const before = machine.stats.instructions;
  const milliseconds = timeCalls(seconds, slice).reduce((sum, time) => sum + time);
  return (machine.stats.instructions - before) / milliseconds / 1000;
}

/** Breakpoints are strewn over the whole image, and each that is hit is removed. The rest lie beside hot code. */
async function breakpointRow({ seconds, samples }: BenchContext, rom: Rom): Promise<Row> {
  console.error(`${rom.name} with breakpoints`);
  const [plain, debugged] = [await boot(rom), await boot(rom)];
  const debug = new Debugger(debugged);
  const end = flatten(workloadImage(rom, 1)).length;
  debug.disassemble(0, end).forEach(({ place }, index) => {
    if (index % INSTRUCTIONS_PER_BREAKPOINT === 0 && place.physical < end) debug.addBreakpoint(place.address);
  });
  const check = ({ reason }: { reason: string }): void => {
    if (reason !== 'limit') throw new Error(`${rom.name} stopped: ${reason}`);
  };
  const runPlain = (): void => check(plain.run(SLICE));
  const runDebugged = (): void => {
    let stop;
    while ((stop = debug.continue(SLICE)).id !== undefined) debug.remove(stop.id);
    check(stop);
  };
  for (let slice = 0; slice < WARM_UP_SLICES; slice++) for (const run of [runPlain, runDebugged]) run();
  const pairs = Array.from({ length: samples }, () => [
    mipsOf(plain, seconds, runPlain),
    mipsOf(debugged, seconds, runDebugged),
  ]);
  const [bare, withPoints] = [0, 1].map((column) => summarise(pairs.map((pair) => pair[column])));
  for (const machine of [plain, debugged]) machine.dispose();
  return {
    workload: rom.name,
    breakpoints: String(debug.points.length),
    plain: bare,
    'in the debugger': withPoints,
    'share kept': ratio(withPoints, bare),
  };
}

/** The machine runs a little between the snapshot and the restore, outside the time, so that there is work to undo. */
async function snapshotRow({ seconds, samples }: BenchContext, full: boolean): Promise<Row> {
  const rom = findRom('integer');
  const machine = await boot(rom);
  const chips = systemOf(machine).memory.chips.map(({ bytes }) => bytes);
  if (full) for (const bytes of chips) randomFillSync(bytes.subarray(bytes === chips[0] ? 0x8000 : 0));
  machine.run({ cycles: 1_000_000 });
  const buffers = chips.map((bytes) => bytes.slice());
  const microseconds = (task: () => number | void): Figure =>
    summarise(Array.from({ length: samples }, () => 1000 * summarise(timeCalls(seconds / 3, task)).value));
  const both = microseconds(() => {
    const snapshot = machine.snapshot();
    const start = performance.now();
    machine.run({ cycles: 2000 });
    const untimed = performance.now() - start;
    machine.restore(snapshot);
    return untimed;
  });
  const fresh = microseconds(() => chips.forEach((bytes, index) => (buffers[index] = bytes.slice())));
  const inPlace = microseconds(() => chips.forEach((bytes, index) => buffers[index].set(bytes)));
  return {
    memory: full ? 'random bytes' : 'a small program',
    'snapshot and restore': both,
    'new copy': fresh,
    'in new copies': ratio(both, fresh),
    'copy in place': inPlace,
    'in copies in place': ratio(both, inPlace),
  };
}

export async function measure(context: BenchContext): Promise<Table[]> {
  const [breakpoints, snapshots]: Row[][] = [[], []];
  for (const name of context.engines.includes('jit') ? WORKLOADS : [])
    if (context.wants('debugging', 'breakpoints', name))
      breakpoints.push(await breakpointRow(context, findRom(name)));
  if (context.wants('debugging', 'snapshots'))
    for (const full of [false, true]) snapshots.push(await snapshotRow(context, full));
  return [
    { title: 'Breakpoints set but not hit, with history kept, on jit (MIPS)', rows: breakpoints },
    {
      title: 'A snapshot and restore of a 1 MB board, against plain copies of its memory (median µs)',
      rows: snapshots,
    },
  ];
}
