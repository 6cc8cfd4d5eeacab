import { describe, expect, it } from 'vitest';
import {
  createSdRig,
  filled,
  pattern,
  sdFrame,
  SdResponse,
  type SdRig,
  SdToken,
  withCrc16,
  withCrc7,
} from '../../test-rigs/storage-rig';

/** The bits of R1. */
const [OK, IDLE, ILLEGAL, CRC, ERASE_SEQUENCE, ADDRESS, PARAMETER] = [0, 0x01, 0x04, 0x08, 0x10, 0x20, 0x40];
const SILENCE = 0xff;
const { ACCEPTED, CRC_ERROR, WRITE_ERROR } = SdResponse;
const HCS = 1 << 30;
/** Of the card of 1 MB, which a test has unless it names another. */
const BLOCKS = 2048;
const SDHC = { sizeMB: 8192 };
const [A, B, C] = [1, 2, 3].map((seed) => pattern(512, seed));

async function started(options: object = {}) {
  const card = await createSdRig(options);
  card.start();
  return card;
}

/** A register's bits, as the specification numbers them. */
function field(bytes: number[], high: number, low: number): number {
  const bits = bytes.map((byte) => byte.toString(2).padStart(8, '0')).join('');
  return parseInt(bits.slice(bits.length - 1 - high, bits.length - low), 2);
}

const registerOf = (card: SdRig, index: number) => (card.command(index), card.receiveBlock(16));
const ocrOf = (card: SdRig) => (card.command(58), card.receive(4));
const spoiled = (bytes: number[]) => [...bytes.slice(0, -1), bytes.at(-1)! ^ 0x02];

it("has CRCs that agree with the specification's examples", async () => {
  expect([sdFrame(0), sdFrame(17), sdFrame(8, 0x1aa)].map((frame) => frame[5])).toEqual([0x95, 0x55, 0x87]);
  const card = await started();
  card.poke(0, filled(512, 0xff));
  expect([card.command(17), card.answer()]).toEqual([OK, SdToken.BLOCK]);
  expect(card.receive(514).slice(-2)).toEqual([0x7f, 0xa1]);
});

describe('at start-up a card', () => {
  it('says nothing before CMD0, which is reported', async () => {
    const card = await createSdRig();
    expect([card.command(1), card.command(0)]).toEqual([SILENCE, IDLE]);
    expect(card.notices).toEqual([expect.stringContaining('needs CMD0 first')]);
  });

  it('takes a CMD0 with a wrong CRC, which is reported', async () => {
    const card = await createSdRig();
    expect(card.sendFrame(spoiled(sdFrame(0)))).toBe(IDLE);
    expect(card.notices).toEqual([expect.stringContaining('send 0x95')]);
  });

  it.each([
    ['CMD1', (card: SdRig) => card.command(1)],
    ['ACMD41', (card: SdRig) => card.appCommand(41)],
  ])('is idle until it has been polled by %s', async (_, poll) => {
    const card = await createSdRig();
    expect([card.command(0), poll(card), card.command(17)]).toEqual([IDLE, IDLE, IDLE | ILLEGAL]);
    card.until(() => poll(card) === OK);
    expect([card.readBlock(0), card.notices]).toEqual([filled(512, 0), []]);
  });

  it('echoes the pattern of CMD8, and the voltage if it is 2.7 to 3.6 V', async () => {
    const card = await createSdRig();
    card.command(0);
    expect([card.command(8, 0x1a5), ...card.receive(4)]).toEqual([IDLE, 0, 0, 1, 0xa5]);
    expect([card.command(8, 0x2aa), ...card.receive(4)]).toEqual([IDLE, 0, 0, 0, 0xaa]);
  });

  it.each([
    ['standard', {}, 0x80],
    ['high', SDHC, 0xc0],
    ['high, by choice,', { highCapacity: true }, 0xc0],
  ])('of %s capacity shows that in its OCR once it has started', async (_, options, top) => {
    const card = await createSdRig(options);
    card.command(0);
    // Bits 23 to 15 stand for 2.7 to 3.6 V.
    expect(ocrOf(card)).toEqual([0, 0xff, 0x80, 0]);
    card.start();
    expect(ocrOf(card)).toEqual([top, 0xff, 0x80, 0]);
  });

  it.each([
    ['CMD8', false, HCS],
    ['HCS', true, 0],
  ])('above 2 GB stays idle without %s, which is reported', async (_, sendsCmd8, argument) => {
    const card = await createSdRig({ sizeMB: 2049 });
    card.command(0);
    if (sendsCmd8) expect([card.command(8, 0x1aa), ...card.receive(4)]).toEqual([IDLE, 0, 0, 1, 0xaa]);
    expect(filled(10, argument).map((each) => card.appCommand(41, each))).toEqual(filled(10, IDLE));
    expect(card.notices).toEqual([expect.stringContaining('is an SDHC card')]);
  });
});

