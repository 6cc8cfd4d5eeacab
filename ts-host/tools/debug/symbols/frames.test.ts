import { expect, it } from 'vitest';
import { bootAssembly } from '../../../test-rigs/firmware';
import { frameLayout, parseSymbols } from '.';

it.each([
  ['pops its argument', 'pop hl; pop de; jp (hl)', 0, false],
  ['leaves its argument', 'ret', 2, false],
  ["builds its caller's frame", 'pop hl; pop de; push ix; ld ix,0; add ix,sp; jp (hl)', 2, true],
])('finds the return address after a callee that %s', async (_, callee, depth, usesIx) => {
  const { machine, labels } = await bootAssembly(`
    ld a,0x05; ioi ld (0x16),a; ld a,0x76; ioi ld (0x11),a; ld a,0xa8; ioi ld (0x13),a; ld sp,0xe000
    call outer
    outer: push bc; call callee
    here: jr here
    callee: ${callee}`);
  const contents = ['outer', 'callee']
    .map((name) => `DEF _${name} 0x${labels[name].toString(16)}`)
    .join('\n');
  for (let left = 200; left > 0 && machine.registers.pc !== labels.here; left--)
    machine.run({ instructions: 1 });
  expect(machine.registers.pc).toBe(labels.here);
  const layout = frameLayout(machine, parseSymbols([{ name: 'a.noi', contents }]));
  expect(layout).toEqual({ entrySp: machine.registers.sp + depth, usesIx });
  const [low, high] = machine.memory.read(layout!.entrySp, 2);
  expect(low | (high << 8)).toBe(labels.outer);
});
