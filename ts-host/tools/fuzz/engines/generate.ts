import { ARENA } from '../../../../as-core/layout';
import type { Dice } from '../dice';
import { bytesOf } from '../rows';
import { ACTION_NAMES, DONORS, type EnginesCase, MEMORY_KB, type Routine, START_REGISTERS } from './case';
import { DATA_IDIOMS, variant, witness } from './data-idioms';
import { FLOW_IDIOMS } from './flow-idioms';
import { packet } from './packet-idioms';
import { awaitFlash, spi } from './storage-idioms';
import { PROBE, SEAM_ROUTINE, SYSTEM_IDIOMS } from './system-idioms';
import { World } from './world';
import { type Idiom, type Program, Writer } from './writer';

const IDIOMS = { ...DATA_IDIOMS, ...FLOW_IDIOMS, ...SYSTEM_IDIOMS, packet, spi, awaitFlash };

/** The share of programs that use an idiom. Leaving most out lets the rest meet more often, and run longer. */
const USUAL_SHARE = 0.2;
const SHARES: Partial<Record<keyof typeof IDIOMS, number>> = {
  ...{
    arithmetic: 0.9,
    folding: 0.5,
    memory: 0.6,
    frame: 0.5,
    witness: 1,
    branch: 0.7,
    loop: 0.5,
    call: 0.7,
  },
  ...{
    blockMove: 0.3,
    straddle: 0.3,
    tamperedReturn: 0.3,
    remap: 0.3,
    priority: 0.3,
    wild: 0.06,
    idle: 0.08,
    pollCounter: 0.08,
    externalIo: 0.1,
    internalIo: 0.12,
    physical: 0.1,
  },
};

function chooseIdioms(dice: Dice, world: World): Idiom[] {
  const shares = {
    ...SHARES,
    userMode: world.hasUserMode ? 1 : 0.03,
    crossSeam: world.seam === null ? 0 : 1,
    packet: world.hasEthernet ? 1 : 0,
    spi: world.hasSpi ? 1 : 0,
    awaitFlash: world.waitsForFlash ? 1 : 0,
    programFlash: world.rootIsFlash && !world.waitsForFlash ? 0.4 : 0,
  };
  return (Object.keys(IDIOMS) as (keyof typeof IDIOMS)[]).flatMap((name) => {
    const share = shares[name] ?? USUAL_SHARE;
    return dice.chance(share) ? dice.list(share < 0.5 ? 1 : dice.int(1, 4), () => IDIOMS[name]) : [];
  });
}

function subroutine(program: Program): Routine {
  const { dice, world } = program;
  const far = dice.chance(0.35);
  const code = new Writer(program, dice.int(1, 8), far ? 'LRET' : 'RET');
  const { label } = code.place();
  variant(code.body(dice.int(1, 4)));
  code.op(code.exit!);
  program.callees.push({ label, far });
  return {
    ...(far ? world.farPlace(code.size) : { address: world.codeAddress(code.size) }),
    lines: code.lines,
  };
}

function seamRoutine(program: Program, seam: number): Routine {
  const code = new Writer(program, 0, 'RET');
  code.place(SEAM_ROUTINE);
  variant(code);
  const address = seam - code.size + program.dice.int(0, 2);
  variant(code);
  witness(code);
  return { address, lines: code.op('RET').lines };
}

function mainLoop(program: Program): Routine {
  const { dice, world } = program;
  const code = new Writer(program, dice.scale(3, 30), null);
  code.place({ label: 'start' });
  code.op('LD SP,mn', world.stackTop);
  const head = dice.chance(0.5) ? code.place() : { label: 'start' };
  witness(code.body(30));
  if (dice.chance(0.15)) code.lines.push(PROBE);
  code.op('JP mn', head);
  // Code right above the stack narrows the window that compiled code pushes into.
  const address = dice.chance(0.08)
    ? (world.stackTop + dice.int(0, 8)) & 0xffff
    : world.codeAddress(code.size);
  return { address, lines: code.lines };
}

