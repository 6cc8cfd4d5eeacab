import { describe, expect, it } from 'vitest';
import { type At45Rig, createAt45Rig, filled, pattern } from '../../test-rigs/storage-rig';

/** Of the AT45DB041, which a test has unless it names another. */
const [PAGES, PAGE] = [2048, 264];
const [READY, BUSY, DIFFERED] = [0x9c, 0x1c, 0x40];
const CHIP_ERASE = [0xc7, 0x94, 0x80, 0x9a];

describe.each([
  ['at45db041', 0x9c, [0x1f, 0x24, 0x00, 0x00]],
  ['at45db081', 0xa4, [0x1f, 0x25, 0x00, 0x00]],
  ['at45db161', 0xac, [0x1f, 0x26, 0x00, 0x00]],
  ['at45db321', 0xb4, [0x1f, 0x27, 0x01, 0x00]],
  ['at45db642', 0xbc, [0x1f, 0x28, 0x00, 0x00]],
  ['at45db641e', 0xbc, [0x1f, 0x28, 0x00, 0x01]],
  // Of this one's ID, only the maker is confirmed.
  ['at45db1282', 0x90, [0x1f]],
] as const)('an %s', (chip, status, id) => {
  it('tells its size in its status and its ID', async () => {
    const flash = await createAt45Rig(chip);
    expect(flash.status()).toBe(status);
    expect(flash.command([0x9f], id.length)).toEqual(id);
    expect(flash.image.size).toBe(flash.pages * flash.pageBytes);
  });

  it('programs its last page, and reads it from any column', async () => {
    const flash = await createAt45Rig(chip);
    const { pages, pageBytes } = flash;
    const data = pattern(pageBytes);
    flash.writeBuffer(1, data);
    flash.operate(0x83, pages - 1);
    expect(flash.peek((pages - 1) * pageBytes - 1, 1 + pageBytes)).toEqual([0xff, ...data]);
    expect(flash.readPage(pages - 1, 3, pageBytes - 3)).toEqual(data.slice(-3));
    expect(flash.notices).toEqual([]);
  });
});

describe('the status', () => {
  it.each(['0xd7', '0x57'])('repeats for as long as it is clocked after %s', async (opcode) => {
    const flash = await createAt45Rig();
    expect(flash.command([Number(opcode)], 3)).toEqual([READY, READY, READY]);
  });

  it('turns to ready under one select', async () => {
    const flash = await createAt45Rig();
    flash.begin(0x81, 0);
    flash.select();
    expect(flash.send([0xd7, 0])[1]).toBe(BUSY);
    flash.wait(0.008);
    expect(flash.receive(1)).toEqual([READY]);
  });
});

