// Lets a test play an Ethernet driver: each access is one instruction of the board's own CPU.
import { bootAssembly } from './firmware';

const PUPPET = `idle: jr .
  read: ioe ld a,(hl)
  write: ioe ld (hl),a
  readInside: ioi ld a,(hl)
  writeInside: ioi ld (hl),a`;
const [GCSR, IB2CR] = [0x00, 0x82];

export const STATION = [0x00, 0x90, 0xc2, 0x01, 0x02, 0x03];
export const EVERYONE = [0xff, 0xff, 0xff, 0xff, 0xff, 0xff];

/** Its bytes depend on `seed`, so that frames cannot be mistaken for each other. */
export const frameTo = (destination: number[], length: number, seed = 0): number[] =>
  Array.from({ length }, (_, at) => destination[at] ?? (7 * at + seed) & 0xff);

/** A bit at a time, low bit first, into a register that shifts up. Its top six bits pick the filter's bit. */
export function filterBitOf(address: number[]): number {
  let crc = -1;
  for (const byte of address)
    for (let bit = 0; bit < 8; bit++)
      crc = (crc << 1) ^ (((crc >>> 31) ^ (byte >> bit)) & 1 ? 0x04c11db7 : 0);
  return crc >>> 26;
}

/** `control` is the driver's value for IB2CR. */
export async function puppetOn(board: string, control: number) {
  const options = { board, engine: 'interpreter', watchdog: false, stayOn: true } as const;
  const { machine, labels } = await bootAssembly(PUPPET, options);
  const { registers } = machine;
  const access = (label: string, address: number, value = 0): number => {
    Object.assign(registers, { pc: labels[label], hl: address, a: value });
    machine.run({ instructions: 1 });
    return registers.a;
  };
  const cable = machine.ethernet!;
  const sent: number[][] = [];
  cable.onFrame((frame) => sent.push([...frame]));
  const puppet = {
    machine,
    cable,
    sent,
    read: (address: number) => access('read', address),
    write: (address: number, value: number) => void access('write', address, value),
    readInside: (address: number) => access('readInside', address),
    writeInside: (address: number, value: number) => void access('writeInside', address, value),
    wait(seconds: number): void {
      registers.pc = labels.idle;
      machine.run({ seconds });
    },
    /** Returns once the last has crossed the wire. */
    deliver(...frames: number[][]): void {
      for (const frame of frames) cable.write(Uint8Array.from(frame));
      while (cable.queuedFrames > 0) puppet.wait(0.001);
    },
  };
  puppet.writeInside(GCSR, 0x08);
  puppet.writeInside(IB2CR, control);
  return puppet;
}

/** The management port, with a zero for the first bit of the turnaround as Digi's drivers have. */
export function phyAt(address: number, clockOut: (bit: number) => void, sample: () => number) {
  const shift = (value: number, bits: number): void => {
    while (bits-- > 0) clockOut((value >>> bits) & 1);
  };
  const begin = (opcode: number, register: number): void => {
    shift(-1, 32);
    shift((((((0b0100 | opcode) << 5) | address) << 5) | register) << 2, 16);
  };
  return {
    read(register: number): number {
      begin(0b10, register);
      let value = 0;
      for (let bit = 0; bit < 16; bit++) {
        value = (value << 1) | sample();
        clockOut(0);
      }
      return value;
    },
    write(register: number, value: number): void {
      begin(0b01, register);
      shift(value, 16);
    },
  };
}
