// sigrok's protocol decoders read what `r3k run --vcd` wrote: an independent check of bits and timing.
import { execFileSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { createWorkspace, SEND, sending, SERIAL_SET_UP } from '../../test-rigs/command-rig';

const { cwd, firmware, r3k } = createWorkspace();
/** At a 22.1184 MHz clock and a time unit of 10 ns. */
const SAMPLES_PER_CLOCK = 100 / 22.1184;

/** Writes internal registers, given as pairs of address and value. */
const out = (...writes) =>
  writes.map(([address, value]) => `ld a,${value}; ioi ld (${address}),a\n`).join('');

async function record(source) {
  const image = firmware(`${source}\n busy: inc hl; jr busy`);
  const { status, stderr } = await r3k(['run', image, '--vcd', 'pins.vcd', '--max-time', '3ms']);
  expect(status, stderr).toBe(124);
}

/** One decoder's annotations of one class, with their times in clocks. */
function decode(decoder, annotation) {
  const args = [
    '-I',
    'vcd',
    '-i',
    'pins.vcd',
    '-P',
    decoder,
    '-A',
    annotation,
    '--protocol-decoder-samplenum',
  ];
  const output = execFileSync('sigrok-cli', args, { cwd, encoding: 'utf8' });
  return [...output.matchAll(/^(\d+)-(\d+) \S+ (.*)$/gm)].map(([, from, to, text]) => ({
    text,
    from: from / SAMPLES_PER_CLOCK,
    clocks: Math.round((to - from) / SAMPLES_PER_CLOCK),
  }));
}

const texts = (annotations) => annotations.map(({ text }) => text).join(' ');
/** The different distances between one annotation and the next, in clocks. */
const spacings = (annotations) => [
  ...new Set(annotations.slice(1).map(({ from }, n) => Math.round(from - annotations[n].from))),
];

describe('sigrok decodes', () => {
  it('PWM that is plain, spread and suppressed', async () => {
    const [TAT9R, PFFR, PFDDR, PWL0R] = [0xa8, 0x3d, 0x3f, 0x88];
    const widths = [0xc0, 0x3f, 0xc1, 0xbf, 0xf0, 0x4a].map((value, n) => [PWL0R + n, value]);
    await record(SERIAL_SET_UP + out([TAT9R, 2], ...widths, [PFFR, 0x70], [PFDDR, 0x70]));
    // A count takes 6 clocks.
    for (const [pin, high, period] of [
      ['PF4', 256, 1024],
      ['PF5', 192, 256],
      ['PF6', 300, 2048],
    ]) {
      // The first cycle can start with the pin's set-up.
      const cycles = decode(`pwm:data=${pin}`, 'pwm=duty-cycle').slice(1);
      expect(cycles.length).toBeGreaterThan(2);
      for (const { text, clocks } of cycles) {
        expect([clocks, Math.round((parseFloat(text) / 100) * clocks)]).toEqual([period * 6, high * 6]);
      }
    }
  });

  it('async bytes at 115,200 baud, back to back', async () => {
    await record(sending('Hi\0\xff\x55'));
    const uart = 'uart:rx=PC6:baudrate=115200';
    const bytes = decode(uart, 'uart=rx-data');
    expect([texts(bytes), spacings(bytes)]).toEqual(['48 69 00 FF 55', [10 * 192]]);
    expect(decode(uart, 'uart=rx-warnings')).toEqual([]);
  });

  it('the ninth bit of the address and long stop registers', async () => {
    const send = (byte, address) => `ld b,${byte}; ${SEND.replace('SADR', address)}\n`;
    await record(SERIAL_SET_UP + send(0xa5, 0xc1) + send(0x3c, 0xc2) + send(0x01, 0xc1));
    const words = decode('uart:rx=PC6:baudrate=115200:data_bits=9', 'uart=rx-data');
    expect([texts(words), spacings(words)]).toEqual(['0A5 13C 001', [11 * 192]]);
  });

  it.each([
    [0x00, 1, 1],
    [0x10, 0, 0],
    [0x20, 0, 1],
    [0x30, 1, 0],
  ])('clocked serial with SBER %i as SPI with CPOL %i and CPHA %i', async (mode, cpol, cpha) => {
    const [TAT5R, SBAR, SBSR, SBCR, SBER, PCFR, PDDR, PDDDR] = [
      0xab, 0xd1, 0xd3, 0xd4, 0xd5, 0x55, 0x60, 0x67,
    ];
    const setUp = out([PDDR, 1], [PDDDR, 1], [TAT5R, 10], [SBER, mode], [SBCR, 0x0c], [PCFR, 0x10]);
    const send = (byte) => `${out([SBAR, byte])} ioi ld a,(${SBSR}); and 0x0c; jr nz,.-6\n`;
    await record(
      SERIAL_SET_UP + setUp + out([PDDR, 0]) + [0x9f, 0x01, 0xa6].map(send).join('') + out([PDDR, 1]),
    );
    const spi = `spi:clk=PB0:mosi=PC4:cs=PD0:bitorder=lsb-first:cpol=${cpol}:cpha=${cpha}`;
    const bytes = decode(spi, 'spi=mosi-data');
    // A bit takes two pulses of A5, each of 22 clocks.
    expect(bytes.map(({ text, clocks }) => [text, clocks])).toEqual(
      ['9F', '01', 'A6'].map((hex) => [hex, 8 * 44]),
    );
  });
});
