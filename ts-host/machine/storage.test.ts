import { expect, it } from 'vitest';
import { changedPages, PAGE_BYTES, PagedBytes } from '../chip/paged-bytes';
import { createMachine } from './create-machine';

it("gives a card its image's size, and a snapshot brings back size and contents", async () => {
  const machine = await createMachine({ board: 'rcm3910' });
  const { sd } = machine.storage;
  sd.write(5, Uint8Array.of(7));
  const blank = machine.snapshot();
  sd.load(new Uint8Array(4608).fill(9));
  const loaded = machine.snapshot();
  machine.restore(blank);
  expect([sd.size, ...sd.read(4, 3)]).toEqual([128 << 20, 0, 7, 0]);
  machine.restore(loaded);
  expect(sd.read()).toEqual(new Uint8Array(4608).fill(9));
});

it('keeps the bytes of a card above 4 GB apart from those below', async () => {
  const card = { type: 'sd-card', name: 'sd', port: 'B', select: 'PD1', sizeMB: 8192 };
  const memories = [{ kind: 'flash' as const, sizeKB: 256, select: 0 }];
  const machine = await createMachine({ board: { crystalHz: 11_059_200, memories, parts: [card] } });
  const { sd } = machine.storage;
  sd.write(2 ** 32 - 1, Uint8Array.of(1, 2));
  machine.restore(machine.snapshot());
  expect([...sd.read(0, 1), ...sd.read(2 ** 32 - 1, 2)]).toEqual([0, 1, 2]);
});

it('refuses what does not fit', async () => {
  const { sflash } = (await createMachine({ board: 'rcm3700' })).storage;
  expect(() => sflash.load(new Uint8Array(5))).toThrow(`has 5 bytes, and part sflash needs ${4096 * 264}`);
  expect(() => sflash.write(sflash.size, Uint8Array.of(1))).toThrow('The length of bytes');
  expect(() => sflash.read(-1)).toThrow('offset');
});

it.each([
  ['rcm3910', 'sd', 'PD2', true],
  ['rcm3375', 'xd', 'PB0', false],
] as const)('shows on an %s whether the card is in', async (board, name, pin, level) => {
  const { parts, pins } = await createMachine({ board });
  expect(pins[pin].level).toBe(level);
  parts[name].set('inserted', false);
  expect([pins[pin].level, parts[name].get('inserted')]).toEqual([!level, false]);
});

it('does not let an image on the disk show through an erase', () => {
  const contents = new PagedBytes(3 * PAGE_BYTES, 0xff);
  const saved = contents
    .blankCopy(contents.length, { read: (_, into) => into.fill(1), dataRanges: () => [[0, contents.length]] })
    .freeze();
  contents.thaw(saved);
  contents.erase(PAGE_BYTES - 1, PAGE_BYTES + 1);
  expect([-2, -1, 0, PAGE_BYTES].map((at) => contents.get(PAGE_BYTES + at))).toEqual([1, 0xff, 0xff, 1]);
  expect(changedPages(contents.freeze(), saved)).toEqual([0, 1]);
});
