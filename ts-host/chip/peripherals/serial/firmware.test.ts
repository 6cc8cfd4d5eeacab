import { describe, expect, it } from 'vitest';
import { runAssembly, SET_UP } from '../../../test-rigs/firmware';

/** Writes internal registers, in order. */
const set = (registers) =>
  Object.entries(registers)
    .map(([name, value]) => `ld a,${value}; ioi ld (${name}),a`)
    .join('\n');

/** 115,200 baud on port A: 22,118,400 / 2 / 6 / 16. A character is 1,920 clocks. */
const PORT_A = `${SET_UP}\n${set({ TAT4R: 5, TACSR: 1, PCFR: 0x55 })}`;
/** Puts the vectors at 0x200, and lets interrupts in. */
const INTERRUPTS_ON = 'ld a,2; ld iir,a; ipset 0';
const PUT = `
  put: push af
  full: ioi ld a,(SASR); and 8; jr nz,full
  pop af; ioi ld (SADR),a; ret`;

const bytesOf = (text) => [...text].map((character) => character.charCodeAt(0));

describe('firmware', () => {
  it('prints by polling at the line rate, and the run ends once the last byte has left', async () => {
    const { output, attached, stop } = await runAssembly(
      `${PORT_A}
       ld b,5; ld c,0x61
       next: ld a,c; call put; inc c; djnz next
       jr .
       ${PUT}`,
      {
        attach: (machine) => {
          const times = [];
          machine.serial.A.onData(() => times.push(machine.cycles));
          return times;
        },
      },
    );
    expect(output).toBe('abcde');
    expect(attached.map((time) => time - attached[0])).toEqual([0, 1920, 3840, 5760, 7680]);
    expect(stop.cycles - attached[4]).toBeLessThan(20);
  });

  it('can be stopped by a listener at the byte that it waits for', async () => {
    const { output, stop } = await runAssembly(
      `${PORT_A}\nld c,0x61\nnext: ld a,c; call put; inc c; jr next\n${PUT}`,
      {
        attach: (machine) => void machine.serial.A.onData(([byte]) => byte === 0x63 && machine.stop()),
      },
    );
    expect(output).toBe('abc');
    expect(stop.cycles).toBeLessThan(4 * 1920);
  });

  it('echoes from its interrupt input that was written before reset', async () => {
    const { output, notices } = await runAssembly(
      `${PORT_A}
       ${set({ SACR: 1 })}
       ${INTERRUPTS_ON}
       jr .
       .org 0x2c0
       jp serve
       .org 0x400
       serve: ioi ld (SASR),a; ioi ld a,(SASR); rla; jr nc,done
       ioi ld a,(SADR); xor 0x20; ioi ld (SADR),a
       done: ipres; ret`,
      { limits: { cycles: 30_000 }, attach: (machine) => machine.serial.A.write('Rabbit') },
    );
    expect([output, notices]).toEqual(['rABBIT', []]);
  });

  it('reads the address bit over a wire from port B to port C', async () => {
    const { output } = await runAssembly(
      `${PORT_A}
       ${set({ TAT5R: 2, TAT6R: 2, SBAR: 0x12 })}
       call report
       ${set({ SBLR: 0x34 })}
       call report
       jr .
       report: ioi ld a,(SCSR); or a; jp p,report
       call put; ioi ld a,(SCDR)
       ${PUT}`,
      { attach: ({ pins }) => void pins.PC4.connect(pins.PC3) },
    );
    expect(bytesOf(output)).toEqual([0xc0, 0x12, 0x80, 0x34]);
  });

  it('talks to a device as a clocked master, and to itself as a slave', async () => {
    const { output } = await runAssembly(
      `${PORT_A}
       ${set({ TAT5R: 4, TAT6R: 4, PFFR: 2, PFDDR: 2, SBDR: 0x21, SBCR: 0xcc })}
       ld hl,SBSR; call wait; ioi ld a,(SBDR); call put
       ${set({ SCCR: 0x0c, SDDR: 0xa5, SDCR: 0xc8, SCDR: 0x3c })}
       ${set({ SCCR: 0xcc })}
       ld hl,SCSR; call wait; ioi ld a,(SCDR); call put; ioi ld a,(SDDR); call put
       jr .
       wait: ioi bit 7,(hl); jr z,wait; ret
       ${PUT}`,
      {
        attach: ({ pins, serial }) => {
          serial.B.attach({ exchange: (byte) => byte * 2 });
          pins.PF1.connect(pins.PF0);
          pins.PC2.connect(pins.PC1);
          pins.PC0.connect(pins.PC3);
        },
      },
    );
    expect(bytesOf(output)).toEqual([0x42, 0xa5, 0x3c]);
  });

  it.each([
    ['NRZI', 0x40],
    ['biphase-mark', 0xe0],
    ['IrDA', 0x10],
  ])('sends an HDLC frame in %s from one interrupt, and takes it in another', async (_, mode) => {
    const { attached, machine } = await runAssembly(
      `${SET_UP}
       ${set({ TAT2R: 1, TAT3R: 1, TACSR: 1, PGFR: 0x40, PGDDR: 0x40, SEER: mode, SFER: mode })}
       ${set({ SECR: 0x0d, SFCR: 0x0d, SEDR: 0x31 })}
       ld c,0x31; ld hl,0xa000
       ${INTERRUPTS_ON}
       jr .
       .org 0x3c0
       jp send
       .org 0x3d0
       ioi ld a,(SFSR); ld d,a; ioi ld a,(SFDR); ld (hl),a; inc hl; ld (hl),d; ipres; ret
       .org 0x400
       send: ioi ld (SESR),a; ld a,c; cp 0x39; jr z,done
       inc c; ld a,c; cp 0x39; jr z,last
       ioi ld (SEDR),a; jr done
       last: ioi ld (SEAR),a
       done: ipres; ret`,
      {
        limits: { cycles: 15_000 },
        attach: ({ pins, serial }) => {
          const frames = [];
          pins.PG6.connect(pins.PG3);
          serial.E.onFrame(({ data, end }) => frames.push(String.fromCharCode(...data), end));
          return frames;
        },
      },
    );
    expect(attached).toEqual(['123456789', 'crc']);
    // The CRC's check value, and then the status of its last byte.
    expect([...machine.memory.read(0xa000, 12)]).toEqual([...bytesOf('123456789'), 0x6e, 0x90, 0xc0]);
  });

  it('that forgets its TX pin or its timer is told so, but prints with fast serial', async () => {
    const print = 'ld a,0x21; ioi ld (SADR),a; jr .';
    const noPin = await runAssembly(`${set({ TACSR: 1 })}\n${print}`);
    const noTimer = await runAssembly(print);
    const fast = await runAssembly(print, { fastSerial: true });
    expect([noPin, noTimer, fast].map(({ output, notices }) => [output, notices])).toEqual([
      ['', ['serial-A-tx-pin']],
      ['', ['serial-A-clock']],
      ['!', []],
    ]);
  });
});