describe.each([
  { buffer: 1, other: 2, reads: [0xd4, 0x54, 0xd1], load: 0x53, compare: 0x60, rewrite: 0x58 },
  { buffer: 2, other: 1, reads: [0xd6, 0x56, 0xd3], load: 0x55, compare: 0x61, rewrite: 0x59 },
] as const)('buffer $buffer', ({ buffer, other, reads, load, compare, rewrite }) => {
  const [program, eraseAndProgram, fillAndProgram] = buffer === 1 ? [0x88, 0x83, 0x82] : [0x89, 0x86, 0x85];

  it('is written and read from a column on, and wraps at its end', async () => {
    const flash = await createAt45Rig();
    flash.writeBuffer(other, filled(PAGE, 0x55));
    flash.writeBuffer(buffer, [1, 2, 3, 4], PAGE - 2);
    expect(flash.readBuffer(buffer, 2)).toEqual([3, 4]);
    expect(flash.readBuffer(buffer, 3, PAGE - 1)).toEqual([2, 3, 4]);
    expect(flash.readBuffer(other)).toEqual(filled(PAGE, 0x55));
    expect(flash.runsOf(0xff, PAGE)).toEqual([[0, PAGES]]);
  });

  it('is read after a dummy byte, or with none by the slow opcode', async () => {
    const flash = await createAt45Rig();
    const [fast, legacy, slow] = reads;
    flash.writeBuffer(buffer, [1, 2, 3, 4]);
    expect(flash.command([fast, 0, 0, 1, 0], 2)).toEqual([2, 3]);
    expect(flash.command([legacy, 0, 0, 1, 0], 2)).toEqual([2, 3]);
    expect(flash.command([slow, 0, 0, 1], 2)).toEqual([2, 3]);
  });

  it('takes a copy of a page', async () => {
    const flash = await createAt45Rig();
    flash.poke(5 * PAGE, pattern(PAGE));
    flash.writeBuffer(other, filled(PAGE, 0x55));
    flash.operate(load, 5);
    expect(flash.readBuffer(buffer)).toEqual(pattern(PAGE));
    expect(flash.readBuffer(other)).toEqual(filled(PAGE, 0x55));
  });

  it('replaces a page when it is programmed with an erase, and keeps its own bytes', async () => {
    const flash = await createAt45Rig();
    flash.poke(4 * PAGE, filled(3 * PAGE, 0));
    flash.writeBuffer(buffer, pattern(PAGE));
    flash.operate(eraseAndProgram, 5);
    expect(flash.peek(5 * PAGE - 1, PAGE + 2)).toEqual([0, ...pattern(PAGE), 0]);
    expect(flash.readBuffer(buffer)).toEqual(pattern(PAGE));
  });

  it('only clears bits when it is programmed without an erase', async () => {
    const flash = await createAt45Rig();
    flash.poke(5 * PAGE, filled(PAGE, 0b1100_1100));
    flash.writeBuffer(buffer, filled(PAGE, 0b1010_1010));
    flash.operate(program, 5);
    expect(flash.runsOf(0b1000_1000, PAGE)).toEqual([[5, 6]]);
  });

  it('is filled and programmed by one command, with what it held in the other columns', async () => {
    const flash = await createAt45Rig();
    flash.poke(5 * PAGE, filled(PAGE, 0));
    flash.writeBuffer(buffer, filled(PAGE, 0x55));
    flash.command([fillAndProgram, ...flash.address(5, 2), 0xa1, 0xa2]);
    flash.finish();
    expect(flash.readPage(5)).toEqual([0x55, 0x55, 0xa1, 0xa2, ...filled(PAGE - 4, 0x55)]);
  });

  it('is compared with a page, and the status keeps the result until the next compare', async () => {
    const flash = await createAt45Rig();
    const data = pattern(PAGE);
    const nearly = data.map((byte, at) => (at === PAGE - 1 ? byte ^ 1 : byte));
    flash.poke(5 * PAGE, [...data, ...nearly]);
    flash.writeBuffer(buffer, data);
    flash.operate(compare, 6);
    expect(flash.status()).toBe(READY | DIFFERED);
    flash.operate(0x81, 9);
    expect(flash.status()).toBe(READY | DIFFERED);
    flash.operate(compare, 5);
    expect(flash.status()).toBe(READY);
    expect(flash.peek(5 * PAGE, 2 * PAGE)).toEqual([...data, ...nearly]);
  });

  it('is left with the page by a rewrite, which does not change that page', async () => {
    const flash = await createAt45Rig();
    flash.poke(5 * PAGE, pattern(PAGE));
    flash.writeBuffer(buffer, filled(PAGE, 0));
    flash.operate(rewrite, 5);
    expect(flash.readPage(5)).toEqual(pattern(PAGE));
    expect(flash.readBuffer(buffer)).toEqual(pattern(PAGE));
  });

  it('must be left alone while a page is programmed from it, but the other buffer is free', async () => {
    const flash = await createAt45Rig();
    flash.begin(eraseAndProgram, 5);
    flash.writeBuffer(other, [1, 2]);
    expect([flash.readBuffer(other, 2), flash.status(), flash.notices]).toEqual([[1, 2], BUSY, []]);
    flash.readBuffer(buffer, 1);
    expect(flash.notices).toEqual([expect.stringContaining('while it was busy')]);
  });
});

