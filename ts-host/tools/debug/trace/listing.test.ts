import { expect, it } from 'vitest';
import { disassembleImage } from './listing';

it('lists an undefined opcode as data', () => {
  const image = { format: 'binary', chunks: [{ address: 0, bytes: Uint8Array.of(0xed, 0x00, 0x3c) }] };
  expect(disassembleImage(image)).toMatch(/\.db 0xed, ?0x00\b.*\n\s*inc a\b/i);
});
