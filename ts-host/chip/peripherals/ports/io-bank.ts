// The bits of IB0CR to IB7CR.
import type { RegisterField } from '../../io-bus';

export const BANKS = 8;
export const BANK_SHIFT = 13;

/** By the value of bits 7-6. */
export const WAIT_STATES = [15, 7, 3, 1];

/** Both strobe bits clear make a chip select; both set, a data strobe. */
export const WRITE_STROBE = 0x20;
export const READ_STROBE = 0x10;
export const WRITE_ENABLE = 0x08;
export const ACTIVE_HIGH = 0x04;
export const SHORT_READ = 0x02;
export const MEMORY_BUS = 0x01;
export const ADDED_BY_3000A = ACTIVE_HIGH | SHORT_READ | MEMORY_BUS;

export const BANK_FIELDS: readonly RegisterField[] = [
  { name: 'Wait states', bits: [7, 6], values: WAIT_STATES.map(String) },
  { name: 'Strobe', bits: [5, 4], values: ['chip select', 'read', 'write', 'read or write'] },
  { name: 'Writes', bits: [3, 3], values: ['inhibited', 'allowed'] },
];

export const BANK_FIELDS_3000A: readonly RegisterField[] = [
  ...BANK_FIELDS,
  { name: 'Strobe polarity', bits: [2, 2], values: ['active low', 'active high'] },
  { name: 'Read strobe', bits: [1, 1], values: ['normal', 'one clock shorter'] },
  { name: 'Bus', bits: [0, 0], values: ['auxiliary if enabled', 'memory'] },
];
