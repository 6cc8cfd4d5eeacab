import {
  baseClocks,
  type Decoded,
  instructionOf,
  nextAddress,
  staticTarget,
} from '../../../../translator/decoder';
import { record } from '../../../../translator/instructions/traits';
import { hex } from '../../../common/hex';
import { type Machine, systemOf } from '../../../machine/machine';
import { writeRegisters } from '../registers';

const FETCH_WAITS = 1;
const STACK = 0x4000;
/** IBxCR's reset value. */
const EXTERNAL_IO_WAITS = 15;

/** Code in flash with one wait state and all data in RAM with none, so the clocks tell how many bytes were fetched. */
function separateCodeFromData(machine: Machine): void {
  writeRegisters(systemOf(machine), { MB0CR: 0x88, MB2CR: 0xc5, MMIDR: 0x2a });
}

function expectedClocks(decoded: Decoded, passes: number, skipped: boolean): number {
  const row = instructionOf(decoded);
  const { repeat, clocks, clocksIfSkipped = clocks } = row;
  let perPass = repeat ? repeat.access + repeat.rest : 0;
  for (const { space, width, write } of record(row, { altd: decoded.altd, io: decoded.io !== null })
    .accesses) {
    // The table counts 3 clocks for a write to memory. An I/O cycle has 2, whichever way it goes.
    if (space === 'io') perPass += width * ((decoded.io === 'IOE' ? EXTERNAL_IO_WAITS : 0) - Number(write));
  }
  const own = baseClocks(decoded) + FETCH_WAITS * decoded.length + (repeat ? passes : 1) * perPass;
  return skipped ? own - clocks + clocksIfSkipped : own;
}

/** Runs single instructions, and holds what the interpreter does against what the decoder said. */
export class Bench {
  constructor(private readonly machine: Machine) {
    separateCodeFromData(machine);
  }

  /** All flags are as `flag` says, so two calls take a condition both ways. */
  problem(decoded: Decoded, bytes: readonly number[], flag: boolean): string | null {
    const { machine } = this;
    const { memory, core } = systemOf(machine);
    const passes = flag ? 1 : 3;
    memory.load(memory.chips[0], decoded.address, Uint8Array.from(bytes));
    // A, for LDP, and XPC both point at the RAM.
    const start = { af: flag ? 0x08ff : 0x0800, bc: passes, sp: STACK, ip: 0xff, pc: decoded.address };
    Object.assign(machine.registers, start, machine.registers.xpc !== 0x80 && { xpc: 0x80 });
    const before = core.cycles;
    const { reason, message, cycles } = machine.run({ instructions: 1 });
    const problem =
      decoded.index < 0
        ? this.faultProblem(decoded, message)
        : reason !== 'limit'
          ? `the interpreter stops: ${message ?? reason}`
          : this.stepProblem(decoded, cycles - before, passes);
    if (decoded.io) {
      machine.reset();
      separateCodeFromData(machine);
    }
    return problem;
  }

  private faultProblem({ address }: Decoded, message = ''): string | null {
    const isClear = message.startsWith('Undefined opcode') && this.machine.registers.pc === address;
    return isClear ? null : 'it is undefined, but the interpreter does not stop in front of it and say so';
  }

  private stepProblem(decoded: Decoded, clocks: number, passes: number): string | null {
    const { pc, sp } = this.machine.registers;
    const { memory } = systemOf(this.machine);
    const { flow, condition } = instructionOf(decoded);
    const next = nextAddress(decoded);
    const skipped = condition !== undefined && pc === next && sp === STACK;
    const target = flow && !skipped ? (staticTarget(decoded) ?? pc) : next;
    if (pc !== target) return `the interpreter goes on at ${hex(pc, 4)}, not at ${hex(target, 4)}`;
    const pushed = memory.peek(sp, 'data') | (memory.peek((sp + 1) & 0xffff, 'data') << 8);
    if (flow === 'call' && pushed !== next)
      return `it will return to ${hex(pushed, 4)}, not to ${hex(next, 4)}`;
    const expected = expectedClocks(decoded, passes, skipped);
    return clocks === expected
      ? null
      : `the interpreter takes ${clocks} clocks, and the decoder says ${expected}`;
  }
}
