import { expect, it } from 'vitest';
import { attachSpi } from '../../machine/attach-bus-device';
import type { Machine } from '../../machine/machine';
import { keep, out, runOnParts } from '../../test-rigs/parts-rig';
import { DESELECT, SELECT, send, sendAndKeep, SPI_LIBRARY, SPI_SET_UP } from '../../test-rigs/spi-firmware';

function attach(machine: Machine) {
  const log: unknown[] = [];
  attachSpi(machine, 'slot', {
    select: () => 0xc5,
    receive: (byte) => (log.push(byte), byte + 1),
    deselect: () => void log.push('end'),
  });
  return log;
}

it('exchanges bytes on a clocked port, only while selected', async () => {
  const { results, attached } = await runOnParts(
    [{ type: 'spi-slot', name: 'slot', port: 'B', select: 'PD2' }],
    SPI_SET_UP + send(9) + SELECT + sendAndKeep(0x12, 0x34) + DESELECT,
    { library: SPI_LIBRARY, attach },
  );
  expect(results).toEqual([0xc5, 0x13]);
  expect(attached).toEqual([0x12, 0x34, 'end']);
});

it.each([0, 1, 2, 3])('exchanges a byte on pins in mode %i', async (mode) => {
  const idle = mode >> 1;
  // With CPHA set, data changes on the first edge of a clock and is sampled on the second.
  const shifting = idle ^ (mode & 1);
  const clocks = [...'00010010'].map((bit) => {
    const data = Number(bit) << 1;
    return out('PGDR', data | shifting) + out('PGDR', data | (shifting ^ 1)) + keep('PGDR');
  });
  const { results, attached } = await runOnParts(
    [{ type: 'spi-slot', name: 'slot', clock: 'PG0', mosi: 'PG1', select: 'PG2', miso: 'PG7', mode }],
    out('PGDR', 4 | idle) +
      out('PGDDR', 7) +
      out('PGDR', idle) +
      clocks.join('') +
      out('PGDR', idle) +
      out('PGDR', 4 | idle),
    { attach },
  );
  expect(results.map((port) => port >> 7).join('')).toBe('11000101');
  expect(attached).toEqual([0x12, 'end']);
});
