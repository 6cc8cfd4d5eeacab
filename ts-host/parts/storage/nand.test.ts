import { describe, expect, it } from 'vitest';
import { createNandRig, filled, type NandRig, pattern } from '../../test-rigs/storage-rig';

const [PAGE, BLOCK_PAGES] = [528, 32];
/** Both say that the chip is writable, and that nothing has failed. */
const [READY, BUSY] = [0xc0, 0x80];

const idOf = (nand: NandRig) => (nand.command(0x90, [0]), nand.receive(2));

describe.each([
  [16, 'samsung', [0xec, 0x73], 32768],
  [32, 'toshiba', [0x98, 0x75], 65536],
  [64, 'st', [0x20, 0x76], 131072],
  [128, 'samsung', [0xec, 0x79], 262144],
])('a chip of %i MB by %s', (sizeMB, maker, id, pages) => {
  it('gives its maker and its size each time it is asked', async () => {
    const nand = await createNandRig({ sizeMB, maker });
    nand.read(0, 1);
    expect([idOf(nand), idOf(nand), nand.image.size]).toEqual([id, id, pages * PAGE]);
  });

  it('programs, reads and erases a page of its last block', async () => {
    const nand = await createNandRig({ sizeMB, maker });
    const page = pages - 2;
    nand.program(page, pattern(PAGE));
    expect(nand.peek(page * PAGE - 1, PAGE + 2)).toEqual([0xff, ...pattern(PAGE), 0xff]);
    expect(nand.read(0, 2)).toEqual([0xff, 0xff]);
    expect(nand.read(page)).toEqual(pattern(PAGE));
    nand.erase(page);
    expect(nand.peek(page * PAGE, PAGE)).toEqual(filled(PAGE, 0xff));
    expect([nand.status(), nand.notices]).toEqual([READY, []]);
  });
});

describe('a read', () => {
  const DATA = pattern(2 * PAGE);
  async function withPages5And6() {
    const nand = await createNandRig();
    nand.poke(5 * PAGE, DATA);
    return nand;
  }

  it.each([
    ['the first half', 0x00, 3, 3],
    ['the second half', 0x01, 3, 256 + 3],
    ['the spare bytes', 0x50, 3, 512 + 3],
    ['the spare bytes, by the low four bits of the column', 0x50, 0xf3, 512 + 3],
  ])("starts in %s, and goes on to the page's end", async (_, code, column, at) => {
    const nand = await withPages5And6();
    nand.command(code, [column, 5, 0]);
    nand.finish();
    expect(nand.receive(PAGE - at)).toEqual(DATA.slice(at, PAGE));
  });

  it.each([
    ['the second half', 'first byte', 511, 0],
    ['the spare bytes', 'spare bytes', 527, 512],
  ])("of %s runs on into the next page's %s", async (_, __, column, next) => {
    const nand = await withPages5And6();
    nand.read(5, PAGE - column, column);
    nand.finish();
    expect(nand.receive(2)).toEqual(DATA.slice(PAGE + next, PAGE + next + 2));
  });

  it.each([
    ['the first half after one of the second', 256, 0],
    ['the spare bytes after one of those', 512, 512],
  ])('needs only an address, and then is of %s', async (_, column, next) => {
    const nand = await withPages5And6();
    nand.read(5, 1, column);
    nand.sendAddress([2, 6, 0]);
    nand.finish();
    expect(nand.receive(1)).toEqual([DATA[PAGE + next + 2]]);
  });

  it('gives way to the status until the read command comes again', async () => {
    const nand = await withPages5And6();
    nand.command(0x00, [3, 5, 0]);
    expect(nand.status()).toBe(BUSY);
    nand.finish();
    expect(nand.receive(2)).toEqual([READY, READY]);
    nand.command(0x00);
    expect([nand.receive(2), nand.notices]).toEqual([DATA.slice(3, 5), []]);
  });

  it('ignores an address byte too many', async () => {
    const nand = await withPages5And6();
    nand.command(0x00, [0, 5, 0, 1]);
    nand.finish();
    expect(nand.receive(2)).toEqual(DATA.slice(0, 2));
  });

  it('is reported if it does not wait for the page', async () => {
    const nand = await withPages5And6();
    nand.command(0x00, [0, 5, 0]);
    expect(nand.receive(2)).toEqual(DATA.slice(0, 2));
    expect(nand.notices).toEqual([expect.stringMatching(/^Part chip was read while it was busy/)]);
  });
});

