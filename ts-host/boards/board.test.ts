import { describe, expect, it } from 'vitest';
import { assemble } from '../../translator/assembler/assemble';
import { createMachine } from '../entries/node';
import { runAssembly } from '../test-rigs/firmware';
import { resolveBoard } from './board';
import { PRESETS } from './presets';

const flash = { kind: 'flash', sizeKB: 128, select: 0 };
const ram = { kind: 'ram', sizeKB: 32, select: 1 };
const custom = { crystalHz: 3_686_400, memories: [flash, ram] };

describe('presets', () => {
  it('have distinct names and board IDs, and checked specs that resolve to themselves', () => {
    const specs = PRESETS.map(({ description }) => resolveBoard(description.name).spec);
    expect(new Set(specs.map(({ name }) => name)).size).toBe(60);
    expect(new Set(specs.map(({ boardId }) => boardId)).size).toBe(60);
    for (const spec of specs) expect(resolveBoard(JSON.parse(JSON.stringify(spec))).spec).toEqual(spec);
  });

  it.each([
    ['rcm3701', 'rcm3700'],
    ['RMC3750', 'rcm3750'],
    ['3720', 'rcm3720'],
    ['genric', 'generic'],
  ])('suggest for %s the nearest, %s', (name, nearest) => {
    expect(() => resolveBoard(name)).toThrow(`The nearest is ${nearest};`);
  });

  it('run an image on into the second flash of an RCM3000, on /CS2', async () => {
    const source = 'ld a,0xc2; ioi ld (MB1CR),a; ld a,4; ldp hl,(0); jr .; .org 0x40000; .dw 0x1234';
    const firmware = assemble(source, { symbols: { MB1CR: 0x15 } }).bytes;
    const machine = await createMachine({ board: 'RCM3000', firmware });
    machine.run({ cycles: 1000 });
    expect(machine.registers.hl).toBe(0x1234);
  });
});

describe('a custom board', () => {
  it('has its crystal, its straps, and a RAM that repeats through the quadrant', async () => {
    const { registers, machine } = await runAssembly(
      `ld a,0xc5; ioi ld (MB2CR),a; ld a,8; ld hl,0x4321; ldp (0x0010),hl; ldp ix,(0x8010)
       ioi ld a,(PBDR); and 3; jr .`,
      { board: { ...custom, pins: { PB1: false } } },
    );
    expect(registers).toMatchObject({ ix: 0x4321 });
    expect(machine.registers.a).toBe(0b01);
    expect(machine.seconds).toBeCloseTo(machine.cycles / (3_686_400 / 8), 9);
  });

  it.each([
    [42, "board must be a preset's name or a description, not 42"],
    [{ ...custom, crystal: 1 }, 'unknown key "crystal" in board'],
    [{ memories: [flash] }, 'board needs "crystalHz"'],
    [{ ...custom, memories: [] }, 'board.memories cannot be empty'],
    [{ ...custom, memories: [null] }, 'board.memories[0] must be an object'],
    [
      { ...custom, memories: [flash, { ...ram, sizeKB: 48 }] },
      'board.memories[1].sizeKB must be a power of two',
    ],
    [{ ...custom, memories: [{ ...flash, select: 3 }] }, 'board.memories[0].select must be'],
    [{ ...custom, memories: [{ ...flash, battery: true }] }, 'unknown key "battery" in board.memories[0]'],
    [{ ...custom, memories: [ram, flash, ram] }, 'board.memories[0] and [2] are both on /CS1 with /OE1'],
    [{ ...custom, pins: { PH0: true } }, 'not "PH0"'],
    [{ ...custom, pins: { PB1: 1 } }, 'board.pins.PB1 must be true or false'],
    [{ ...custom, boardId: '1F00' }, 'board.boardId must be'],
    [{ ...custom, memories: [ram], boardId: 1 }, 'needs a flash chip'],
    [{ ...custom, macAddress: '00:90' }, 'board.macAddress must be six bytes'],
  ])('is refused with the field that is wrong: %#', (board, message) => {
    expect(() => resolveBoard(board)).toThrow(message);
  });
});