describe('a card', () => {
  it('answers in the second byte after a command, or later', async () => {
    const card = await createSdRig();
    card.select();
    expect(card.send([...sdFrame(0), 0xff])).toEqual(filled(7, SILENCE));
    expect([card.answer(), card.answer()]).toEqual([IDLE, SILENCE]);
  });

  it('forgets half a command when the select rises', async () => {
    const card = await started();
    card.send(sdFrame(0).slice(0, 3));
    card.deselect();
    expect(card.status()).toEqual([OK, 0]);
  });

  it('refuses an unknown command, and an application command without its CMD55', async () => {
    const card = await started();
    expect([card.command(2), card.command(51), card.appCommand(23, 1), card.command(23, 1)]).toEqual([
      ILLEGAL,
      ILLEGAL,
      OK,
      ILLEGAL,
    ]);
  });

  it('takes an ordinary command after CMD55, if no application command has its number', async () => {
    const card = await started();
    card.poke(0, A);
    expect([card.appCommand(17, 0), card.receiveBlock()]).toEqual([OK, A]);
  });

  it('goes idle at CMD0, and loses its settings', async () => {
    const card = await started();
    card.command(16, 4);
    card.command(59, 1);
    expect([card.command(0), card.command(17)]).toEqual([IDLE, IDLE | ILLEGAL]);
    card.start();
    expect([card.sendFrame(spoiled(sdFrame(17))), card.receiveBlock()]).toEqual([OK, filled(512, 0)]);
  });

  it('stays started through /RESET, but not through a loss of power', async () => {
    const card = await started();
    card.writeBlock(3, A);
    card.restart('pin');
    expect(card.status()).toEqual([OK, 0]);
    card.restart('power');
    expect(card.command(13)).toBe(SILENCE);
    card.start();
    expect(card.readBlock(3)).toEqual(A);
  });

  it('is neither seen nor reached while it is out, and must then be started again', async () => {
    const card = await started();
    const isDetected = () => (card.readInside('PDDR') & 0x08) !== 0;
    card.part.set('inserted', false);
    expect([isDetected(), card.command(0)]).toEqual([false, SILENCE]);
    card.part.set('inserted', true);
    expect([isDetected(), card.command(13), card.command(0)]).toEqual([true, SILENCE, IDLE]);
  });

  it('counts the blocks that are read and written', async () => {
    const card = await started();
    card.writeBlocks(3, [A, B]);
    card.writeBlock(5, C);
    card.readBlock(3);
    registerOf(card, 9);
    expect([card.part.get('reads'), card.part.get('writes')]).toEqual([1, 3]);
  });
});

