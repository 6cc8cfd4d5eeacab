import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { noiseFrom } from '../../common/noise';
import { createMachine } from '../../machine/create-machine';
import { systemOf } from '../../machine/machine';
import { boardWith } from '../../test-rigs/parts-rig';
import { createAt45Rig, createNandRig, createSdRig, filled } from '../../test-rigs/storage-rig';
import { tear } from './tearing';

const ones = (bytes: Iterable<number>) =>
  [...bytes].reduce((sum, byte) => sum + byte.toString(2).replaceAll('0', '').length, 0);
/** The bits that are set in every byte, and those that are set in any. */
const bounds = (bytes: Iterable<number>) => [
  [...bytes].reduce((a, b) => a & b),
  [...bytes].reduce((a, b) => a | b),
];

it('moves only bits that the write would move, and leaves it neither undone nor done', () => {
  const pairs = fc.array(fc.tuple(fc.nat(255), fc.nat(255)), { minLength: 1, maxLength: 6 });
  fc.assert(
    fc.property(pairs, fc.integer({ min: 1, max: 99 }), fc.nat(), (bytes, percent, seed) => {
      const [old, wanted] = [Uint8Array.from(bytes, ([a]) => a), Uint8Array.from(bytes, ([a, b]) => a & b)];
      const torn = tear('program', old, wanted, percent / 100, noiseFrom(seed));
      expect(torn.map((byte, at) => (byte & ~old[at]) | (wanted[at] & ~byte))).toEqual(old.map(() => 0));
      if (ones(old) - ones(wanted) > 1) expect([ones(old), ones(wanted)]).not.toContain(ones(torn));
    }),
    { seed: 3000, numRuns: 500 },
  );
});

describe('parallel flash', () => {
  const SECTOR = 0x8000;
  async function begin(writes: [number, number][], old = 0x0f) {
    const machine = await createMachine({
      board: boardWith([]),
      firmware: Uint8Array.of(0x18, 0xfe),
      watchdog: false,
    });
    const { memory } = systemOf(machine);
    const [chip] = memory.chips;
    chip.bytes.fill(old, SECTOR - 1, SECTOR + 4097);
    // The CPU could not fetch from a busy chip.
    machine.holdReset(true);
    const command = () => writes.forEach(([at, byte]) => chip.device.write(at, byte));
    command();
    return { machine, command, sector: () => chip.bytes.slice(SECTOR, SECTOR + 4096), bytes: chip.bytes };
  }
  const UNLOCK = [
    [0x5555, 0xaa],
    [0x2aaa, 0x55],
  ];
  const ERASE = [...UNLOCK, [0x5555, 0x80], ...UNLOCK, [SECTOR, 0x30]];
  async function cutErase(seconds: number, seed = 0) {
    const { machine, sector, bytes } = await begin(ERASE);
    machine.run({ seconds });
    machine.cutPower({ seed });
    expect([bytes[SECTOR - 1], bytes[SECTOR + 4096]]).toEqual([0x0f, 0x0f]);
    return sector();
  }

  it('is as it was just after an erase has begun, and erased after its 18 ms', async () => {
    expect(bounds(await cutErase(15e-6))).toEqual([0x0f, 0x0f]);
    expect(bounds(await cutErase(0.01801))).toEqual([0xff, 0xff]);
  });

  it.each([
    [0.0045, 0.25],
    [0.0135, 0.75],
  ])('after %f s of it, has %f of its bits raised', async (seconds, share) => {
    const sector = await cutErase(seconds);
    expect(bounds(sector)).toEqual([0x0f, 0xff]);
    expect(ones(sector) / (4 * 4096) - 1).toBeCloseTo(share, 1);
  });

  it('tears alike with one seed, and otherwise with another', async () => {
    expect(await cutErase(0.009, 5)).toEqual(await cutErase(0.009, 5));
    expect(await cutErase(0.009, 5)).not.toEqual(await cutErase(0.009, 6));
  });

  it('tears alike from a snapshot within the erase', async () => {
    const [first, second] = [await begin(ERASE), await begin([])];
    first.machine.run({ seconds: 0.009 });
    second.machine.restore(first.machine.snapshot());
    second.machine.cutPower();
    expect(second.sector()).toEqual(await cutErase(0.009));
  });

  it('clears some bits of a byte', async () => {
    const { machine, sector } = await begin([...UNLOCK, [0x5555, 0xa0], [SECTOR, 0x3c]], 0xf3);
    machine.run({ seconds: 7e-6 });
    machine.cutPower();
    expect([sector()[0] & 0x3c, sector()[1]]).toEqual([0x30, 0xf3]);
    expect([0xf3, 0x30]).not.toContain(sector()[0]);
  });

  it('is saved whole when a run just ends', async () => {
    const { machine } = await begin(ERASE);
    machine.run({ seconds: 0.009 });
    expect(bounds(machine.saveFlash().subarray(64 + SECTOR, 64 + SECTOR + 4096))).toEqual([0xff, 0xff]);
  });

  it('counts the erases of each sector, and a cut keeps the count', async () => {
    const { machine, command } = await begin(ERASE);
    for (let count = 1; count < 5; count++) void (machine.run({ seconds: 0.1 }), command());
    machine.run({ seconds: 0.1 });
    machine.cutPower();
    // Ten a second.
    expect(machine.stats.wear).toEqual([
      {
        memory: 'flash0',
        offset: SECTOR,
        erases: 5,
        endurance: 100_000,
        lifeSeconds: expect.closeTo(10_000, 0),
      },
    ]);
  });
});

