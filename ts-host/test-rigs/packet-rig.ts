// Frames as a board at BOARD would broadcast them to PEER, made without the network's own code.

export const [BOARD, PEER] = [
  [192, 168, 1, 50],
  [192, 168, 1, 49],
];
export const [ICMP, TCP, UDP] = [1, 6, 17];
export const word = (value: number) => [(value >> 8) & 0xff, value & 0xff];
const MAC = [2, 0, 0, 0, 0, 1];
export const ethernet = (type: number, rest: number[]) => [
  ...Array<number>(6).fill(255),
  ...MAC,
  ...word(type),
  ...rest,
];
const ARP_REQUEST = [0, 1, 8, 0, 6, 4, 0, 1];
const askForBoard = (sender: number[]) =>
  ethernet(0x806, [...ARP_REQUEST, ...MAC, ...sender, 0, 0, 0, 0, 0, 0, ...BOARD]);
export const ANNOUNCEMENT = askForBoard(BOARD);
/** From PEER. */
export const ARP_FOR_BOARD = askForBoard(PEER);

/** Puts RFC 1071's checksum in, if there is room for it. */
export function summed(bytes: number[], at: number, pseudoHeader: number[] = []): number[] {
  if (bytes.length < at + 2) return bytes;
  const withSum = (sum: number) => [...bytes.slice(0, at), ...word(sum), ...bytes.slice(at + 2)];
  const total = [...pseudoHeader, ...withSum(0)].reduce(
    (sum, byte, index) => sum + (index & 1 ? byte : byte << 8),
    0,
  );
  return withSum(0xffff - (total % 0xffff));
}

export function ip(protocol: number, payload: number[], fragment = 0): number[] {
  const header = [
    0x45,
    0,
    ...word(20 + payload.length),
    0,
    1,
    ...word(fragment),
    64,
    protocol,
    0,
    0,
    ...BOARD,
    ...PEER,
  ];
  const pseudoHeader = [...BOARD, ...PEER, 0, protocol, ...word(payload.length)];
  const body =
    protocol === ICMP ? summed(payload, 2) : summed(payload, protocol === TCP ? 16 : 6, pseudoHeader);
  return ethernet(0x800, [...summed(header, 10), ...body]);
}

export const udp = (from: number, to: number, data: number[]) =>
  ip(UDP, [...word(from), ...word(to), ...word(8 + data.length), 0, 0, ...data]);
