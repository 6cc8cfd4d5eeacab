// What a protocol puts at the end of each message.

/** Gives the bytes to append. */
export type Checksum = (message: Uint8Array) => ArrayLike<number>;

function modbus(message: Uint8Array): number[] {
  let crc = 0xffff;
  for (const byte of message) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >> 1) ^ 0xa001 : crc >> 1;
  }
  return [crc & 0xff, crc >> 8];
}

const ccittFrom =
  (start: number): Checksum =>
  (message) => {
    let crc = start;
    for (const byte of message) {
      crc ^= byte << 8;
      for (let bit = 0; bit < 8; bit++) crc = (crc & 0x8000 ? (crc << 1) ^ 0x1021 : crc << 1) & 0xffff;
    }
    return [crc >> 8, crc & 0xff];
  };

export const CHECKSUMS = {
  modbus,
  ccitt: ccittFrom(0xffff),
  xmodem: ccittFrom(0),
  xor: (message) => [message.reduce((sum, byte) => sum ^ byte, 0)],
  sum: (message) => [message.reduce((sum, byte) => sum + byte, 0) & 0xff],
} satisfies Record<string, Checksum>;

export const withChecksum = (message: Uint8Array, checksum?: Checksum): Uint8Array =>
  checksum ? Uint8Array.from([...message, ...Array.from(checksum(message))]) : message;