describe('the registers', () => {
  it.each([1, 128, 1000, 1024, 2048])('state a size of %i MB in a CSD of version 1', async (sizeMB) => {
    const csd = registerOf(await started({ sizeMB }), 9);
    const [size, multiplier, blockBits] = [field(csd, 73, 62), field(csd, 49, 47), field(csd, 83, 80)];
    expect([field(csd, 127, 126), blockBits]).toEqual([0, sizeMB > 1024 ? 10 : 9]);
    expect((size + 1) * 2 ** (multiplier + 2 + blockBits)).toBe(sizeMB * 2 ** 20);
    // With this TAAC, Digi's driver waits long enough for a block.
    expect(field(csd, 119, 112)).toBe(0x26);
    expect(csd).toEqual(withCrc7(csd.slice(0, 15)));
  });

  it.each([2049, 32768])('state a size of %i MB in a CSD of version 2', async (sizeMB) => {
    const csd = registerOf(await started({ sizeMB }), 9);
    expect([field(csd, 127, 126), field(csd, 83, 80)]).toEqual([1, 9]);
    expect((field(csd, 69, 48) + 1) * 512 * 1024).toBe(sizeMB * 2 ** 20);
    expect(csd).toEqual(withCrc7(csd.slice(0, 15)));
  });

  it('include a CID with a name in ASCII, a month of manufacture and a CRC', async () => {
    const cid = registerOf(await started(), 10);
    expect(String.fromCharCode(...cid.slice(1, 8))).toMatch(/^[ -~]{7}$/);
    expect([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]).toContain(field(cid, 11, 8));
    expect(cid).toEqual(withCrc7(cid.slice(0, 15)));
  });

  it('include an SCR: version 2.00, zeros after an erase, and buses of one and four bits', async () => {
    const card = await started();
    expect(card.command(55)).toBe(OK);
    // Digi's driver lets the select rise here.
    card.deselect();
    expect(card.command(51)).toBe(OK);
    const scr = card.receiveBlock(8);
    expect([field(scr, 63, 60), field(scr, 59, 56), field(scr, 55, 55), field(scr, 51, 48)]).toEqual([
      0, 2, 0, 0b0101,
    ]);
  });

  it('include an SD status of 64 bytes, after an answer of two', async () => {
    const card = await started();
    expect([card.appCommand(13), ...card.receive(1)]).toEqual([OK, 0]);
    expect(field(card.receiveBlock(64), 511, 510), 'a bus of one bit').toBe(0);
  });
});

describe('a single block', () => {
  it('is read and written at the address of its first byte', async () => {
    const card = await started();
    card.poke(3 * 512, A);
    expect([card.command(17, 3 * 512), card.receiveBlock(), card.answer()]).toEqual([OK, A, SILENCE]);
    expect([card.command(24, 3 * 512), card.sendBlock(SdToken.BLOCK, withCrc16(B))]).toEqual([OK, ACCEPTED]);
    card.finish();
    expect(card.peek(3 * 512 - 1, 514)).toEqual([0, ...B, 0]);
    expect([card.status(), card.notices]).toEqual([[OK, 0], []]);
  });

  it('is read and written by its number on an SDHC card, above 4 GB too', async () => {
    const card = await started(SDHC);
    const last = 8192 * 2048 - 1;
    expect([card.command(24, last), card.sendBlock(SdToken.BLOCK, withCrc16(A))]).toEqual([OK, ACCEPTED]);
    card.finish();
    expect(card.peek(last * 512, 512)).toEqual(A);
    expect([card.command(17, last), card.receiveBlock(), card.command(17, last + 1)]).toEqual([
      OK,
      A,
      PARAMETER,
    ]);
  });

  it.each([17, 18, 24, 25])('is refused to CMD%i beyond the end, or across two blocks', async (index) => {
    const card = await started();
    expect([card.command(index, BLOCKS * 512), card.answer()]).toEqual([PARAMETER, SILENCE]);
    expect([card.command(index, 1), card.answer()]).toEqual([ADDRESS, SILENCE]);
  });

  it('is read in part after CMD16, and cannot then be written', async () => {
    const card = await started();
    card.poke(512, A);
    expect([card.command(16, 0), card.command(16, 513), card.command(16, 4)]).toEqual([
      PARAMETER,
      PARAMETER,
      OK,
    ]);
    expect([card.command(17, 512 + 508), card.receiveBlock(4)]).toEqual([OK, A.slice(508)]);
    expect([card.command(17, 512 + 509), card.command(24, 512)]).toEqual([ADDRESS, PARAMETER]);
  });

  it('is always whole on an SDHC card', async () => {
    const card = await started(SDHC);
    card.poke(512, A);
    expect([card.command(16, 4), card.readBlock(1)]).toEqual([OK, A]);
  });

  it('is all that CMD24 takes', async () => {
    const card = await started();
    card.writeBlock(3, A);
    card.sendBlock(SdToken.BLOCK, filled(514, 0xaa));
    card.finish();
    expect(card.peek(3 * 512, 1024)).toEqual([...A, ...filled(512, 0)]);
  });

  it('is not written if the select rises before its end', async () => {
    const card = await started();
    card.command(24, 0);
    card.send([SdToken.BLOCK, ...A]);
    card.deselect();
    expect(card.readBlock(0)).toEqual(filled(512, 0));
  });

  it('keeps the data line low for 500 µs, whenever the card is selected', async () => {
    const card = await started();
    card.beginWrite(3, A);
    card.deselect();
    expect(card.receive(1)).toEqual([0xff]);
    card.select();
    card.wait(480e-6);
    expect([card.part.get('busy'), ...card.receive(1)]).toEqual([true, 0x00]);
    card.wait(20e-6);
    expect([card.part.get('busy'), ...card.receive(1)]).toEqual([false, 0xff]);
  });

  it('is written while the card is busy with another, which is reported once', async () => {
    const card = await started();
    expect([A, B, C].map((data, block) => card.beginWrite(block, data))).toEqual(filled(3, ACCEPTED));
    card.finish();
    expect(card.peek(0, 3 * 512)).toEqual([...A, ...B, ...C]);
    expect(card.notices).toEqual([expect.stringMatching(/^Part chip was given CMD24 while it was busy/)]);
  });
});

