// Jumps, calls, the interrupt priority and the System/User mode.
import { CARRY, LOGICAL_OVERFLOW, SIGN_ZERO, SIGNAL_IDET, SIGNAL_RST38 } from '../../as-core/layout';
import { add, addWord, and, isZero, joinBytes, lowByte, or, shl, shr, type Value } from '../values';
import { define, ED, type Extras, type Instruction, PRIVILEGED } from './definition';
import { logicalOverflowOf, signOf, zeroOf } from './flags';
import { WORD_ACCUMULATORS } from './operands';
import type { Operation } from './operation';

const FLAG_TESTS: [clear: string, set: string, (cpu: Operation) => Value][] = [
  ['NZ', 'Z', (cpu) => zeroOf(cpu.effects.get(SIGN_ZERO))],
  ['NC', 'C', (cpu) => cpu.carry],
  ['LZ', 'LO', (cpu) => logicalOverflowOf(cpu.effects.get(LOGICAL_OVERFLOW))],
  ['P', 'M', (cpu) => signOf(cpu.effects.get(SIGN_ZERO))],
];

/** In the order of their three-bit codes. */
const CONDITIONS = FLAG_TESTS.flatMap(([clear, set, test]) => [
  { name: clear, condition: (cpu: Operation) => isZero(test(cpu)) },
  { name: set, condition: test },
]);

const JUMP: Extras = { flow: 'jump' };
const CALL: Extras = { flow: 'call' };
const RETURN: Extras = { flow: 'return' };
const MODE: Extras = { privileged: true, only3000A: true };

const jumpAbsolute = (cpu: Operation): void => cpu.set('PC', cpu.word);
const jumpRelative = (cpu: Operation): void => cpu.set('PC', addWord(cpu.next, cpu.displacement));
const returnFromCall = (cpu: Operation): void => cpu.set('PC', cpu.pop());

function jumpFar(cpu: Operation): void {
  cpu.set('XPC', cpu.byte(2));
  jumpAbsolute(cpu);
}

// IP and SU are each a stack of four two-bit entries.
function pushEntry(cpu: Operation, name: 'IP' | 'SU', entry: number): void {
  cpu.set(name, or(lowByte(shl(cpu.get(name), 2)), entry));
}

function popEntry(cpu: Operation, name: 'IP' | 'SU'): void {
  cpu.set(name, or(shr(cpu.get(name), 2), lowByte(shl(cpu.get(name), 6))));
}

function callVector(cpu: Operation, offset: number): void {
  cpu.push(cpu.next);
  cpu.set('PC', joinBytes(cpu.get('IIR'), offset));
  pushEntry(cpu, 'SU', 0);
}

function jumps(): Instruction[] {
  return [
    define('JP mn', [0xc3, 'n', 'm'], 7, jumpAbsolute, JUMP),
    define('JR e', [0x18, 'e'], 5, jumpRelative, JUMP),
    define('LJP x,mn', [0xc7, 'n', 'm', 'x'], 10, jumpFar, JUMP),
    ...WORD_ACCUMULATORS.map(({ name, page, extra }) =>
      define(`JP (${name})`, [...page, 0xe9], 4 + extra, (cpu) => cpu.set('PC', cpu.get(name)), JUMP),
    ),
    ...CONDITIONS.map(({ name, condition }, code) =>
      define(`JP ${name},mn`, [0xc2 | (code << 3), 'n', 'm'], 7, jumpAbsolute, { ...JUMP, condition }),
    ),
    ...CONDITIONS.slice(0, 4).map(({ name, condition }, code) =>
      define(`JR ${name},e`, [0x20 | (code << 3), 'e'], 5, jumpRelative, { ...JUMP, condition }),
    ),
    define('DJNZ e', [0x10, 'e'], 5, jumpRelative, {
      ...JUMP,
      condition: (cpu) => {
        const count = lowByte(add(cpu.get('B'), -1));
        cpu.setResult('B', count);
        return count;
      },
    }),
  ];
}

