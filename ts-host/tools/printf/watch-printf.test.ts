import { describe, expect, it } from 'vitest';
import { assemble } from '../../../translator/assembler/assemble';
import { Debugger, parseSymbols } from '../../entries/debug';
import { ENGINE_NAMES } from '../../machine/run/engines';
import { dynamicCImage, printf, STDIO } from '../../test-rigs/dynamic-c-rig';
import { createEagerMachine } from '../../test-rigs/eager-machine';
import { watchPrintf } from './watch-printf';

const TEXTS = 'format: .ascii "%s=%d "; .db 0; name: .ascii "n"; .db 0\n';

async function start(firmware, options = {}, symbols?) {
  const machine = await createEagerMachine({ firmware, ...options });
  const run = { machine, text: '', stop: () => {} };
  run.stop = watchPrintf(machine, (bytes) => (run.text += String.fromCharCode(...bytes)), { symbols });
  return run;
}

async function printed(firmware, options?, symbols?) {
  const run = await start(firmware, options, symbols);
  run.machine.run({ seconds: 1 });
  return run.text;
}

const mapOf = (...rows: string[]) =>
  parseSymbols([
    { name: 'a.map', contents: ['//Function mapping and source reference.', ...rows].join('\r\n') },
  ]);

describe('watchPrintf', () => {
  const counting = dynamicCImage(
    `ld bc,0; again: push bc; push bc; ld hl,name; push hl; ld hl,format; push hl; lcall 0xf8,0xe000; add sp,6
     ld b,200; djnz .; pop bc; inc c; jp nz,again; ld l,10; call putchar`,
    TEXTS + STDIO,
  );

  it.each(ENGINE_NAMES)('shows each call on %s, and changes no clock or register', async (engine) => {
    const run = await start(counting, { engine });
    const plain = await createEagerMachine({ firmware: counting, engine });
    expect(run.machine.run({ seconds: 1 })).toEqual(plain.run({ seconds: 1 }));
    expect(run.text).toBe(Array.from({ length: 256 }, (_, n) => `n=${n} `).join('') + '\n');
    expect(run.machine.snapshot()).toEqual(plain.snapshot());
    const { instructions, instructionsByEngine } = run.machine.stats;
    expect(instructionsByEngine[engine] / instructions).toBeGreaterThan(0.8);
  });

  it('shows every pass of a loop that would otherwise be skipped as idle', async () => {
    const run = await start(dynamicCImage('again: ld l,46; call putchar; jr again'));
    run.machine.run({ instructions: 70_000 });
    expect(run.text.length).toBeCloseTo(70_000 / 7, -1);
  });

  it.each([
    [
      'in root code',
      'ld hl,(OPMODE); ld h,0; ld de,8; and hl,de; ret z; ld hl,2; add hl,sp; ld de,2; add hl,de; push hl',
    ],
    [
      'that saves IX',
      'push ix; ld a,(OPMODE); and 8; jr z,out; ld hl,6; add hl,sp; push hl; ld hl,(sp+6); out: pop ix; ret',
    ],
  ])('finds a printf %s', async (_, code) => {
    const main = printf('format', 'name', 7).replace('lcall 0xf8,0xe000', 'call routine');
    expect(await printed(dynamicCImage(main, `${TEXTS} routine: ${code}`))).toBe('n=7 ');
  });

  it('takes no other reader of OPMODE for one', async () => {
    const other = 'other: ld a,(OPMODE); and 8; jr z,.+3; ret; ld hl,2; add hl,sp; ld a,(hl); ret';
    expect(await printed(dynamicCImage('ld hl,format; push hl; call other', TEXTS + other))).toBe('');
  });

  it('reads a far string by its physical address', async () => {
    const rest = `far: .ascii "%ls"; .db 0\n ${STDIO}\n .org 0x7000; .ascii "xmem"; .db 0`;
    expect(await printed(dynamicCImage(printf('far', 0x7000, 0), rest))).toBe('xmem');
  });

  it('follows a program into the fast RAM that it copies itself to', async () => {
    const copy = `ld a,0xc6; ioi ld (0x15),a; ld ix,0
      copy: xor a; ldp hl,(ix); ld a,4; ldp (ix),hl; inc ix; inc ix; ld hl,ix; bit 7,h; jr z,copy
      ld a,0xc6; ioi ld (0x14),a\n`;
    // The copy is made at 0x40000, which a chip of 256 KB sees as 0.
    const memories = [
      { kind: 'flash', sizeKB: 256, select: 0 },
      { kind: 'ram', sizeKB: 128, select: 1 },
      { kind: 'ram', sizeKB: 256, select: 2 },
    ];
    const firmware = dynamicCImage(copy + printf('format', 'name', 1), TEXTS + STDIO);
    expect(await printed(firmware, { board: { crystalHz: 22_118_400, memories } })).toBe('n=1 ');
  });

  describe('with a map', () => {
    const firmware = dynamicCImage(
      `${printf('format', 'name', 3)} ld l,33; call 0x5000`,
      `${TEXTS} .org 0x5000; ret; .org 0x6000; lret`,
    );
    const rows = ['f8:e000 2 printf \\STDIO.LIB 786', '5000 * putchar \\STDIO.LIB 378'];

    it('finds routines whose code it does not know', async () => {
      expect(await printed(firmware, {}, mapOf(...rows))).toBe('n=3 !');
    });

    it('leaves text that goes to a serial port alone', async () => {
      expect(await printed(firmware, {}, mapOf(...rows, '5100 9 _stdioSerialOut \\STDIO.LIB 3000'))).toBe('');
    });
  });

  it('finds the routines of a program that came later, at the next reset', async () => {
    const run = await start(assemble('jr .').bytes);
    run.machine.memory.write(0, dynamicCImage('ld l,65; call putchar'), 'physical');
    run.machine.reset();
    run.machine.run({ seconds: 1 });
    expect(run.text).toBe('A');
  });

  it('shows nothing twice when a debugger goes back and on, and nothing once stopped', async () => {
    const run = await start(dynamicCImage('ld l,65; call putchar; nop; nop; nop; ld l,66; call putchar'));
    const debug = new Debugger(run.machine);
    while (!run.text) debug.stepInstruction();
    for (let step = 0; step < 3; step++) debug.stepInstruction();
    for (let step = 0; step < 6; step++) debug.reverseStepInstruction();
    for (let step = 0; step < 6; step++) debug.stepInstruction();
    run.stop();
    run.machine.run({ seconds: 1 });
    expect(run.text).toBe('A');
  });
});
