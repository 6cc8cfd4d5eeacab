// What a board needs of the start-up code. The clock and the wait states are those that Dynamic C gives a module.
import type { BoardSpec, MemorySpec } from '../../boards/description';
import type { ChipRevision } from '../../chip/unit';
import { InputError } from '../../common/errors';

const KB = 1024;
const PAGE = 4 * KB;
/** The stack grows down from here. Above it is the window for far code. */
const RAM_END = 0xe000;
/** As in SDCC's own start-up code. */
const USUAL_RAM_START = 0xa000;
const USUAL_DATA_SEGMENT = 0x8000;
const RAM_QUADRANT = 0x80000;
const WANTED_STACK = 4 * KB;
const LEAST_STACK = 256;

const FASTEST_CPU_HZ = 55_500_000;
/** The modules' flash and battery-backed RAM keep up with 29.4912 MHz, and need a wait state above it. */
const FASTEST_WITHOUT_WAITS_HZ = 30_000_000;
const WAIT_STATE_BITS = new Map([
  [0, 0xc0],
  [1, 0x80],
  [2, 0x40],
  [4, 0x00],
]);
/** GCDR sets the low time of the doubled clock, which must suit the crystal. */
const DOUBLER_SETTINGS: readonly [upToHz: number, gcdr: number][] = [
  [7_372_800, 0x0f],
  [11_059_200, 0x0d],
  [16_588_800, 0x09],
  [20_275_200, 0x06],
  [FASTEST_CPU_HZ / 2, 0x03],
];
/** NAND flash needs a longer low time. */
const LEAST_GCDR_WITH_NAND = 0x06;
const SIXTEEN_BIT_IO_ADDRESSES = 0x80;

const BAUD_RATES = [115200, 57600, 38400, 19200, 9600, 4800, 2400, 1200];
const BAUD_TOLERANCE = 0.025;

export interface Target {
  readonly board: BoardSpec;
  readonly chip: ChipRevision;
  /** SDCC's name. Its `r2ka` code avoids LDIR, whose wait states the first Rabbit 3000 gets wrong. */
  readonly port: 'r2ka' | 'r3ka';
  readonly cpuHz: number;
  readonly gcdr: number;
  readonly waitStates: number;
  readonly baud: number;
  readonly program: MemorySpec;
  readonly ram: MemorySpec;
}

/** In place of what the board suggests. */
export interface TargetChoices {
  readonly chip?: ChipRevision;
  readonly baud?: number;
  readonly waitStates?: number;
}

const baudDivisor = (cpuHz: number, baud: number): number => Math.round(cpuHz / 32 / baud);

function chooseBaud(cpuHz: number, wanted: number | undefined): number {
  const baud = (wanted === undefined ? BAUD_RATES : [wanted]).find((rate) => {
    const divisor = baudDivisor(cpuHz, rate);
    return divisor <= 256 && Math.abs(cpuHz / 32 / divisor / rate - 1) <= BAUD_TOLERANCE;
  });
  if (baud !== undefined) return baud;
  const rate = wanted === undefined ? 'any usual baud rate: choose one with --baud' : `${wanted} baud`;
  throw new InputError(`a clock of ${cpuHz / 1e6} MHz cannot be divided down to ${rate}`);
}

function chooseMemories({ name, memories }: BoardSpec): Pick<Target, 'program' | 'ram'> {
  const onFirstSelect = memories.filter(({ select }) => select === 0);
  const program = onFirstSelect.find(({ strobes }) => strobes === 0);
  if (!program)
    throw new InputError(`the board ${name} has no memory on /CS0 and /OE0 to start a program from`);
  const rams = memories.filter(({ kind }) => kind === 'ram');
  const ram = rams.find(({ select }) => select === 1) ?? rams.find((each) => each !== program) ?? rams[0];
  if (!ram) throw new InputError(`the board ${name} has no RAM for a C program's variables and stack`);
  if (program.sizeKB < 64)
    throw new InputError(`the board ${name} has less than the 64 KB on /CS0 that a C program needs`);
  return { program, ram };
}