function callsAndReturns(): Instruction[] {
  const call = (cpu: Operation): void => {
    cpu.push(cpu.next);
    jumpAbsolute(cpu);
  };
  const callFar = (cpu: Operation): void => {
    cpu.push(cpu.get('XPC'), 1);
    cpu.push(cpu.next);
    jumpFar(cpu);
  };
  const returnFar = (cpu: Operation): void => {
    returnFromCall(cpu);
    cpu.set('XPC', cpu.pop(1));
  };
  const returnFromInterrupt = (cpu: Operation): void => {
    cpu.set('IP', cpu.pop(1));
    returnFromCall(cpu);
  };
  const restart = (cpu: Operation, vector: number): void => {
    // 0xff is also what erased flash and an open bus hold.
    if (vector === 0x38) cpu.effects.signal(SIGNAL_RST38);
    callVector(cpu, 2 * vector);
  };
  return [
    define('CALL mn', [0xcd, 'n', 'm'], 12, call, CALL),
    define('LCALL x,mn', [0xcf, 'n', 'm', 'x'], 19, callFar, CALL),
    ...[0x10, 0x18, 0x20, 0x28, 0x38].map((vector) =>
      define(`RST 0x${vector.toString(16)}`, [0xc7 | vector], 10, (cpu) => restart(cpu, vector), {
        ...CALL,
        vector: 2 * vector,
      }),
    ),
    define('SYSCALL', [ED, 0x75], 10, (cpu) => callVector(cpu, 0x60), {
      ...CALL,
      vector: 0x60,
      only3000A: true,
    }),
    define('RET', [0xc9], 8, returnFromCall, RETURN),
    ...CONDITIONS.map(({ name, condition }, code) =>
      define(`RET ${name}`, [0xc0 | (code << 3)], 8, returnFromCall, {
        ...RETURN,
        condition,
        clocksIfSkipped: 2,
      }),
    ),
    define('LRET', [ED, 0x45], 13, returnFar, RETURN),
    define('RETI', [ED, 0x4d], 12, returnFromInterrupt, { ...RETURN, ...PRIVILEGED }),
  ];
}

function priorityAndMode(): Instruction[] {
  return [
    ...[0x46, 0x56, 0x4e, 0x5e].map((opcode, priority) =>
      define(`IPSET ${priority}`, [ED, opcode], 4, (cpu) => pushEntry(cpu, 'IP', priority), PRIVILEGED),
    ),
    define('IPRES', [ED, 0x5d], 4, (cpu) => popEntry(cpu, 'IP'), PRIVILEGED),
    define('PUSH IP', [ED, 0x76], 9, (cpu) => cpu.push(cpu.get('IP'), 1)),
    define('POP IP', [ED, 0x7e], 7, (cpu) => cpu.set('IP', cpu.pop(1)), PRIVILEGED),
    define('SETUSR', [ED, 0x6f], 4, (cpu) => pushEntry(cpu, 'SU', 1), MODE),
    define('SURES', [ED, 0x7d], 4, (cpu) => popEntry(cpu, 'SU'), MODE),
    define('PUSH SU', [ED, 0x66], 9, (cpu) => cpu.push(cpu.get('SU'), 1), MODE),
    define('POP SU', [ED, 0x6e], 7, (cpu) => cpu.set('SU', cpu.pop(1)), MODE),
    define('RDMODE', [ED, 0x7f], 4, (cpu) => cpu.effects.set(CARRY, and(cpu.get('SU'), 1)), MODE),
    // Without ALTD this is also the 3000A's IDET.
    define('LD E,E', [0x5b], 2, (cpu) => {
      if (cpu.prefixes.altd) cpu.setResult('E', cpu.get('E'));
      else cpu.effects.signal(SIGNAL_IDET);
    }),
  ];
}

export const CONTROL = [...jumps(), ...callsAndReturns(), ...priorityAndMode()];
