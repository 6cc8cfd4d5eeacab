import { describe, expect, it } from 'vitest';
import { systemOf } from '../../machine/machine';
import { createMachine } from '../../entries/node';
import { runAssembly, SET_UP } from '../../test-rigs/firmware';

const FILLED = { format: 'binary', chunks: [{ address: 0, bytes: new Uint8Array(0x20000).fill(0x5a) }] };

/** The bus of a board whose CPU is out of the way, with every flash byte 0x5A. */
async function bench(board = 'generic') {
  const machine = await createMachine({ board, firmware: FILLED });
  machine.holdReset(true);
  const [{ device, bytes }] = systemOf(machine).memory.chips;
  const notices = [];
  machine.on('notice', ({ kind }) => notices.push(kind));
  const write = (at, value) => device.write(at, value);
  const command = (code, at = 0x5555) => [write(0x5555, 0xaa), write(0x2aaa, 0x55), write(at, code)];
  const read = (at) => (device.plainReads ? bytes[at] : device.read(at));
  const wait = (seconds) => machine.run({ seconds });
  return { machine, bytes, notices, write, command, read, wait };
}

describe('flash', () => {
  it.each([
    ['generic', 0xd7],
    ['rcm3110', 0xd6],
  ])('of %s shows its ID at any address until it is told to stop', async (board, device) => {
    const { command, read, write } = await bench(board);
    command(0x90, 0x1d555);
    expect([read(0), read(1), read(0x10000)]).toEqual([0xbf, device, 0xbf]);
    write(0x123, 0xf0);
    expect(read(0)).toBe(0x5a);
    command(0x90);
    command(0xf0);
    expect(read(1)).toBe(0x5a);
  });

  it('programs in 14 us, only clears bits, and meanwhile toggles bit 6 and inverts bit 7', async () => {
    const { command, read, write, wait } = await bench();
    command(0xa0);
    write(0x5555, 0xaa);
    wait(13e-6);
    expect([read(0x5555), read(0x5555), read(0)]).toEqual([0x40, 0x00, 0x40]);
    wait(1.5e-6);
    expect(read(0x5555)).toBe(0x5a & 0xaa);
    command(0xa0);
    write(7, 0x0f);
    expect(read(7) & 0x80).toBe(0x80);
  });

  it.each([
    ['sector', 0x30, 0x3456, 18e-3, 0x3000, 0x4000],
    ['chip', 0x10, 0x5555, 70e-3, 0, 0x20000],
  ])('erases a %s, and ignores commands until it is done', async (_, code, at, seconds, start, end) => {
    const { command, read, write, wait, bytes, notices } = await bench();
    command(0x80);
    command(code, at);
    wait(seconds - 1e-5);
    command(0xa0);
    write(0x3000, 0);
    expect([read(at), read(at)]).toEqual([0x40, 0]);
    wait(2e-5);
    expect(read(at)).toBe(0xff);
    const image = bytes.subarray(0, 0x20000);
    expect([image.indexOf(0xff), image.lastIndexOf(0xff) + 1]).toEqual([start, end]);
    expect([bytes[0x3000], notices]).toEqual([0xff, ['flash-busy']]);
  });

  it('returns to reading after a wrong write, and says so', async () => {
    const { command, read, write, notices } = await bench();
    for (const [at, value] of [
      [0x5555, 0xaa],
      [0x2aab, 0x55],
      [0x5555, 0xa0],
      [9, 0],
    ])
      write(at, value);
    command(0x30, 0);
    expect([read(9), read(0), notices]).toEqual([0x5a, 0x5a, ['flash-write', 'flash-command']]);
  });

  it('carries an erase through a snapshot', async () => {
    const [first, second] = [await bench(), await bench()];
    first.command(0x80);
    first.command(0x30, 0);
    first.wait(0.01);
    first.read(0);
    second.machine.restore(first.machine.snapshot());
    second.wait(0.0079);
    expect([second.read(0), second.read(0)]).toEqual([0, 0x40]);
    second.wait(0.0002);
    expect(second.read(0)).toBe(0xff);
  });

  it('runs the new code after a routine in RAM has programmed over hot code', async () => {
    const { registers, machine } = await runAssembly(`${SET_UP}
      ld hl,burn; ld de,0x9000; ld bc,burnt-burn; ldir
      ld a,0xc0; ioi ld (MB0CR),a
      call sum; ld (0xa000),hl; call 0x9000; call sum; ld ix,(0xa000); jr .
      sum: ld hl,0; ld b,200; more: ld de,7; add hl,de; djnz more; ret
      burn: ld a,0xaa; ld (0x5555),a; ld a,0x55; ld (0x2aaa),a; ld a,0xa0; ld (0x5555),a
        ld hl,more+1; ld (hl),0x0d; ld c,0
        poll: inc c; ld a,(hl); cp (hl); jr nz,poll; ret
      burnt:`);
    expect(registers).toMatchObject({ ix: 200 * 7, hl: 200 * (7 & 0x0d) });
    // 14 us is 310 clocks, and a pass takes 17.
    expect(machine.registers.c).toBe(19);
  });
});