/** Offsets from IIR: the restarts and SYSCALL, and then the interrupts. */
const CALL_VECTORS = [0x20, 0x30, 0x40, 0x50, 0x60];
const INTERRUPT_VECTORS = [0x00, 0xb0, 0xd0, 0x90, 0x180, 0x1b0];
const RST38_VECTOR = 0x70;
const EXTERNAL_TABLE = 0x200;

function handlers(program: Program): Routine[] {
  const { dice, world } = program;
  const code = new Writer(program, 1, 'RET');
  const interrupt = code.place();
  code.op('PUSH AF');
  if (world.timerInterrupts) for (const label of ['TBCSR', 'GCSR']) code.op('IOI LD A,(mn)', { label });
  if (world.hasSpi) code.op('IOI LD A,(mn)', { label: 'SBDR' }).op('IOI LD (mn),A', { label: 'SBSR' });
  witness(code);
  code.op('POP AF');
  const leave = dice.chance(0.5) ? ['IPRES', 'RET'] : ['IPRES', 'PUSH IP', 'RETI'];
  const restoreMode = world.hasUserMode ? ['SURES'] : [];
  const called = code.ops(...restoreMode, ...leave).place();
  variant(code);
  code.ops(...restoreMode, 'RET');

  const vector = (offset: number, to = interrupt): Routine => ({
    address: world.vectors + offset,
    lines: [{ bytes: bytesOf('JP mn'), to }],
  });
  return [
    { address: world.codeAddress(code.size), lines: code.lines },
    ...CALL_VECTORS.map((offset) => vector(offset, called)),
    ...[...INTERRUPT_VECTORS, EXTERNAL_TABLE, EXTERNAL_TABLE + 0x10].map((offset) => vector(offset)),
    vector(RST38_VECTOR, { label: 'start' }),
  ];
}

export function generateCase(dice: Dice): EnginesCase {
  const is3000A = dice.chance(0.85);
  const world = new World(dice, is3000A);
  const program = {
    dice,
    world,
    idioms: chooseIdioms(dice, world),
    callees: [],
    patchable: [],
    labelCount: 0,
  };
  const subroutines = dice.list(dice.int(0, 4), () => subroutine(program));
  const routines = [mainLoop(program), ...subroutines, ...handlers(program)];
  if (world.seam !== null) routines.push(seamRoutine(program, world.seam));
  const random = Object.fromEntries(START_REGISTERS.map((key) => [key, dice.word()]));
  const donor = dice.chance(0.3) ? dice.pick(DONORS) : undefined;
  return {
    // The first silicon must not run what was compiled from the 3000A's instructions.
    chip: is3000A && donor !== 'otherChip' ? '3000a' : '3000',
    flashKB: dice.pick(MEMORY_KB),
    ramKB: dice.pick(MEMORY_KB),
    ethernet: world.hasEthernet,
    spi: world.hasSpi,
    donor,
    tuning: {
      translateAfter: dice.pick([0, 0, 1, 3]),
      hotAfter: dice.pick([1, 3, 8, 8, 20, 20, 50]),
      warmUpInstructions: dice.pick([0, 500, 2000]),
      tailClocks: dice.pick([0, 0, 96]),
      ...(dice.chance(0.4) && { sketchFrom: 0 }),
      ...(dice.chance(0.15) && { clocksPerCheck: dice.pick([50, 800]) }),
      ...(dice.chance(0.06) && { arenaEnd: ARENA + dice.scale(1500, 6000) }),
    },
    seed: dice.seed(),
    clocks: dice.scale(200_000, 120_000_000),
    longestSlice: dice.scale(5000, 100_000),
    actions: ACTION_NAMES.filter((name) =>
      dice.chance(name === 'interrupt' || name === 'register' ? 0.7 : 0.2),
    ),
    settings: world.settings,
    remaps: world.remaps,
    registers: {
      ...(random as EnginesCase['registers']),
      sp: world.stackTop,
      xpc: world.xpc,
      ip: dice.chance(0.8) ? 0 : dice.byte(),
      iir: world.vectors >> 8,
      eir: (world.vectors + EXTERNAL_TABLE) >> 8,
    },
    routines,
  };
}