describe('a program', () => {
  it('only clears bits', async () => {
    const nand = await createNandRig();
    nand.program(5, filled(PAGE, 0b1100_1100));
    nand.program(5, filled(PAGE, 0b1010_1010));
    expect(nand.read(5)).toEqual(filled(PAGE, 0b1000_1000));
  });

  it.each([3, 256 + 3, 512 + 3])('from column %i changes only the bytes that were sent', async (column) => {
    const nand = await createNandRig();
    // The page that was read last must not get into this one.
    nand.poke(0, filled(PAGE, 0));
    nand.read(0, 1);
    nand.program(5, [1, 2], column);
    expect(nand.read(5)).toEqual([...filled(column, 0xff), 1, 2, ...filled(PAGE - column - 2, 0xff)]);
  });

  it("does not go past the page's end", async () => {
    const nand = await createNandRig();
    nand.program(5, [0, 0, 0, 0], PAGE - 2);
    expect(nand.runsOf(0, 1, 8 * PAGE)).toEqual([[6 * PAGE - 2, 6 * PAGE]]);
  });

  it('leaves the chip giving its status', async () => {
    const nand = await createNandRig();
    nand.beginProgram(5, [1]);
    expect(nand.receive(1)).toEqual([BUSY]);
    nand.finish();
    expect(nand.receive(1)).toEqual([READY]);
  });

  it('carries on when the enable rises', async () => {
    const nand = await createNandRig();
    nand.beginProgram(5, [1, 2]);
    nand.deselect();
    nand.finish();
    expect(nand.peek(5 * PAGE, 2)).toEqual([1, 2]);
  });

  it('does not happen without its first command, or without a whole address', async () => {
    const nand = await createNandRig();
    nand.read(5, 1);
    nand.command(0x10);
    nand.command(0x80, [0, 5]);
    nand.send([0]);
    nand.command(0x10);
    expect([nand.status(), nand.runsOf(0, 1, 8 * PAGE)]).toEqual([READY, []]);
  });
});

describe('an erase', () => {
  const LENGTH = 3 * BLOCK_PAGES * PAGE;

  it.each([32, 45, 63])('at page %i blanks its block of 32, with the spare bytes', async (page) => {
    const nand = await createNandRig();
    nand.poke(0, new Uint8Array(LENGTH));
    nand.erase(page);
    expect(nand.runsOf(0xff, PAGE, LENGTH)).toEqual([[32, 64]]);
  });

  it('does not happen without both of its commands and a whole address', async () => {
    const nand = await createNandRig();
    nand.poke(0, new Uint8Array(LENGTH));
    nand.command(0x00, [0, 32, 0]);
    nand.finish();
    nand.command(0xd0);
    nand.command(0x60, [32]);
    nand.command(0xd0);
    nand.command(0x60, [32, 0]);
    expect([nand.status(), nand.runsOf(0xff, PAGE, LENGTH)]).toEqual([READY, []]);
  });
});

describe('a reset', () => {
  it('drops the data that awaits a program', async () => {
    const nand = await createNandRig();
    nand.command(0x80, [0, 5, 0]);
    nand.send([0]);
    nand.command(0xff);
    nand.command(0x10);
    expect(nand.read(5, 1)).toEqual([0xff]);
  });

  it('points at the first half again', async () => {
    const nand = await createNandRig();
    nand.command(0x50);
    nand.command(0xff);
    nand.command(0x80, [3, 0, 0]);
    nand.send([0]);
    nand.command(0x10);
    nand.finish();
    expect(nand.runsOf(0, 1, PAGE)).toEqual([[3, 4]]);
  });

  it('makes a busy chip ready at once', async () => {
    const nand = await createNandRig();
    nand.beginErase(0);
    nand.command(0xff);
    expect([nand.isReady(), nand.status()]).toEqual([true, READY]);
    expect(nand.notices).not.toContainEqual(expect.stringContaining('was given command'));
  });
});

