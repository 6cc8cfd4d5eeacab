// Idioms that branch, loop, call and return.
import { PAIRS, point } from './data-idioms';
import type { Target } from './case';
import type { Idiom, Writer } from './writer';

const CONDITIONS = ['NZ', 'Z', 'NC', 'C', 'LZ', 'LO', 'P', 'M'];
export const RESTARTS = ['RST 0x10', 'RST 0x18', 'RST 0x20', 'RST 0x28'];

/** The linker makes a relative jump that cannot reach fall through. */
function jumpIf(code: Writer, target: Target): void {
  const { dice } = code;
  if (dice.chance(0.4)) code.op(`JR ${dice.pick(CONDITIONS.slice(0, 4))},e`, target);
  else code.op(`JP ${dice.pick(CONDITIONS)},mn`, target);
}

const branch: Idiom = (code) => {
  const [otherwise, end] = [code.newLabel(), code.newLabel()];
  jumpIf(code, otherwise);
  code.body(3);
  const hasElse = code.dice.chance(0.5);
  if (hasElse) code.op(code.dice.pick(['JR e', 'JP mn']), end);
  code.place(otherwise);
  if (hasElse) code.body(3).place(end);
};

const loop: Idiom = (code) => {
  const { dice } = code;
  const middle = code.newLabel();
  code.op('LD B,n', dice.scale(1, 12));
  // A second way in makes a loop that Wasm cannot express.
  if (dice.chance(0.1)) jumpIf(code, middle);
  const head = code.place();
  code.op('PUSH BC').body(4, 0).op('POP BC').place(middle);
  if (dice.chance(0.6)) code.op('DJNZ e', head);
  else code.op('DEC B').op('JP NZ,mn', head);
};

/** A tight loop whose pointer, or SP itself, walks over an edge. */
const walk: Idiom = (code) => {
  const { dice } = code;
  const passes = dice.int(2, 24);
  const repeat = (...steps: string[]): void => {
    const head = code.op('LD B,n', passes).place();
    code.ops(...steps).op('DJNZ e', head);
  };
  if (dice.chance(0.3)) {
    repeat(`PUSH ${dice.pick(PAIRS)}`, 'INC HL');
    return repeat('POP DE', 'ADD HL,DE');
  }
  point(code, 'IX');
  const access = dice.pick(['ADC A,(IX+d)', 'LD (IX+d),A', 'INC (IX+d)', 'LD (IX+d),HL', 'LD HL,(IX+d)']);
  const shuffle = dice.some(
    ['EX DE,HL', "EX AF,AF'", 'ADD HL,DE', 'LD C,A', 'INC IY', 'RLA', "EX DE',HL"],
    0.3,
  );
  repeat(access, ...shuffle, dice.pick(['INC IX', 'DEC IX']));
};

const call: Idiom = (code) => {
  const { dice, program } = code;
  if (program.callees.length === 0) return;
  const { label, far } = dice.pick(program.callees);
  code.op(far ? 'LCALL x,mn' : 'CALL mn', { label });
};

const restart: Idiom = (code) => {
  if (code.exit === null) code.op(code.dice.pick([...RESTARTS, ...(code.world.is3000A ? ['SYSCALL'] : [])]));
};

const earlyReturn: Idiom = (code) => {
  if (code.exit === 'RET' && code.isOutermost) code.op(`RET ${code.dice.pick(CONDITIONS)}`);
};

/** Goes one of two ways, through a register or a pushed address. */
const computedJump: Idiom = (code) => {
  const { dice } = code;
  const [first, second, chosen] = [code.newLabel(), code.newLabel(), code.newLabel()];
  const pair = dice.pick(['HL', 'IX', 'IY']);
  jumpIf(code.op(`LD ${pair},mn`, first), chosen);
  code.op(`LD ${pair},mn`, second).place(chosen);
  const ways = [[`JP (${pair})`], [`PUSH ${pair}`, 'RET'], [`PUSH ${pair}`, 'PUSH IP', 'RETI']];
  code.ops(...dice.pick(ways)).place(first);
  code.body(2).place(second);
};

/** A callee that, some of the time, returns past the instruction after its call. */
const tamperedReturn: Idiom = (code) => {
  const { dice } = code;
  const [callee, untouched, end] = [code.newLabel(), code.newLabel(), code.newLabel()];
  code.op('CALL mn', callee).op('INC IY').op('JP mn', end).place(callee);
  code
    .body(2, 0)
    .op('LD A,(mn)', code.world.checksum)
    .op('AND n', dice.pick([0, 1, 0x10]))
    .op('JP NZ,mn', untouched);
  const ways = [
    ['POP HL', 'INC HL', 'INC HL', 'PUSH HL'],
    ['EX (SP),IX', 'INC IX', 'INC IX', 'EX (SP),IX'],
    ['LD HL,(SP+n)', 'INC HL', 'INC HL', 'LD (SP+n),HL'],
    ['LD HL,mn', 'ADD HL,SP', 'INC (HL)', 'INC (HL)'],
  ];
  code.ops(...dice.pick(ways)).place(untouched);
  code.op('RET').place(end);
};

const switchStack: Idiom = (code) => {
  const { dice, world } = code;
  if (!code.isOutermost || code.exit !== null) return;
  const saved = world.checksum + 4;
  const pair = dice.pick(['HL', 'IX', 'IY']);
  code.op('LD (mn),SP', saved);
  point(code, pair);
  code.op(`LD SP,${pair}`).body(3, 0).op('LD SP,(mn)', saved);
};

export const FLOW_IDIOMS = {
  branch,
  loop,
  walk,
  call,
  restart,
  earlyReturn,
  computedJump,
  tamperedReturn,
  switchStack,
};
