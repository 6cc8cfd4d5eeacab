/** Upper case, with no `0x`. */
export function hexDigits(value: number, digits = 2): string {
  return value.toString(16).toUpperCase().padStart(digits, '0');
}

export function hex(value: number, digits = 2): string {
  return `0x${hexDigits(value, digits)}`;
}

/** `3E 08 D3`. */
export function hexBytes(bytes: ArrayLike<number>): string {
  return Array.from(bytes, (byte) => hexDigits(byte)).join(' ');
}
