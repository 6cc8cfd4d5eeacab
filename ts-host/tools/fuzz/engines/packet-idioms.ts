// Idioms that move bytes through an Ethernet controller's data port, which the fast engines do in bursts.
import { witness } from './data-idioms';
import type { Idiom, Writer } from './writer';

/** In the banks that a world with Ethernet sets up. */
const [NE2000, LAN91C113] = [0x4000, 0x6000];

export const CONTROLLERS = [
  { type: 'rtl8019as', name: 'ne2000', address: NE2000 },
  { type: 'lan91c113', name: 'smsc', address: LAN91C113 },
] as const;

function set(code: Writer, base: number, registers: [offset: number, value: number][]): void {
  for (const [offset, value] of registers) code.op('LD A,n', value & 0xff).op('IOE LD (mn),A', base + offset);
}

/** Each aims a controller near an edge of its packet RAM, and returns its data port. */
const AIMS = [
  (code: Writer, write: boolean, length: number): number => {
    const { dice } = code;
    const address = dice.pick([0x4000, 0x4200, 0x5000, 0x6000]) - dice.int(-4, length);
    const count = dice.pick([length, length, dice.int(0, length)]);
    // prettier-ignore
    set(code, NE2000, [
      [0, 0x22], [1, 0x40], [2, dice.pick([0x42, 0x60])], [7, 0xff],
      [8, address], [9, address >> 8], [10, count], [11, count >> 8], [0, write ? 0x12 : 0x0a],
    ]);
    return NE2000 + 0x10;
  },
  (code: Writer, _: boolean, length: number): number => {
    const pointer = (-code.dice.int(-4, length) & 0x7ff) | code.dice.pick([0x4000, 0x4000, 0]);
    // prettier-ignore
    set(code, LAN91C113, [[14, 2], [6, pointer], [7, pointer >> 8]]);
    return LAN91C113 + 8;
  },
];

export const packet: Idiom = (code) => {
  const { dice, world } = code;
  const [write, length] = [dice.chance(0.5), dice.scale(3, 700)];
  const port = dice.pick(AIMS)(code, write, length);
  if (world.is3000A && dice.chance(0.5)) {
    const [source, destination] = write ? [world.dataAddress(), port] : [port, world.dataAddress()];
    code.op('LD HL,mn', source).op('LD DE,mn', destination);
    code.op('LD BC,mn', write ? length : Math.min(length, 40));
    code.op(
      `IOE ${dice.pick(write ? ['LDISR', 'LDISR', 'LDDSR', 'LDIR'] : ['LSIDR', 'LSIDR', 'LSDDR', 'LSIR'])}`,
    );
  } else {
    const head = code.op('LD B,n', Math.min(length, 0xff)).place();
    code.ops('LD A,C', 'ADD A,B').op(write ? 'IOE LD (mn),A' : 'IOE LD A,(mn)', port);
    code.ops('ADD A,C', 'LD C,A').op('DJNZ e', head);
  }
  witness(code.op('IOE LD A,(mn)', NE2000 + 7).op('LD E,A'));
};