describe.each([
  ['an SD', {}],
  ['an SDHC', SDHC],
])('on %s card', (_, options) => {
  it('blocks are read one after another until CMD12', async () => {
    const card = await started(options);
    card.poke(3 * 512, [...A, ...B, ...C, ...A]);
    expect(card.readBlocks(3, 3)).toEqual([A, B, C]);
    expect([card.answer(), card.status(), card.notices]).toEqual([SILENCE, [OK, 0], []]);
  });

  it('blocks are written one after another until the stop token', async () => {
    const card = await started(options);
    expect(card.writeBlocks(3, [A, B, C])).toEqual(filled(3, ACCEPTED));
    card.sendBlock(SdToken.ONE_OF_MANY, filled(514, 0xaa));
    card.finish();
    expect(card.peek(3 * 512 - 1, 3 * 512 + 2)).toEqual([0, ...A, ...B, ...C, 0]);
    expect(card.notices).toEqual([]);
  });

  it.each([
    [3, 3],
    [3, 20],
  ])('an erase zeroes the blocks from %i to %i inclusive', async (first, last) => {
    const card = await started(options);
    card.poke(0, filled(32 * 512, 0x55));
    card.beginErase(first, last);
    expect(card.receive(1), 'busy').toEqual([0x00]);
    card.finish();
    expect(card.runsOf(0, 512, 32 * 512)).toEqual([[first, last + 1]]);
  });
});

describe('a stream of blocks', () => {
  it('is read on after the select has been high', async () => {
    const card = await started();
    card.poke(0, [...A, ...B]);
    expect([card.command(18, 0), card.receiveBlock()]).toEqual([OK, A]);
    card.deselect();
    card.receive(4);
    card.select();
    expect(card.receiveBlock()).toEqual(B);
  });

  it('is broken off by CMD12 in the middle of a block', async () => {
    const card = await started();
    card.poke(0, A);
    expect([card.command(18, 0), card.answer(), card.receive(10)]).toEqual([
      OK,
      SdToken.BLOCK,
      A.slice(0, 10),
    ]);
    expect([card.command(12), card.answer()]).toEqual([OK, SILENCE]);
  });

  it("is read up to the card's end, where the token for out of range comes", async () => {
    const card = await started();
    card.poke((BLOCKS - 1) * 512, A);
    expect([card.command(18, (BLOCKS - 1) * 512), card.receiveBlock()]).toEqual([OK, A]);
    expect([card.answer(), card.answer(), card.command(12)]).toEqual([0x08, SILENCE, OK]);
  });

  it("is written up to the card's end; the status then tells why once, and ACMD22 how far it got", async () => {
    const card = await started();
    card.writeBlock(0, C);
    expect(card.writeBlocks(BLOCKS - 2, [A, B, C])).toEqual([ACCEPTED, ACCEPTED, WRITE_ERROR]);
    expect([...card.status(), ...card.status()]).toEqual([OK, 0x80, OK, 0]);
    expect([card.appCommand(22), card.receiveBlock(4)]).toEqual([OK, [0, 0, 0, 2]]);
    expect(card.peek((BLOCKS - 2) * 512, 1024)).toEqual([...A, ...B]);
  });

  it('is reported if it does not wait between blocks', async () => {
    const card = await started();
    card.command(25, 0);
    for (const data of [A, B]) expect(card.sendBlock(SdToken.ONE_OF_MANY, withCrc16(data))).toBe(ACCEPTED);
    expect(card.notices).toEqual([expect.stringMatching(/^Part chip was sent a block while it was busy/)]);
  });
});