function doublerSetting(board: BoardSpec): number {
  const gcdr = DOUBLER_SETTINGS.find(([upToHz]) => board.crystalHz <= upToHz)?.[1];
  if (gcdr === undefined) return 0;
  return hasNand(board) ? Math.max(gcdr, LEAST_GCDR_WITH_NAND) : gcdr;
}

const NAND_BOARD_IDS = [
  0x1403, 0x1404, 0x1405, 0x1406, 0x1407, 0x170a, 0x170b, 0x170c, 0x170d, 0x170f, 0x2d00,
];
const hasNand = ({ boardId }: BoardSpec): boolean => NAND_BOARD_IDS.includes(boardId ?? 0);

export function targetOf(board: BoardSpec, choices: TargetChoices = {}): Target {
  const chip = choices.chip ?? board.chip;
  const gcdr = doublerSetting(board);
  const cpuHz = board.crystalHz * (gcdr ? 2 : 1);
  // The generic board is no real module, so its memory is as fast as can be.
  const needsWait = cpuHz > FASTEST_WITHOUT_WAITS_HZ && board.name !== 'generic';
  const { waitStates = Number(needsWait) } = choices;
  if (!WAIT_STATE_BITS.has(waitStates))
    throw new InputError(`a memory has 0, 1, 2 or 4 wait states, not ${waitStates}`);
  const port = chip === '3000a' ? 'r3ka' : 'r2ka';
  return {
    board,
    chip,
    port,
    cpuHz,
    gcdr,
    waitStates,
    baud: chooseBaud(cpuHz, choices.baud),
    ...chooseMemories(board),
  };
}

/** What every C file of a build is compiled with. */
export function macrosOf({ cpuHz, baud, chip }: Target): string[] {
  return [`CPU_HZ=${cpuHz}L`, `STDIO_BAUD=${baud}L`, ...(chip === '3000a' ? ['RABBIT_3000A'] : [])];
}

/** In bytes. */
export interface ProgramSize {
  /** From address 0. */
  readonly code: number;
  readonly data: number;
}

/** The logical address at which code ends and RAM begins. It moves only for a program that needs it to. */
export function ramStartFor({ ram }: Target, { code, data }: ProgramSize = { code: 0, data: 0 }): number {
  const lowest = Math.max(Math.ceil(code / PAGE) * PAGE, RAM_END - ram.sizeKB * KB);
  const withWantedStack = Math.floor((RAM_END - WANTED_STACK - data) / PAGE) * PAGE;
  const start = Math.max(lowest, Math.min(USUAL_RAM_START, withWantedStack));
  if (start + data + LEAST_STACK <= RAM_END) return start;
  const bytes = (count: number): string => count.toLocaleString('en-US');
  const room = `${RAM_END / KB} KB for both and the stack, of which at most ${Math.min(ram.sizeKB, RAM_END / KB)} KB are RAM`;
  throw new InputError(
    `the program is too large: it has ${bytes(code)} bytes of code and ${bytes(data)} of variables, and there are ${room}`,
  );
}

/** The text of board.inc, for crt0.s. */
export function startUpValues(target: Target, ramStart: number): string {
  const { board, program, ram } = target;
  // All banks wait alike, since a read-modify-write of slower memory than the code's loses wait states.
  const bank = ({ select, strobes }: MemorySpec): number =>
    WAIT_STATE_BITS.get(target.waitStates)! | (strobes << 2) | select;
  const secondFlash = board.memories.find((each) => each.kind === 'flash' && each !== program);
  const values = {
    MB0CR: bank(program),
    MB1CR: bank(program.sizeKB <= 256 && secondFlash ? secondFlash : program),
    RAM_BANK: bank(ram),
    GCDR: target.gcdr,
    MMIDR: target.chip === '3000a' ? SIXTEEN_BIT_IO_ADDRESSES : 0,
    SEGSIZE: ((ramStart / PAGE) << 4) | (Math.min(ramStart, USUAL_DATA_SEGMENT) / PAGE),
    STACKSEG: ram === program ? 0 : (RAM_QUADRANT - ramStart) / PAGE,
    TAT4R: baudDivisor(target.cpuHz, target.baud) - 1,
  };
  return Object.entries(values)
    .map(([name, value]) => `BOARD_${name} = 0x${value.toString(16)}\n`)
    .join('');
}
