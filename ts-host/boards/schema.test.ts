import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { expect, it } from 'vitest';
import { PART_TYPES } from '../parts/part-types';
import { type BoardDescription, checkDescription } from './description';
import { PRESETS } from './presets';
import { boardSchema } from './description';

const read = (path: string) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');
const shipped = JSON.parse(read('schemas/board.schema.json'));
const validate = new Ajv({ strictTypes: true }).compile(shipped);

function isAccepted(board: unknown): boolean {
  try {
    return Boolean(checkDescription(board as BoardDescription));
  } catch {
    return false;
  }
}

const FLASH = { kind: 'flash', sizeKB: 64, select: 0 };
const LEAST = { crystalHz: 1_000_000, memories: [FLASH] };

it('is up to date: "npm run build:schemas" writes it', () => {
  expect(shipped).toEqual(boardSchema());
});

it('takes every preset, with and without its defaults', () => {
  for (const { description } of PRESETS)
    for (const board of [description, checkDescription(description)])
      expect(validate(board) || validate.errors, description.name).toBe(true);
});

it.each(['docs/boards.md', 'docs/parts.md'])('takes the board file in %s', (page) => {
  const board = JSON.parse(/```json\n(\{[^`]*)```/.exec(read(page))![1]);
  expect([validate(board), isAccepted(board)]).toEqual([true, true]);
});

it('has every type of part in the manual', () => {
  const manual = ['parts', 'storage', 'network'].map((page) => read(`docs/${page}.md`)).join('');
  for (const { type } of PART_TYPES) expect(manual).toContain(`\`${type}\``);
});

const memory = (fields: object) => ({ memories: [{ ...FLASH, ...fields }] });
const part = (fields: object) => ({ parts: [{ type: 'led', name: 'a', pin: 'PG6', ...fields }] });

it.each([
  [true, {}],
  [true, { $schema: 'board.schema.json', name: 'x', chip: '3000', crystalHz: 60_000_000 }],
  [true, { boardId: '0x1F00', macAddress: '00:90:c2:AB:00:01', pins: { SMODE0: true } }],
  [true, memory({ sizeKB: 1024, select: 2, strobes: 1, id: 0xffff, sectorBytes: 128 })],
  [true, memory({ kind: 'ram', sizeKB: 4, battery: false })],
  [true, part({ active: 'high' })],
  [false, { crystalHz: undefined }],
  [false, { crystalHz: 999_999 }],
  [false, { crystal: 1 }],
  [false, { name: '' }],
  [false, { chip: 4000 }],
  [false, { boardId: '1F00' }],
  [false, { boardId: 0x10000 }],
  [false, { macAddress: '00:90' }],
  [false, { pins: { PH0: true } }],
  [false, { pins: { PB1: 1 } }],
  [false, { memories: [] }],
  [false, memory({ kind: 'rom' })],
  [false, memory({ sizeKB: 32 })],
  [false, memory({ sizeKB: 96 })],
  [false, memory({ select: 3 })],
  [false, memory({ strobes: 2 })],
  [false, memory({ sectorBytes: 64 })],
  [false, memory({ battery: true })],
  [false, memory({ kind: 'ram', id: 1 })],
  [false, part({ type: 'lamp' })],
  [false, part({ type: undefined })],
  [false, part({ name: '1a' })],
  [false, part({ pin: undefined })],
  [false, part({ pin: 'PH0' })],
  [false, part({ active: 1 })],
  [false, part({ address: 0 })],
  [false, part({ type: 'latch', pin: undefined, address: 0x10000 })],
])('and the emulator both say %s to %j', (verdict, fields) => {
  const board = JSON.parse(JSON.stringify({ ...LEAST, ...fields }));
  expect([validate(board), isAccepted(board)]).toEqual([verdict, verdict]);
});