describe('a read', () => {
  it.each(['0xd2', '0x52'])('of a page by %s wraps within that page', async (opcode) => {
    const flash = await createAt45Rig();
    flash.poke(5 * PAGE, [3, 4]);
    flash.poke(6 * PAGE - 2, [1, 2, 8, 9]);
    expect(flash.command([Number(opcode), ...flash.address(5, PAGE - 2), 0, 0, 0, 0], 4)).toEqual([
      1, 2, 3, 4,
    ]);
  });

  it.each([
    ['0xe8', 4],
    ['0x68', 4],
    ['0x0b', 1],
    ['0x03', 0],
  ])('of the array by %s, after %i dummy bytes, goes on to the next page', async (opcode, dummies) => {
    const flash = await createAt45Rig();
    const fromEndOf = (page: number) =>
      flash.command([Number(opcode), ...flash.address(page, PAGE - 2), ...filled(dummies, 0)], 4);
    flash.poke(6 * PAGE - 2, [1, 2, 3, 4]);
    flash.poke(PAGES * PAGE - 2, [5, 6]);
    flash.poke(0, [7, 8]);
    expect(fromEndOf(5)).toEqual([1, 2, 3, 4]);
    expect(fromEndOf(PAGES - 1)).toEqual([5, 6, 7, 8]);
  });

  it('leaves the buffers alone', async () => {
    const flash = await createAt45Rig();
    flash.writeBuffer(1, [1]);
    flash.writeBuffer(2, [2]);
    expect(flash.readPage(5, 1)).toEqual([0xff]);
    expect([...flash.readBuffer(1, 1), ...flash.readBuffer(2, 1)]).toEqual([1, 2]);
  });
});

describe('an erase', () => {
  const zero = (flash: At45Rig) => flash.image.load(new Uint8Array(flash.image.size));

  it.each([
    ['a page', 'at45db041', 0x81, 21, [21, 22]],
    ['the block of eight pages', 'at45db041', 0x50, 21, [16, 24]],
    ['the last block', 'at45db041', 0x50, 2047, [2040, 2048]],
    ['sector 0a, which is the first block', 'at45db041', 0x7c, 7, [0, 8]],
    ['sector 0b, which is the rest of sector 0', 'at45db041', 0x7c, 8, [8, 256]],
    ['sector 1', 'at45db041', 0x7c, 256, [256, 512]],
    ['a sector of 256 pages', 'at45db081', 0x7c, 600, [512, 768]],
    ['a sector of 256 pages', 'at45db161', 0x7c, 300, [256, 512]],
    ['a sector of 128 pages', 'at45db321', 0x7c, 200, [128, 256]],
    ['a sector of 256 pages', 'at45db642', 0x7c, 300, [256, 512]],
    ['a sector of 1,024 pages', 'at45db641e', 0x7c, 1500, [1024, 2048]],
  ] as const)('blanks %s, on an %s', async (_, chip, opcode, page, pages) => {
    const flash = await createAt45Rig(chip);
    zero(flash);
    flash.operate(opcode, page);
    expect(flash.runsOf(0xff, flash.pageBytes)).toEqual([pages]);
  });

  it('blanks the whole chip only after all four bytes of that command', async () => {
    const flash = await createAt45Rig();
    zero(flash);
    flash.command(CHIP_ERASE.slice(0, 3));
    flash.command([0xc7, 0x94, 0x80, 0x9b]);
    expect([flash.status(), flash.runsOf(0xff, PAGE)]).toEqual([READY, []]);
    flash.command(CHIP_ERASE);
    expect(flash.status()).toBe(BUSY);
    flash.finish();
    expect(flash.runsOf(0xff, PAGE)).toEqual([[0, PAGES]]);
  });

  it('waits for the select to rise, and ignores the column and a byte too many', async () => {
    const flash = await createAt45Rig();
    zero(flash);
    flash.select();
    flash.send([0x81, ...flash.address(5, 0xff), 0x77]);
    flash.wait(0.01);
    expect(flash.runsOf(0xff, PAGE)).toEqual([]);
    flash.deselect();
    flash.finish();
    expect(flash.runsOf(0xff, PAGE)).toEqual([[5, 6]]);
  });

  it('does not happen if the select rises within the address', async () => {
    const flash = await createAt45Rig();
    zero(flash);
    flash.command([0x81, 0, 0]);
    expect([flash.status(), flash.runsOf(0xff, PAGE)]).toEqual([READY, []]);
  });
});

