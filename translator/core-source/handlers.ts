// The interpreter's handlers: every instruction under every prefix, a bus cycle at a time.
import { BC, IP, PC, SU, XPC } from '../../as-core/layout';
import type { Instruction } from '../instructions/definition';
import type { Space, Width } from '../instructions/effects';
import { Operation, type Prefixes } from '../instructions/operation';
import { INSTRUCTIONS } from '../instructions/table';
import { record, traitsOf } from '../instructions/traits';
import { add, addWord, and, highByte, joinBytes, lowByte, or, type Value } from '../values';
import { LOCALS, SourceEffects } from './source-effects';

const BUS = { data: 'Data', stack: 'Stack', push: 'Stack', io: 'Io', physical: 'Physical' };

function secondByte(space: Space, address: Value): Value {
  return space === 'physical' ? or(and(address, 0xf0000), and(add(address, 1), 0xffff)) : addWord(address, 1);
}

class BusEffects extends SourceEffects {
  load(space: Space, address: Value, width: Width): Value {
    const read = (at: Value): Value => this.evaluate(`read${BUS[space]}(${this.text(at)})`, 0xff);
    const low = read(address);
    return width === 1 ? low : joinBytes(read(secondByte(space, address)), low);
  }

  store(space: Space, address: Value, width: Width, value: Value): void {
    const bytes: [Value, Value][] = [[address, lowByte(value)]];
    if (width === 2) bytes.push([secondByte(space, address), highByte(value)]);
    if (space === 'push') bytes.reverse();
    for (const [at, byte] of bytes) {
      const call = `write${BUS[space]}(${this.text(at)}, ${this.text(byte)});`;
      this.lines.push(call);
    }
  }

  signal(signal: number): void {
    this.lines.push(`signal(${signal});`);
  }

  protected assign(slot: number, text: string): string {
    if (slot === PC) return `target = ${text};`;
    if (slot === SU) return `setMode(${text});`;
    const then = slot === XPC ? ' refreshXpcWindow();' : slot === IP ? ' priorityChanged();' : '';
    return `store<i32>(${slot}, ${text});${then}`;
  }
}

function handlerBody(instruction: Instruction, prefixes: Prefixes): string {
  const effects = new BusEffects();
  const { lines } = effects;
  const cpu = new Operation(
    effects,
    prefixes,
    effects.input('operand', 0xffffff),
    effects.input('next', 0xffff),
  );
  const { condition, repeat, clocks, clocksIfSkipped = clocks } = instruction;
  const charge = (amount: number): string => (amount === 0 ? '' : `charge(${amount});`);

  const ioClocks = prefixes.io ? traitsOf(instruction).ioClocks : 0;
  lines.push(charge((repeat?.access ?? 0) - ioClocks));
  // A device's callback may change registers. As in compiled code, the instruction has read its own by then.
  if (ioClocks > 0)
    for (const slot of record(instruction, prefixes).inputs.keys()) effects.text(effects.get(slot));
  if (condition) {
    const holds = effects.text(condition(cpu));
    effects.commit();
    lines.push(`if (!${holds}) { ${charge(clocksIfSkipped - clocks)} break; }`);
  }
  instruction.operate(cpu);
  effects.commit();
  if (repeat) lines.push(`charge(load<i32>(${BC}) ? ${repeat.rest} : ${repeat.rest + repeat.last});`);
  return lines.join(' ');
}

const PARAMETERS = 'index: i32, operand: i32, next: i32';
const ARGUMENTS = 'index, operand, next';
/** Small functions compile quickly, and only those that run. A process waits at exit for one that is compiling. */
const GROUP_SHIFT = 5;
const VARIANTS = 4;

const prefixesOf = (variant: number): Prefixes => ({ altd: (variant & 1) !== 0, io: (variant & 2) !== 0 });

/** Adds the function for a group of instructions under some prefixes, if it needs one, and returns its name. */
function addGroup(group: number, variant: number, functions: Map<string, string>): string {
  // Where a prefix changes nothing, the function for one prefix fewer serves.
  const fewer = variant === 0 ? null : variant >= 2 ? variant - 2 : 0;
  const fallback = fewer === null ? null : addGroup(group, fewer, functions);
  const first = group << GROUP_SHIFT;
  const cases = INSTRUCTIONS.slice(first, first + (1 << GROUP_SHIFT)).flatMap((instruction, i) => {
    const body = handlerBody(instruction, prefixesOf(variant));
    const differs = fewer === null || body !== handlerBody(instruction, prefixesOf(fewer));
    return differs ? [`    case ${first + i}: { ${body} break; }`] : [];
  });
  if (cases.length === 0) return fallback!;
  const name = `execute${group}v${variant}`;
  functions.set(
    name,
    `
export function ${name}(${PARAMETERS}): i32 {
  let target = FALLS_THROUGH;
  ${LOCALS}
  switch (index) {
${cases.join('\n')}
    default: ${fallback ? `return ${fallback}(${ARGUMENTS});` : 'break;'}
  }
  return target;
}`,
  );
  return name;
}

export function handlersSource(): string {
  const functions = new Map<string, string>();
  const count = VARIANTS * Math.ceil(INSTRUCTIONS.length / (1 << GROUP_SHIFT));
  const names = Array.from({ length: count }, (_, i) =>
    addGroup(Math.floor(i / VARIANTS), i % VARIANTS, functions),
  );
  return `
import { readData, readIo, readPhysical, readStack, signal, writeData, writeIo, writePhysical, writeStack } from '../bus';
import { charge } from '../meter';
import { refreshXpcWindow } from '../mmu';
import { priorityChanged, setMode } from '../priority';

export const FALLS_THROUGH = -1;
${[...functions.values()].join('\n')}

/** Returns the target of a jump, or FALLS_THROUGH. */
export function execute(${PARAMETERS}, altd: bool, io: bool): i32 {
  switch ((index >> ${GROUP_SHIFT}) * ${VARIANTS} + <i32>io * 2 + <i32>altd) {
${names.map((name, i) => `    case ${i}: return ${name}(${ARGUMENTS});`).join('\n')}
  }
  return unreachable();
}
`;
}
