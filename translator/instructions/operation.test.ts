import { describe, expect, it } from 'vitest';
import { createEagerMachine } from '../../ts-host/test-rigs/eager-machine';
import { systemOf } from '../../ts-host/machine/machine';
import { ENGINE_NAMES } from '../../ts-host/machine/run/engines';
import { runModel } from '../../ts-host/test-rigs/cpu-model';
import { CHART } from '../../ts-host/test-rigs/opcode-chart';

const PREFIX_BYTES = { ALTD: 0x76, IOI: 0xd3, IOE: 0xdb };
/** ED ED is undefined, so flash that is full of it ends the run wherever an instruction leads. */
const END = 0xed;
const SLOT = 16;
const RAM = 0x80000;
/** Code comes from flash and data goes to RAM, but for the XPC window, where all four quadrants show. */
const MMU = { 0x10: 0x22, 0x13: 0xee, 0x14: 0x88, 0x15: 0x08, 0x16: 0x45, 0x17: 0xc5 };
const WAITS = [1, 4, 2, 0];
const EXTERNAL_WAITS = 15;
const EDGES = [0x00, 0x00, 0x01, 0x0f, 0x10, 0x7f, 0x80, 0xff, 0xff];

const WORDS = ['AF', 'BC', 'DE', 'HL', "AF'", "BC'", "DE'", "HL'", 'IX', 'IY', 'SP', 'PC'];
const NAMES = [...WORDS, 'XPC', 'IP', 'IIR', 'EIR', 'SU'];
const KEYS = NAMES.map((name) =>
  name[2] === "'" ? `alt${name[0]}${name[1].toLowerCase()}` : name.toLowerCase(),
);

let seed = 1;
const randomByte = () => (seed = (Math.imul(seed, 1664525) + 1013904223) | 0) >>> 24;
const edgyByte = () => (randomByte() < 128 ? EDGES[randomByte() % EDGES.length] : randomByte());
const deviceByte = (offset) => (offset * 37 + 5) & 0xff;

/** Every opcode in a slot of its own, with each jump aimed at END bytes. */
function layOut(memory, prefixes) {
  return CHART.map((row, index) => {
    const [n, m, d, x] = [edgyByte(), edgyByte(), edgyByte(), edgyByte()];
    const isJump = /JP|CALL/.test(row.mnemonic);
    const operands = { n, m: isJump ? 0x80 | (m & 0x3f) : m, d, x, e: (randomByte() & 0xf0) | 6 };
    const bytes = [
      ...prefixes.map((name) => PREFIX_BYTES[name]),
      ...row.encoding.map((b) => operands[b] ?? b),
    ];
    const address = 0x100 + index * SLOT;
    memory.set(bytes, address);
    return { row, operands, prefixes, address, length: bytes.length };
  });
}

function predict(memory, instruction) {
  const before = {};
  for (const name of NAMES) before[name] = WORDS.includes(name) ? edgyByte() * 256 + edgyByte() : edgyByte();
  before.PC = instruction.address;
  if (/^(L[DS]\w+R|UM.)$/.test(instruction.row.mnemonic)) before.BC = 1 + (randomByte() & 3);

  const [after, written, io] = [{ ...before }, new Map(), []];
  let waits = instruction.length * WAITS[0];
  const inWindow = (address, xpc) => (address >= 0xe000 ? (address + xpc * 0x1000) % 0x100000 : undefined);
  const byteAt = (physical) => written.get(physical) ?? memory[physical];
  const cycle = (space, address, value) => {
    if (space.startsWith('IO')) {
      const external = space === 'IOE';
      const data = value ?? (external ? deviceByte(address) : 0xff);
      if (external) waits += EXTERNAL_WAITS;
      io.push({ external, address: external ? address : address & 0xff, write: value >= 0, value: data });
      return data;
    }
    const physical = space === 'physical' ? address : (inWindow(address, before.XPC) ?? RAM + address);
    waits += WAITS[physical >> 18];
    if (value >= 0 && physical >= RAM) written.set(physical, value);
    return byteAt(physical);
  };
  const clocks = runModel(after, { read: cycle, write: cycle }, instruction) + waits;

  const next = [after.PC, (after.PC + 1) & 0xffff].map((pc) => byteAt(inWindow(pc, after.XPC) ?? pc));
  if (next.some((byte) => byte !== END)) return predict(memory, instruction);
  for (const [physical, value] of written) memory[physical] = value;
  return { before, outcome: { registers: after, clocks, io, written: [...written] } };
}

async function createBench(engine, memory) {
  const machine = await createEagerMachine({ engine, watchdog: false }, { hotAfter: 2 });
  const system = systemOf(machine);
  const [flash, ram] = system.memory.chips;
  system.memory.load(flash, 0, memory.subarray(0, RAM));
  system.memory.load(ram, 0, memory.subarray(RAM));
  for (const [address, value] of Object.entries(MMU)) system.context.io.write(Number(address), value);
  for (let bank = 0; bank < 8; bank++) machine.attachIo(bank, { read: deviceByte });
  system.runner.skipsIdleLoops = false;
  // Random addresses must not reach the real registers.
  const io = [];
  system.io.watch({ permits: (external) => external, accessed: (access) => io.push(access) });

  const { registers } = machine;
  const run = (before, written) => {
    NAMES.forEach((name, i) => (registers[KEYS[i]] = before[name]));
    const start = machine.cycles;
    const clocks = machine.run({ cycles: 2000 }).cycles - start;
    return {
      registers: Object.fromEntries(NAMES.map((name, i) => [name, registers[KEYS[i]]])),
      clocks,
      io: io.splice(0),
      written: written.map(([physical]) => [physical, ram.bytes[physical - RAM]]),
    };
  };
  return { machine, ram, run };
}

describe('every instruction gives the results, flags, accesses and clocks of a plain model', () => {
  // A block is compiled after two rounds. An I/O access never is.
  it.each([
    { prefixes: [], rounds: 7 },
    { prefixes: ['ALTD'], rounds: 4 },
    { prefixes: ['IOI'], rounds: 1 },
    { prefixes: ['IOE', 'ALTD'], rounds: 1 },
    { prefixes: ['IOI', 'IOE'], rounds: 1 },
  ])('after $prefixes', async ({ prefixes, rounds }) => {
    seed = rounds + prefixes.length;
    const memory = new Uint8Array(2 * RAM).fill(END);
    for (let at = RAM; at < memory.length; at++) memory[at] = edgyByte();
    const instructions = layOut(memory, prefixes);
    const benches = await Promise.all(ENGINE_NAMES.map((engine) => createBench(engine, memory)));

    for (let round = 0; round < rounds; round++) {
      for (const instruction of instructions) {
        const { before, outcome } = predict(memory, instruction);
        const expected = JSON.stringify(outcome);
        for (const { machine, run } of benches) {
          const seen = run(before, outcome.written);
          if (JSON.stringify(seen) === expected) continue;
          const input = JSON.stringify({ ...instruction.operands, ...before });
          expect(seen, `${instruction.row.mnemonic} on ${machine.engine} from ${input}`).toEqual(outcome);
        }
      }
    }

    for (const { machine, ram } of benches) {
      expect(Buffer.compare(ram.bytes, memory.subarray(RAM))).toBe(0);
      const { instructions: count, instructionsByEngine } = machine.stats;
      expect(count).toBe(rounds * CHART.length);
      if (rounds > 2) expect(instructionsByEngine[machine.engine]).toBeGreaterThan(CHART.length / 4);
    }
  });
});