describe('the chip', () => {
  it.each([
    ['a transfer', 120, 0x53],
    ['a compare', 120, 0x60],
    ['a program', 7000, 0x88],
    ['a program with an erase', 7000, 0x83],
    ['a program through a buffer', 7000, 0x82],
    ['a rewrite', 7000, 0x58],
    ['the erase of a page', 7000, 0x81],
    ['the erase of a block', 7000, 0x50],
    ['the erase of a sector', 7000, 0x7c],
  ])('is busy with %s for %i µs', async (_, microseconds, opcode) => {
    const flash = await createAt45Rig();
    flash.begin(opcode, 5);
    flash.wait((microseconds - 10) * 1e-6);
    expect([flash.part.get('busy'), flash.status()]).toEqual([true, BUSY]);
    flash.wait(10e-6);
    expect([flash.part.get('busy'), flash.status()]).toEqual([false, READY]);
  });

  it('obeys commands while it is busy, which is reported once', async () => {
    const flash = await createAt45Rig();
    flash.poke(0, filled(4 * PAGE, 0));
    for (const page of [0, 1, 2]) flash.begin(0x81, page);
    flash.finish();
    expect(flash.runsOf(0, PAGE)).toEqual([[3, 4]]);
    expect(flash.notices).toEqual([
      expect.stringMatching(/^Part chip was given command 0x81 while it was busy/),
    ]);
  });

  it('hears nothing in deep power-down but the command to resume', async () => {
    const flash = await createAt45Rig();
    flash.poke(0, [0x12]);
    flash.command([0xb9]);
    flash.wait(10e-6);
    expect([flash.status(), ...flash.command([0x9f], 1), ...flash.readPage(0, 1)]).toEqual([
      0xff, 0xff, 0xff,
    ]);
    flash.begin(0x81, 0);
    flash.command([0xab]);
    flash.wait(35e-6);
    expect([flash.status(), ...flash.readPage(0, 1)]).toEqual([READY, 0x12]);
  });

  it('sleeps on through /RESET, but not through a loss of power', async () => {
    const flash = await createAt45Rig();
    flash.operate(0x82, 5, [0x12]);
    flash.command([0xb9]);
    flash.restart('pin');
    expect(flash.status()).toBe(0xff);
    flash.restart('power');
    expect([flash.status(), ...flash.readPage(5, 1)]).toEqual([READY, 0x12]);
  });

  it('hears nothing unless it is selected', async () => {
    const flash = await createAt45Rig();
    expect(flash.send([0xd7, 0, 0])).toEqual([0xff, 0xff, 0xff]);
  });

  it('ignores all that follows an unknown opcode, and hints at the order of bits', async () => {
    const flash = await createAt45Rig();
    flash.command([0xff]);
    flash.command([0x00]);
    expect(flash.notices).toEqual([]);
    // 0xeb is 0xd7, mirrored.
    expect(flash.command([0xeb, 0xd7], 1)).toEqual([0xff]);
    expect(flash.notices).toEqual([expect.stringMatching(/unknown command 0xeb.*highest bit first/i)]);
    expect(flash.status()).toBe(READY);
  });

  it('counts the reads and the writes of its pages, and not those of its buffers', async () => {
    const flash = await createAt45Rig();
    flash.writeBuffer(1, [1]);
    flash.readBuffer(1, 1);
    for (const opcode of [0x83, 0x88, 0x81, 0x53]) flash.operate(opcode, 5);
    flash.readPage(5, 4);
    expect([flash.part.get('reads'), flash.part.get('writes')]).toEqual([2, 3]);
  });
});
