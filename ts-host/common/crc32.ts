// The CRC-32 of Ethernet and of PNG.

const REFLECTED_POLYNOMIAL = 0xedb88320;
const CRC_TABLE = Int32Array.from({ length: 256 }, (_, crc) => {
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? REFLECTED_POLYNOMIAL : 0);
  return crc;
});

/** The register after the first `length` bytes. The CRC is its complement, and bit 0 goes onto a wire first. */
export function crcRegister(bytes: Uint8Array, length = bytes.length): number {
  let crc = -1;
  for (let at = 0; at < length; at++) crc = (crc >>> 8) ^ CRC_TABLE[(crc ^ bytes[at]) & 0xff];
  return crc;
}
