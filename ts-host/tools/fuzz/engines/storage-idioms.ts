// Idioms that wait for storage: on a clocked port, whose alarms may be quiet, and for a busy flash chip.
import type { Dice } from '../dice';
import { witness } from './data-idioms';
import { out, rarely } from './system-idioms';
import { CLOCKED_MASTER } from './world';
import type { Idiom, Writer } from './writer';

export const SPI_PARTS = [
  { type: 'at45', name: 'sflash', chip: 'at45db081', port: 'B', select: 'PD0' },
  { type: 'sd-card', name: 'card', port: 'B', select: 'PD1', sizeMB: 1 },
] as const;
/** As values of PDDR. */
const [SELECTS_FLASH, SELECTS_CARD, SELECTS_NONE] = [0x02, 0x01, 0x03];
const [START_TRANSMIT, START_RECEIVE] = [0x80, 0x40];

const mirrored = (byte: number): number =>
  parseInt([...byte.toString(2).padStart(8, '0')].reverse().join(''), 2);

/** Until those bits of SBSR are all clear, or one is set; but not for long, since a byte may have been lost. */
function poll(code: Writer, mask: number, done: 'Z' | 'NZ'): void {
  const after = code.newLabel();
  const head = code.op('LD D,n', 60).place();
  code.op('IOI LD A,(mn)', { label: 'SBSR' }).op('AND n', mask).op(`JR ${done},e`, after);
  code.op('DEC D').op('JR NZ,e', head).place(after);
}

function send(code: Writer, bytes: readonly number[]): void {
  for (const byte of bytes) {
    out(code, 'SBAR', mirrored(byte));
    poll(code, 0x0c, 'Z');
  }
}

/** Each moves one byte, and may leave it under way. */
const TRANSFERS: readonly ((code: Writer) => void)[] = [
  (code) => {
    out(code, 'SBCR', CLOCKED_MASTER | START_RECEIVE);
    poll(code, 0x80, 'NZ');
    code.op('IOI LD A,(mn)', { label: 'SBDR' });
  },
  (code) => poll(code.op('LD A,C').op('IOI LD (mn),A', { label: 'SBAR' }), code.dice.pick([0x0c, 0x08]), 'Z'),
  (code) => {
    code.op('IOI LD A,(mn)', { label: 'SBAR' }).op('LD E,A');
    poll(code, 0x80, 'NZ');
    code.op('LD A,E');
  },
  (code) => {
    code.op('LD A,C').op('IOI LD (mn),A', { label: 'SBDR' });
    out(code, 'SBCR', CLOCKED_MASTER | code.dice.pick([START_TRANSMIT, START_RECEIVE, 0xc0]));
    // It turns its interrupt on in the middle of the byte, or waits by the clock alone.
    if (code.dice.chance(0.4)) out(code, 'SBCR', CLOCKED_MASTER | code.dice.int(1, 3));
    const head = code.op('LD D,n', code.dice.int(1, 40)).place();
    code.op('DEC D').op('JR NZ,e', head);
  },
  (code) => {
    out(code, 'SBCR', CLOCKED_MASTER | START_RECEIVE | code.dice.int(1, 3));
    const head = code.op('LD D,n', code.dice.int(1, 40)).place();
    code.op('DEC D').op('JR NZ,e', head);
  },
];

const IDLE_BYTES = [0xff, 0xff];
const cardCommand = (index: number): number[] => [0x40 | index, 0, 0, 0, 0, 0x95, ...IDLE_BYTES];

function header(dice: Dice, isCard: boolean): number[] {
  if (!isCard) return dice.pick([[0xd7], [0x84, 0, 0, 0], [0xd4, 0, 0, 0, 0], [0x83, 0, 0, 0], [0x9f]]);
  return dice.pick([
    cardCommand(0),
    cardCommand(1),
    cardCommand(17),
    cardCommand(18),
    [...cardCommand(24), 0xfe],
    [],
  ]);
}

export const spi: Idiom = (code) => {
  const { dice } = code;
  const isCard = dice.chance(0.5);
  out(code, 'PDDR', isCard ? SELECTS_CARD : SELECTS_FLASH);
  send(code, header(dice, isCard));
  const head = code.op('LD B,n', dice.scale(1, 40)).place();
  dice.pick(TRANSFERS)(code);
  code.ops('ADD A,C', 'ADD A,B', 'LD C,A').op('DJNZ e', head);
  witness(out(code, 'PDDR', SELECTS_NONE));
};

/** Each is a loop that ends when the chip is ready, with an even or an odd number of reads. */
const FLASH_POLLS = [
  ['LD A,(HL)', 'XOR (HL)'],
  ['LD A,(HL)', 'LD E,(HL)', 'LD D,(HL)', 'XOR E'],
  ['LD A,(HL)', 'ADD A,A', 'SBC A,A'],
  ['BIT 7,(HL)', 'BIT 6,(HL)', 'BIT 7,(HL)'],
];

/** Programs a byte of the first quadrant to 0, and waits. Code that is in that flash itself gets lost. */
export const awaitFlash: Idiom = (code) => {
  const { dice } = code;
  if (code.exit === 'LRET') return;
  rarely(code, () => {
    code.ops('LD A,XPC', 'LD C,A');
    const poke = (physical: number, value: number): void => {
      code.op('LD A,n', ((physical >> 12) - 0x0e) & 0xff).op('LD XPC,A');
      code.op('LD HL,mn', 0xe000 | (physical & 0xfff)).op('LD (HL),n', value);
    };
    poke(0x5555, 0xaa);
    poke(0x2aaa, 0x55);
    poke(0x5555, 0xa0);
    poke(0x1f000 + dice.byte(), 0);
    const head = code.place();
    code.ops(...dice.pick(FLASH_POLLS)).op('JR NZ,e', head);
    code.ops('LD A,C', 'LD XPC,A');
  });
};
