import type { Machine } from '../machine/machine';
import type { Violation } from '../chip/protection';
import { runAssembly, type Scenario, SET_UP } from './firmware';

/** Writes internal registers, in order. */
export const write = (values: Record<string, number>) =>
  Object.entries(values)
    .map(([name, value]) => `ld a,${value}; ioi ld (${name}),a\n`)
    .join('');

/** RAM at 0x8000 is physical 0x80000. The vector table is at 0x1000, and the CPU at priority 0. */
export const PROTECTED_SET_UP = `${SET_UP} ${write({ MMIDR: 0x80 })} ld sp,0xdf00; ld a,0x10; ld iir,a; ipset 0\n`;
export const TO_USER_MODE = `${write({ EDMR: 1 })} setusr\n`;

/** Each handler ends the run where it stands. */
const HANDLERS = `
  .org 0x1090; onWrite: jr .
  .org 0x1180; onSystem: jr .
  .org 0x11b0; onStack: jr .
`;

export function logViolations(machine: Machine) {
  const log: Violation[] = [];
  machine.on('violation', (violation) => log.push(violation));
  return log;
}

/** Runs the code on all three engines, up to `end` or a handler. */
export async function runProtected(code: string, { handlers = HANDLERS, ...scenario }: Options = {}) {
  const run = await runAssembly(`${PROTECTED_SET_UP} ${code}\n end: jr .\n ${handlers}`, {
    ...scenario,
    attach: (machine) => (scenario.attach?.(machine, {}), logViolations(machine)),
  });
  const word = (address: number) => Buffer.from(run.machine.memory.read(address, 2)).readUint16LE();
  return { ...run, violations: run.attached, word, returnAddress: word(run.registers.sp) };
}

interface Options extends Scenario<unknown> {
  handlers?: string;
}
