// sigrok reads the exported file, and its decoders must agree with ours.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { createWorkspace } from '../../../ts-host/test-rigs/command-rig';
import { i2cWaves, spiWaves, uartWaves, type Waves } from '../../test-rigs/waves';
import { transcriptOf } from './buses';
import { exportVcd } from './export-vcd';

const { path } = createWorkspace();
const BYTES = Array.from({ length: 40 }, (_, at) => (0x80 + 37 * at) & 0xff);

function bySigrok(waves: Waves, decoder: string, annotations: string) {
  writeFileSync(path('bus.vcd'), exportVcd(waves.logs, waves.time, 100));
  const args = ['-I', 'vcd', '-i', path('bus.vcd'), '-P', decoder, '-A', annotations];
  const lines = execFileSync('sigrok-cli', args, { encoding: 'utf8' }).trim().split('\n');
  return lines.map((line) => line.replace(/^\S+ /, ''));
}

function byUs(waves: Waves, bus, lane = 0) {
  const { decoder } = transcriptOf(bus);
  const found = decoder.decode(
    decoder.pins.map((pin) => waves.logs.get(pin)),
    0,
    waves.time,
  );
  return found.filter((each) => each.lane === lane).map(({ text }) => text);
}

it('agrees with sigrok on UART with parity', () => {
  const high = BYTES.map((byte) => byte | 0x80);
  const waves = uartWaves(high, '8E1');
  const theirs = bySigrok(waves, 'uart:rx=PC6:baudrate=1:parity=even', 'uart=rx-data:rx-parity-err');
  expect(theirs).toHaveLength(high.length);
  const ours = byUs(waves, { kind: 'UART', pin: 'PC6', baud: 1, format: '8E1' });
  expect(ours).toEqual(theirs.map((hex) => `\\x${hex}`));
});

it.each([0, 1, 2, 3])('agrees with sigrok on SPI in mode %i', (mode) => {
  const waves = spiWaves(BYTES, BYTES.toReversed(), mode);
  const decoder = `spi:clk=PB0:mosi=PC4:miso=PC5:cs=PD0:cpol=${mode >> 1}:cpha=${mode & 1}`;
  const bus = { kind: 'SPI', clock: 'PB0', mosi: 'PC4', miso: 'PC5', select: 'PD0', mode };
  expect(byUs(waves, bus)).toEqual(bySigrok(waves, decoder, 'spi=mosi-data'));
  expect(byUs(waves, bus, 1)).toEqual(bySigrok(waves, decoder, 'spi=miso-data'));
});

it('agrees with sigrok on I²C', () => {
  const waves = i2cWaves(['S', 0xa0, ...BYTES, 'S', 0xa1, 7, { nak: 8 }, 'P', 'S', { nak: 0x3c }, 'P']);
  const shown = 'i2c=start:repeat-start:stop:nack:address-read:address-write:data-read:data-write';
  const theirs = bySigrok(waves, 'i2c:scl=PD6:sda=PD7', shown)
    .filter((text) => !/^(Read|Write)$/.test(text))
    .map((text) =>
      text
        .replace(/^Start.*/, 'S')
        .replace('Stop', 'P')
        .replace('NACK', 'NAK')
        .replace(/^Address (.)\w+: (..)/, '$2$1')
        .replace(/^Data \w+: /, ''),
    );
  expect(byUs(waves, { kind: 'I²C', scl: 'PD6', sda: 'PD7' }).join(' ')).toBe(theirs.join(' '));
});
