import fc from 'fast-check';
import { beforeEach, describe, expect, it } from 'vitest';
import { createEagerMachine } from '../../test-rigs/eager-machine';
import { systemOf } from '../../machine/machine';
import { bootToSource, STOP, withBoard } from '../../test-rigs/cpu-rig';
import { runAssembly, SET_UP } from '../../test-rigs/firmware';

const ADDRESSES = {
  ...{ MMIDR: 0x10, STACKSEG: 0x11, DATASEG: 0x12, SEGSIZE: 0x13, MECR: 0x18, RAMSR: 0x448 },
  ...{ MB0CR: 0x14, MB1CR: 0x15, MB2CR: 0x16, MB3CR: 0x17 },
};

const machine = await createEagerMachine({});
const { context, memory } = systemOf(machine);
const set = (values, { io } = context) => {
  for (const [name, value] of Object.entries(values)) io.write(ADDRESSES[name], value);
};
const physical = (space, ...addresses) => addresses.map((address) => memory.physicalAddress(address, space));
const nameOf = (place) => (place ? `${place.chip.wiring.kind} ${place.offset.toString(16)}` : 'nothing');

beforeEach(() => machine.reset());

describe('the segments', () => {
  it('start flat, with every quadrant on the first flash and 4 wait states', () => {
    expect(physical('data', 0, 0xdfff, 0xe000, 0xffff)).toEqual([0, 0xdfff, 0xe000, 0xffff]);
    expect([0x10, 0x11, 0x12, 0x13, 0x18].map((address) => context.io.read(address))).toEqual([
      0, 0, 0, 0xff, 0,
    ]);
    expect(nameOf(memory.locate(0xc0001))).toBe('flash 40001');
    machine.memory.write(0, [0x00]);
    expect(machine.run({ instructions: 1 }).cycles).toBe(2 + 4);
  });

  it('each add their register times 4 KB, modulo 1 MB', () => {
    set({ SEGSIZE: 0xd6, DATASEG: 0x7a, STACKSEG: 0xf8 });
    machine.registers.xpc = 0xf1;
    expect(physical('data', 0x5fff, 0x6000, 0xcfff)).toEqual([0x05fff, 0x80000, 0x86fff]);
    expect(physical('data', 0xd000, 0xdfff, 0xe000, 0xf000)).toEqual([0x05000, 0x05fff, 0xff000, 0x00000]);
  });

  it('give way to the stack segment, and that to the XPC window', () => {
    set({ SEGSIZE: 0x48, DATASEG: 0x10, STACKSEG: 0x20 });
    expect(physical('data', 0x3fff, 0x4000, 0x8000, 0xe000)).toEqual([0x03fff, 0x24000, 0x28000, 0x0e000]);
  });
});

describe('MMIDR', () => {
  it.each([
    [0x01, 0x11000, 0x06000],
    [0x02, 0x81000, 0x06000],
    [0x04, 0x01000, 0x16000],
    [0x08, 0x01000, 0x86000],
    [0x0f, 0x91000, 0x96000],
  ])('%i inverts A16 and A19 in root and data segment, and with bit 5 for data only', (bits, root, data) => {
    const addresses = [0x1000, 0x6000, 0xd000, 0xe000];
    const inverted = [root, data, 0xd000, 0xe000];
    set({ SEGSIZE: 0xd6, MMIDR: bits });
    expect([physical('code', ...addresses), physical('data', ...addresses)]).toEqual([inverted, inverted]);
    set({ MMIDR: 0x20 | bits });
    expect([physical('code', ...addresses), physical('data', ...addresses)]).toEqual([addresses, inverted]);
  });

  it.each([
    [0x55, 0x5400, 0x5800],
    [0x56, 0x5000, 0x5800],
    [0x57, 0x5000, 0x6000],
  ])('leaves the code in the segment that RAMSR %i names where data is', (RAMSR, start, end) => {
    set({ MMIDR: 0x22, RAMSR });
    const expected = [start - 1, 0x80000 + start, 0x80000 + end - 1, end];
    expect(physical('code', start - 1, start, end - 1, end)).toEqual(expected);
  });

  it.each([
    ['3000', 0x00, 0x88],
    ['3000a', 0x80, 0xff],
  ])('bit 7 widens internal I/O addresses, or not, on the %s', async (chip, mmidr, wide) => {
    const { registers } = await runAssembly(
      `${SET_UP} ioi ld a,(0x1213); ld b,a; ld a,0x80; ioi ld (MMIDR),a
       ioi ld a,(0x1213); ld c,a; ioi ld a,(MMIDR); jr .`,
      { chip },
    );
    expect(registers).toMatchObject({ b: 0x88, c: wide, a: mmidr });
  });
});