describe('an erase', () => {
  it('ignores the bits of an address within a block', async () => {
    const card = await started();
    card.poke(0, filled(8 * 512, 0x55));
    expect([card.command(32, 3 * 512 + 100), card.command(33, 4 * 512 + 1), card.command(38)]).toEqual([
      OK,
      OK,
      OK,
    ]);
    card.finish();
    expect(card.runsOf(0, 512, 8 * 512)).toEqual([[3, 5]]);
  });

  it('needs both of its addresses, anew each time', async () => {
    const card = await started();
    card.erase(0, 1);
    card.poke(0, A);
    expect(card.command(38)).toBe(ERASE_SEQUENCE);
    expect([card.command(32, 0), card.command(38)]).toEqual([OK, ERASE_SEQUENCE]);
    card.command(33, 0);
    expect([card.command(38), card.readBlock(0)]).toEqual([ERASE_SEQUENCE, A]);
  });

  it('takes no address beyond the end', async () => {
    const card = await started();
    const end = BLOCKS * 512;
    expect([card.command(32, end), card.command(32, 0), card.command(33, end)]).toEqual([
      PARAMETER,
      OK,
      PARAMETER,
    ]);
  });
});

describe('a wrong CRC', () => {
  const write = (card: SdRig, bytes: number[]) => {
    card.command(24, 0);
    const response = card.sendBlock(SdToken.BLOCK, bytes);
    card.finish();
    return response;
  };

  it('passes at first, except in CMD8', async () => {
    const card = await createSdRig();
    expect([card.command(0), card.sendFrame(spoiled(sdFrame(8, 0x1aa)))]).toEqual([IDLE, IDLE | CRC]);
    card.start();
    expect(card.sendFrame(spoiled(sdFrame(16, 512)))).toBe(OK);
    expect([write(card, spoiled(withCrc16(A))), card.readBlock(0)]).toEqual([ACCEPTED, A]);
  });

  it('stops a command while CMD59 has checking on', async () => {
    const card = await started();
    expect([card.command(59, 1), card.sendFrame(spoiled(sdFrame(17))), card.answer()]).toEqual([
      OK,
      CRC,
      SILENCE,
    ]);
    expect([card.command(59, 0), card.sendFrame(spoiled(sdFrame(16, 512)))]).toEqual([OK, OK]);
  });

  it('stops a block while CMD59 has checking on', async () => {
    const card = await started();
    card.command(59, 1);
    expect([write(card, withCrc16(A)), write(card, spoiled(withCrc16(B)))]).toEqual([ACCEPTED, CRC_ERROR]);
    expect(card.readBlock(0)).toEqual(A);
  });
});

it.each([0, 1, 2])(
  "takes CMD12 %i idle bytes after a read of many has had the card's last block",
  async (idle) => {
    const card = await started();
    card.command(59, 1);
    card.poke((BLOCKS - 1) * 512, A);
    expect([card.command(18, (BLOCKS - 1) * 512), card.receiveBlock()]).toEqual([OK, A]);
    card.receive(idle);
    expect(card.command(12)).toBe(OK);
  },
);