describe('an AT45', () => {
  it.each([
    [0.002, [0x0f, 0xff]],
    [0.0055, [0x55, 0xff]],
    [0.0071, [0x55, 0x55]],
  ])('erases a page and then programs it: after %f s', async (seconds, expected) => {
    const flash = await createAt45Rig();
    flash.poke(0, filled(3 * 264, 0x0f));
    flash.begin(0x82, 1, filled(264, 0x55));
    flash.wait(seconds);
    flash.restart('power');
    expect(bounds(flash.readPage(1))).toEqual(expected);
    expect(bounds([...flash.peek(0, 264), ...flash.peek(528, 264)])).toEqual([0x0f, 0x0f]);
  });

  it('finishes a write through /RESET', async () => {
    const flash = await createAt45Rig();
    flash.begin(0x82, 1, filled(264, 0x55));
    flash.wait(0.003);
    flash.restart('pin');
    flash.finish();
    expect(flash.readPage(1)).toEqual(filled(264, 0x55));
  });

  it('wears by the page, and not by programming alone', async () => {
    const flash = await createAt45Rig();
    for (const [opcode, page] of [
      [0x83, 9],
      [0x81, 9],
      [0x50, 8],
      [0x88, 9],
      [0x58, 9],
      [0x81, 3],
    ])
      flash.operate(opcode, page);
    expect(['mostErases', 'mostErasedAt'].map((name) => flash.part.get(name))).toEqual([4, 9 * 264]);
    expect(flash.part.get('lifeSeconds')).toBeCloseTo(25_000 * flash.machine.seconds);
  });
});

describe('a NAND flash', () => {
  it('is left with some bits of a page programmed', async () => {
    const nand = await createNandRig();
    nand.beginProgram(2, filled(528, 0x55));
    nand.wait(100e-6);
    nand.restart('power');
    expect(bounds(nand.read(2))).toEqual([0x55, 0xff]);
  });

  it('is left with all pages of a block half erased', async () => {
    const nand = await createNandRig();
    nand.poke(0, filled(33 * 528, 0x0f));
    nand.beginErase(5);
    nand.wait(0.001);
    nand.restart('power');
    expect([0, 31, 32].map((page) => bounds(nand.peek(page * 528, 528)))).toEqual([
      [0x0f, 0xff],
      [0x0f, 0xff],
      [0x0f, 0x0f],
    ]);
    expect(nand.part.get('mostErases')).toBe(1);
  });
});

it.each(['the power goes', 'it is pulled'])(
  "leaves an SD card's sector part new and part old when %s",
  async (how) => {
    const card = await createSdRig();
    card.start();
    card.poke(0, filled(3 * 512, 1));
    card.beginWrite(1, filled(512, 2));
    card.wait(250e-6);
    if (how === 'it is pulled') card.part.set('inserted', false);
    else card.machine.cutPower();
    expect(card.peek(0, 3 * 512).join('')).toMatch(/^1{512}2{1,511}1{513,}$/);
  },
);

it('tears only the bytes that an EEPROM was sent, where they wrap in its page', async () => {
  const contents = '00 '.repeat(16).trim();
  const board = boardWith([
    { type: 'i2c-bus', name: 'bus' },
    { type: 'i2c-eeprom', name: 'rom', bus: 'bus', sizeBytes: 256, contents },
  ]);
  const machine = await createMachine({ board, firmware: Uint8Array.of(0x18, 0xfe), stayOn: true });
  const rom = systemOf(machine).parts.part('rom');
  rom.start(0x50);
  for (const byte of [6, 0x11, 0x11, 0x11, 0x11]) rom.write(byte);
  rom.end(true);
  machine.run({ seconds: 0.004 });
  machine.cutPower();
  const bytes = machine.storage.rom.read(0, 16);
  const sent = [6, 7, 0, 1].map((at) => bytes[at]);
  expect([sent.map((byte) => byte & 0x11), ones(sent) > 8, ones(bytes) - ones(sent)]).toEqual([
    filled(4, 0x11),
    true,
    0,
  ]);
  expect([rom.start(0x50), machine.parts.rom.get('mostErases')]).toEqual([true, 1]);
});
