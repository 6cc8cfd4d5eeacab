import { describe, expect, it } from 'vitest';
import { listRoms, loadImage } from '../../../test-roms/catalog';
import { createMachine } from '../../machine/create-machine';
import { ENGINE_NAMES } from '../../machine/run/engines';
import { bootAssembly, SET_UP } from '../../test-rigs/firmware';
import { SymbolTable } from '../debug/symbols';
import { emptyInfo } from '../debug/symbols/model';
import { startChecks } from '.';

/** Fills B bytes from HL on. */
const FILL = 'fill: here: ld (hl),0x41; inc hl; djnz fill; ret';
const VARIABLES = { first: [0x9000, 8], second: [0x9008, 8], third: [0x9010, 2] };

describe.each(ENGINE_NAMES)('on %s', (engine) => {
  /** `start` runs before `main`. Each finding must be at the label `here`. */
  async function found(name, main: string, library = '', start = '') {
    const source = `${SET_UP} ${start}\n main: ld c,12; again: push bc; call body; pop bc; dec c; jr nz,again; jr .
      body: ${main}; ret\n ${library}`;
    const { machine, labels } = await bootAssembly(source, { engine });
    const definitions = [
      { name: 'main', kind: 'code', address: { logical: labels.main }, size: 1 },
      ...Object.entries(VARIABLES).map(([name, [logical, size]]) => ({
        name,
        kind: 'data',
        address: { logical },
        size,
      })),
    ];
    const symbols = new SymbolTable([{ ...emptyInfo(), definitions }]);
    const checks = startChecks(machine, { checks: [name], symbols });
    machine.run({ cycles: 50_000 });
    for (const { pc } of checks.findings) expect(pc).toBe(labels.here);
    return checks.findings.map(({ message }) => message);
  }

  describe('returns', () => {
    const overrunning = (count: number, end = 'ret') =>
      `call victim; ret; victim: add sp,-8; ld hl,0; add hl,sp; ld b,${count}; call fill; add sp,8; ${end}`;

    it.each(['ret', 'pop hl; jp (hl)'])('names the write whose bytes are then taken by %s', async (end) => {
      expect(await found('returns', overrunning(10, end), FILL)).toEqual([
        expect.stringMatching(/then returns to 0x4141/),
      ]);
    });

    it.each([
      ['a buffer that is just full', overrunning(8)],
      ['damage that is never used', overrunning(10, 'add sp,2; ret')],
      ['stepping by an exchange', 'call skip; nop; ret; skip: ex (sp),hl; inc hl; ex (sp),hl'],
      ['stepping in place', 'call skip; nop; ret; skip: ld hl,0; add hl,sp; inc (hl)'],
      ['a frame that names its own successor', 'call go; jr .; go: ld hl,back; ld (sp+0),hl; ret; back: nop'],
      [
        'a longjmp, and locals where its calls were',
        'ld ix,0; add ix,sp; call deep; deep: call deeper; deeper: ld sp,ix; add sp,-8; ld hl,0; add hl,sp; ld b,8; call fill; add sp,8',
      ],
      [
        'a task that is made anew on the stack of one that was waiting',
        `ld hl,0xdf00; ld (hl),task & 255; inc hl; ld (hl),task >> 8; call switch; ret
         switch: ld (0x9100),sp; ld hl,0xdf00; ld sp,hl; ret
         task: call leave; leave: ld sp,(0x9100)`,
      ],
    ])('allows %s', async (_, source) => {
      expect(await found('returns', source, FILL)).toEqual([]);
    });
  });

  describe('bounds', () => {
    const filling = (at: number, count: number) => `ld hl,${at}; ld b,${count}; call fill;`;
    const PAST = [expect.stringContaining('past the end of first (8 bytes) into second')];

    it.each([
      ['a loop', filling(0x9000, 9), FILL],
      ['a block move', 'ld hl,0; ld de,0x9002; ld bc,7; here: ldir', ''],
      ['a loop over words', 'ld iy,0x9000; ld b,5; here: ld (iy+0),hl; inc iy; inc iy; djnz here', ''],
      ['a byte in each call', 'ld a,12; sub c; ld hl,0x9000; ld l,a; here: ld (hl),a', ''],
    ])('names both variables for %s', async (_, source, library) => {
      expect(await found('bounds', source, library)).toEqual(PAST);
    });

    it('sees a move downwards', async () => {
      expect(await found('bounds', 'ld hl,100; ld de,0x900f; ld bc,9; here: lddr')).toEqual([
        expect.stringContaining('below the start of second (8 bytes) into first'),
      ]);
    });

    it.each([
      [
        'neighbours that are filled one after the other',
        filling(0x9000, 8) + filling(0x9008, 8) + filling(0x9010, 2),
        '',
      ],
      [
        'one block move for each',
        'ld de,0x9000; ld a,2; next: ld hl,0; ld bc,8; ldir; dec a; jr nz,next',
        '',
      ],
      ['start-up code that clears them all', 'nop', filling(0x9000, 18)],
    ])('allows %s', async (_, source, start) => {
      expect(await found('bounds', source, FILL, start)).toEqual([]);
    });
  });
});

it('raises no alarm of returns in the test ROMs, with their task switches and interrupts', async () => {
  const alarms = [];
  for (const rom of listRoms().filter(({ slow, expect, workload }) => !slow && (expect ?? workload))) {
    const machine = await createMachine({ firmware: loadImage(rom), chip: '3000a' });
    const { findings } = startChecks(machine, { checks: ['returns'] });
    machine.run({ cycles: 3e6 });
    machine.dispose();
    alarms.push(...findings.map(({ message }) => `${rom.name}: ${message}`));
  }
  expect(alarms).toEqual([]);
});