describe('a bank register', () => {
  it.each([
    [0x00, 'flash 1234'],
    [0x10, 'flash 41234'],
    [0x05, 'ram 1234'],
    [0x01, 'nothing'],
    [0x04, 'nothing'],
    [0x06, 'nothing'],
  ])('of %i selects %s', (MB2CR, place) => {
    set({ MB2CR });
    expect(nameOf(memory.locate(0x81234))).toBe(place);
  });

  it('inverts A19 after the quadrant is chosen, and a small chip repeats', async () => {
    const [flash, ram] = systemOf(machine).config.board.memories;
    const memories = [
      { ...ram, size: 1 << 20, select: 2 },
      { ...flash, size: 128 << 10 },
    ];
    const { system } = await withBoard(machine, { memories });
    set({ MB1CR: 0x26, MB2CR: 0x37 }, system.context);
    const places = [0x00005, 0x20005, 0x40005, 0x80005].map((address) =>
      nameOf(system.memory.locate(address)),
    );
    expect(places).toEqual(['flash 5', 'flash 5', 'ram c0005', 'ram 40005']);
  });

  it('inhibits writes, and an empty quadrant reads 0xff', async () => {
    const { registers, notices } = await runAssembly(`${SET_UP}
      ld hl,0x9000; ld (hl),1; ld a,0xcd; ioi ld (MB2CR),a; ld (hl),2; ld b,(hl)
      ld a,0xc6; ioi ld (MB2CR),a; ld (hl),3; ld c,(hl); jr .`);
    expect([registers.b, registers.c, notices]).toEqual([1, 0xff, ['write-inhibited']]);
  });
});

describe('MECR', () => {
  it('gives the XPC window one bank, whatever A19 and A18 are', () => {
    set({ MB3CR: 0x05, MECR: 0x03 });
    expect(nameOf(memory.locateLogical(0xe000, 'code'))).toBe('flash e000');
    set({ MECR: 0x07 });
    const places = [0xdfff, 0xe000].map((address) => nameOf(memory.locateLogical(address, 'code')));
    expect(places).toEqual(['flash dfff', 'ram e000']);
  });

  it('reads 0 in its upper five bits', () => {
    set({ MECR: 0xff });
    expect(context.io.read(ADDRESSES.MECR)).toBe(0x07);
  });
});

it.each(['interpreter', 'jit'])(
  '%s reads the byte that the registers select, under any setting',
  async (engine) => {
    const { system, registers, runFrom } = await bootToSource(`ld hl,(ix+0); ${STOP}`, { engine });
    const [flash, ram] = system.memory.chips.map(({ bytes }) => bytes);
    for (let at = 0x100; at < flash.length; at++) [flash[at], ram[at]] = [at % 251, at % 241];
    const byte = fc.nat(0xff);
    const bank = fc.constantFrom(0x00, 0x50, 0x85, 0xd5, 0xc6);
    const setting = fc.record({
      ...{ STACKSEG: byte, DATASEG: byte, MECR: fc.nat(7), MB1CR: bank, MB2CR: bank, MB3CR: bank },
      // The code stays in the root segment.
      SEGSIZE: byte.map((value) => value | 0x11),
      MMIDR: fc.nat(0x0f).map((bits) => bits | 0x20),
    });
    const address = fc.oneof(
      fc.nat(0xffff),
      fc.nat(15).map((page) => page * 0x1000 + 0xfff),
    );
    const property = fc.property(setting, byte, address, (mmu, xpc, ix) => {
      const read = (logical) => {
        const page = logical >> 12;
        const [base, invert] =
          page >= 14
            ? [xpc, 0]
            : page >= mmu.SEGSIZE >> 4
              ? [mmu.STACKSEG, 0]
              : page >= mmu.SEGSIZE % 16
                ? [mmu.DATASEG, mmu.MMIDR >> 2]
                : [0, mmu.MMIDR];
        const at =
          ((logical + base * 4096) % 2 ** 20) ^ (invert & 1 ? 0x10000 : 0) ^ (invert & 2 ? 0x80000 : 0);
        const control = mmu[`MB${page >= 14 && mmu.MECR >= 4 ? mmu.MECR - 4 : at >> 18}CR`] ?? 0xc8;
        const value = { 0: flash, 5: ram }[control & 7]?.[(at ^ (control & 0x10 ? 0x40000 : 0)) % 2 ** 19];
        return { value: value ?? 0xff, waits: [4, 2, 1, 0][control >> 6] };
      };
      set(mmu, system.context);
      Object.assign(registers, { xpc, ix });
      const [low, high] = [read(ix), read((ix + 1) & 0xffff)];
      expect([runFrom('entry'), registers.hl]).toEqual([
        9 + low.waits + high.waits,
        high.value * 256 + low.value,
      ]);
    });
    fc.assert(property, { seed: 1, numRuns: 600 });
  },
);