describe('the chip', () => {
  it.each([
    ['a read', 10, (nand: NandRig) => nand.command(0x00, [0, 5, 0])],
    ['a program', 200, (nand: NandRig) => nand.beginProgram(5, [1])],
    ['an erase', 2000, (nand: NandRig) => nand.beginErase(5)],
  ])('pulls its ready line low during %s, for %i µs', async (_, microseconds, begin) => {
    const nand = await createNandRig();
    const edges: number[] = [];
    nand.machine.pins.PD0.onChange(() => edges.push(nand.machine.seconds * 1e6));
    begin(nand);
    expect([nand.isReady(), nand.status(), nand.part.get('busy')]).toEqual([false, BUSY, true]);
    nand.finish();
    expect([nand.status(), nand.part.get('busy'), edges.length]).toEqual([READY, false, 2]);
    expect(edges[1] - edges[0]).toBeCloseTo(microseconds, 1);
  });

  it('obeys commands while it is busy, which is reported once', async () => {
    const nand = await createNandRig();
    for (const page of [5, 6, 7]) nand.beginProgram(page, [page]);
    nand.finish();
    expect([5, 6, 7].flatMap((page) => nand.read(page, 1))).toEqual([5, 6, 7]);
    expect(nand.notices).toEqual([
      expect.stringMatching(/^Part chip was given command 0x00 while it was busy/),
    ]);
  });

  it('hears nothing unless it is enabled', async () => {
    const nand = await createNandRig();
    nand.deselect();
    nand.program(5, [0]);
    nand.select();
    expect(nand.read(5, 1)).toEqual([0xff]);
  });

  it('latches commands by A0 and addresses by A1, anywhere in its bank, and nothing by both', async () => {
    const nand = await createNandRig();
    nand.poke(5 * PAGE, [0x12]);
    nand.writeOutside(0x5bfd, 0x00);
    for (const byte of [0, 5, 0]) nand.writeOutside(0x4002, byte);
    nand.finish();
    nand.writeOutside(0x5bdf, 0x70);
    expect(nand.readOutside(0x5bfc)).toBe(0x12);
  });

  it('reports an unknown command', async () => {
    const nand = await createNandRig();
    nand.command(0x30);
    expect(nand.notices).toEqual([expect.stringContaining('unknown command 0x30')]);
  });

  it('counts the pages that are read, and the programs and erases', async () => {
    const nand = await createNandRig();
    nand.erase(5);
    nand.program(5, [1, 2]);
    nand.program(6, [1, 2]);
    nand.read(5, 10);
    expect([nand.part.get('reads'), nand.part.get('writes')]).toEqual([1, 3]);
  });
});

describe('an xD card', () => {
  const XD = { type: 'xd-card', sizeMB: 32, detect: 'PD3' };
  const isDetected = (card: NandRig) => (card.readInside('PDDR') & 0x08) === 0;

  it('is neither seen nor reached until it is put in', async () => {
    const card = await createNandRig({ ...XD, inserted: false });
    card.program(5, [0]);
    expect([isDetected(card), idOf(card)]).toEqual([false, [0xff, 0xff]]);
    card.part.set('inserted', true);
    expect([isDetected(card), idOf(card), card.read(5, 1)]).toEqual([true, [0xec, 0x75], [0xff]]);
  });

  it('keeps its pages when it is taken out, and forgets the data that awaits a program', async () => {
    const card = await createNandRig(XD);
    card.program(5, [1]);
    card.command(0x80, [1, 5, 0]);
    card.send([2]);
    card.part.set('inserted', false);
    card.part.set('inserted', true);
    card.command(0x10);
    expect(card.read(5, 2)).toEqual([1, 0xff]);
  });
});

it('lets an erase use up the pointer to the second half', async () => {
  const nand = await createNandRig();
  nand.command(0x01);
  nand.erase(0);
  nand.command(0x80, [3, 0, 0]);
  nand.send([0]);
  nand.command(0x10);
  nand.finish();
  expect(nand.runsOf(0, 1, PAGE)).toEqual([[3, 4]]);
});
