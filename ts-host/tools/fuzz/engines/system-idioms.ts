// Idioms that change what the engines have assumed: the code, the mapping, the priority and the mode.
import { PREFIXES } from '../../../../translator/instructions/definition';
import { bytesOf, pointerOf } from '../rows';
import type { Line, Target } from './case';
import { memoryRow, variant } from './data-idioms';
import { TWIN_XPC } from './world';
import type { Idiom, Writer } from './writer';

/** The bank of external I/O whose device notes the clock and the registers at each access. */
export const PROBE_BANK = 1;
const PROBE_ADDRESS = PROBE_BANK * 0x2000 + 0x100;
export const PROBE: Line = { bytes: bytesOf('IOE LD (mn),A', PROBE_ADDRESS) };

const probe: Idiom = (code) => void code.lines.push(PROBE);

/** Writes a constant to an internal register, through A. */
export const out = (code: Writer, label: string, value: number): Writer =>
  code.op('LD A,n', value).op('IOI LD (mn),A', { label });

const externalIo: Idiom = (code) => {
  const { dice } = code;
  const row = memoryRow(dice);
  const pair = pointerOf(row) ?? 'DE';
  if (pair !== 'mn') code.op(`LD ${pair},mn`, PROBE_ADDRESS);
  code.row(row, PROBE_ADDRESS, [...dice.some([PREFIXES.ALTD], 0.2), PREFIXES.IOE]);
};

const internalIo: Idiom = (code) => {
  const label = code.dice.pick(['TBCLR', 'TBCLR', 'TBCSR', 'TACSR', 'GCSR', 'STACKSEG', 'MMIDR', 'SASR']);
  code.op('IOI LD A,(mn)', { label });
  // Each brings an event closer.
  if (code.dice.chance(0.3)) code.op('IOI LD (mn),A', { label: code.dice.pick(['TBL1R', 'TAT1R', 'SADR']) });
};

/** Runs the idiom now and then, so that compiled code has time to come back in between. */
export function rarely(code: Writer, idiom: () => void): void {
  const { dice, world } = code;
  if (dice.chance(0.3)) return idiom();
  const [skip, counter] = [code.newLabel(), world.checksum + dice.int(6, 15)];
  code.op('LD HL,mn', counter).ops('INC (HL)', 'LD A,(HL)');
  code.op('AND n', dice.pick([1, 7, 0x1f, 0x7f])).op('JP NZ,mn', skip);
  idiom();
  code.place(skip);
}

function storeTo(code: Writer, target: Target): void {
  const { dice, world } = code;
  const mirrored = { ...target, plus: target.plus! + dice.pick([0, 0x80000]) };
  code.op('LD HL,(mn)', world.checksum).op('LD A,L');
  const routes = [
    () => code.op('LD (mn),A', target),
    () => code.op('LD (mn),HL', target),
    () => code.op('LD HL,mn', target).op(dice.pick(['INC (HL)', 'LD (HL),A', 'SET 0,(HL)'])),
    // The guard's first byte is not the one that is stored to.
    () =>
      code
        .op('LD IX,mn', { ...target, plus: target.plus! - 5 })
        .op('LD B,(IX+d)', 0)
        .op('INC (IX+d)', 5),
    () => code.op('LD DE,mn', target).op('LD HL,mn', world.checksum).op('LD BC,mn', 2).op('LDIR'),
    () =>
      code.op('LD A,n', { ...mirrored, part: 'bank' }).op('LDP (mn),HL', { ...mirrored, part: 'physical' }),
    () => {
      code.op('LD (mn),SP', world.checksum + 16).op('LD SP,mn', { ...target, plus: target.plus! + 2 });
      code.op('PUSH HL').op('LD SP,(mn)', world.checksum + 16);
    },
    () => {
      if (code.exit === 'LRET') return;
      code
        .ops('LD A,XPC', 'LD B,A')
        .op('LD A,n', { ...mirrored, part: 'xpc' })
        .op('LD XPC,A');
      code.op('LD (mn),HL', { ...mirrored, part: 'window' }).ops('LD A,B', 'LD XPC,A');
    },
  ];
  dice.pick(routes)();
}

/** Overwrites an operand: of an instruction anywhere, or of the very next one. */
const storeIntoCode: Idiom = (code) => {
  const { dice, program } = code;
  const isAhead = program.patchable.length === 0 || dice.chance(0.4);
  const { label } = isAhead ? code.newLabel() : { label: dice.pick(program.patchable) };
  rarely(code, () => storeTo(code, { label, plus: 1 }));
  if (!isAhead) return;
  code.place({ label });
  variant(code);
};

/** Data between two pieces of code. */
const storeBesideCode: Idiom = (code) => {
  const [data, after] = [code.newLabel(), code.newLabel()];
  storeTo(code, { ...data, plus: 0 });
  code.op('JR e', after).place(data);
  code.ops('NOP', 'NOP').place(after);
};

