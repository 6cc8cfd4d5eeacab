import { expect, it } from 'vitest';
import { bootAssembly } from '../../../test-rigs/firmware';
import { Debugger } from '../debugger';
import { disassembleImage } from '../trace';
import { parseSymbols } from '.';
import { dynamicCType } from './c-types';

const mapOf = (functions: string[], locals: string[] = []) =>
  parseSymbols([
    {
      name: 'a.map',
      contents: [
        '//Segment Origin Size',
        '// Function mapping and source reference.',
        ...functions.map((row) => `${row} \\A.C 1`),
        '// Parameter and local auto symbol mapping and source reference.',
        ...locals,
      ].join('\n'),
    },
  ]);

it.each([
  ['char[]', 9, 'array', 'unsigned char[9]'],
  ['const long[][]', 24, 'array', 'long[6]'],
  ['struct f:p*', 2, 'pointer', 'struct *'],
  ['struct list*[]', 6, 'array', 'struct *[3]'],
  ['struct f:s[]', 10, 'opaque', 'struct[]'],
  ['int(*)()', 2, 'pointer', 'int (*)()'],
  ['void(* const [])()', 8, 'array', 'void (*)()[4]'],
])('reads the type %s of %i bytes', (text, size, kind, name) => {
  expect(dynamicCType(text, size)).toMatchObject({ kind, name, size });
});

it.each([
  ['itself', 'add sp,-2'],
  ['through the debug helper', 'exx; ld hl,-2; call helper'],
])('finds a parameter at every instruction of a function that makes its frame %s', async (_, prologue) => {
  const { machine, labels } = await bootAssembly(`
    ld a,0x05; ioi ld (0x16),a; ld a,0x76; ioi ld (0x11),a; ld a,0xa8; ioi ld (0x13),a; ld sp,0xe000
    ld hl,1234; push hl; call f
    f: ${prologue}; push bc; push bc; pop bc
    end: jr end
    helper: pop iy; add hl,sp; ld sp,hl; push iy; exx; ret`);
  const at = (label) => labels[label].toString(16).padStart(4, '0');
  const symbols = mapOf(
    [`${at('f')} ${labels.helper - labels.f} f`, `${at('helper')} * sspixffndbg_`],
    ['2 SP 0 f:_____ZW00000001 \\A.C 1 void', '4 SP 2 f:given \\A.C 1 int'],
  );
  const debug = new Debugger(machine, symbols);
  const seen = [];
  while (machine.registers.pc !== labels.end)
    if (debug.stepInstruction().place.function === 'f')
      seen.push(
        debug
          .locals()
          .map(({ text }) => text)
          .join(),
      );
  expect(seen.length).toBeGreaterThan(4);
  expect(new Set(seen)).toEqual(new Set(['1234']));
});

it('names the target of a far call in a listing', () => {
  const image = { chunks: [{ address: 0, bytes: Uint8Array.of(0xcf, 0x00, 0xe1, 0x14) }] };
  expect(disassembleImage(image, { symbols: mapOf(['14:e100 9 distant']) })).toContain('<distant>');
});