/** Changes an operand that may be in flash, by the chip's own command. Meanwhile the flash reads as its status. */
const programFlash: Idiom = (code) => {
  const { dice, program } = code;
  if (code.exit === 'LRET' || program.patchable.length === 0) return;
  const target = { label: dice.pick(program.patchable), plus: 1 };
  const unlock = [
    [0xf7, 0xe555, 0xaa],
    [0xf4, 0xeaaa, 0x55],
    [0xf7, 0xe555, 0xa0],
  ];
  rarely(code, () => {
    code.ops('LD A,XPC', 'LD C,A');
    for (const [xpc, address, value] of unlock)
      code.op('LD A,n', xpc).op('LD XPC,A').op('LD A,n', value).op('LD (mn),A', address);
    code
      .op('LD A,n', { ...target, part: 'xpc' })
      .op('LD XPC,A')
      .op('LD A,E')
      .op('LD (mn),A', { ...target, part: 'window' });
    const wait = code.ops('LD A,C', 'LD XPC,A').op('LD B,n', dice.int(1, 80)).place();
    code.op('DJNZ e', wait);
  });
};

const remap: Idiom = (code) => {
  const { dice, world } = code;
  const { name, value } = dice.pick(world.remaps);
  const write = (setting: number): Writer => out(code, name, setting);
  if (dice.chance(0.5)) rarely(code, () => write(value));
  else write(value);
  code.body(3, 0);
  variant(code);
  write(world.valueOf(name));
};

export const SEAM_ROUTINE = { label: 'seam' };

/** Runs a block whose two halves are joined, and then again with the second half mapped elsewhere. */
const crossSeam: Idiom = (code) => {
  const { world } = code;
  for (const value of [world.remaps[0].value, world.valueOf('STACKSEG')]) {
    out(code.op('CALL mn', SEAM_ROUTINE), 'STACKSEG', value);
  }
};

/** In far code this brings in the copy of the running routine; elsewhere, other data. */
const switchXpc: Idiom = (code) => {
  const { dice } = code;
  const flip = (): Writer => code.op('LD A,XPC').op('XOR n', TWIN_XPC).op('LD XPC,A');
  const window = 0xe000 + dice.pick([0, 0xfff, 0x1800, 0x1ffe]);
  if (code.exit === 'LRET' && dice.chance(0.5)) rarely(code, flip);
  else {
    code.op('LD DE,(mn)', window);
    flip().op('LD HL,(mn)', window).op('ADD HL,DE').body(2, 0);
    flip();
  }
  variant(code);
};

const farJump: Idiom = (code) => {
  const next = code.newLabel();
  if (code.exit === 'LRET') code.op('LJP x,mn', next).place(next);
};

const priority: Idiom = (code) => {
  const { dice } = code;
  const saves = dice.chance(0.3);
  if (saves) code.op('PUSH IP');
  code
    .op(`IPSET ${dice.int(0, 3)}`)
    .body(3, 0)
    .op(saves ? 'POP IP' : 'IPRES');
};

const vectorRegisters: Idiom = (code) => {
  const name = code.dice.pick(['IIR', 'EIR']);
  code.ops(`LD A,${name}`, `LD ${name},A`);
};

const userMode: Idiom = (code) => {
  if (!code.world.is3000A) return;
  const saves = code.dice.chance(0.3);
  if (saves) code.op('PUSH SU');
  code
    .op('SETUSR')
    .body(4, 0)
    .ops(...code.dice.some(['RDMODE', 'LD E,E'], 0.2), saves ? 'POP SU' : 'SURES');
};

/** A loop that only an event ends, or that looks like one and is not. */
const idle: Idiom = (code) => {
  const { dice, world } = code;
  rarely(code, () => {
    const head = code.place();
    code.ops(
      ...dice
        .some(['NOP', 'PUSH HL', 'LD C,B'], 0.2)
        .flatMap((op) => (op === 'PUSH HL' ? [op, 'POP HL'] : op)),
    );
    if (dice.chance(0.2)) code.op('LD HL,mn', world.checksum).ops('INC (HL)', 'XOR A');
    if (dice.chance(0.3)) out(code, 'WDTCR', 0x5a);
    if (dice.chance(0.1)) return void code.op('JR e', head);
    if (dice.chance(0.3)) code.op('LD A,(mn)', world.checksum);
    else code.op('IOI LD A,(mn)', { label: dice.pick(['TBCSR', 'TACSR', 'TBCMR', 'TBCLR', 'PEDR', 'SASR']) });
    code.op('AND n', dice.pick([1, 2, 0x40, 0xff])).op(dice.pick(['JR Z,e', 'JR Z,e', 'JR NZ,e']), head);
  });
};

/** Polls the top of Timer B's count, which changes with no event. */
const pollCounter: Idiom = (code) => {
  rarely(code, () => {
    out(code, 'TBCSR', 1);
    for (const jump of ['JR Z,e', 'JR NZ,e']) {
      const head = code.place();
      code.op('IOI LD A,(mn)', { label: 'TBCMR' }).op('AND n', 0x80).op(jump, head);
    }
  });
};

export const SYSTEM_IDIOMS = {
  ...{ probe, externalIo, internalIo, storeIntoCode, storeBesideCode, remap, crossSeam, switchXpc, farJump },
  ...{ programFlash, priority, vectorRegisters, userMode, idle, pollCounter },
};
