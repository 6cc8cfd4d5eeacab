// Lets a test play a storage driver: each access to a port, a pin or the external bus is one instruction of the CPU.
import { systemOf } from '../machine/machine';
import type { PartDescription } from '../parts/part';
import { bootAssembly, SET_UP } from './firmware';
import { boardWith, out } from './parts-rig';

/** Every chip is selected by PD2. A NAND flash shows on PD0 that it is ready, and a socket on PD3 that a card is in. */
const [SELECTED, DESELECTED] = [0x00, 0x04];
const PUPPET = `${SET_UP}
  ${out('PDDR', DESELECTED) + out('PDDDR', 0x04) + out('IB2CR', 0x88)}
  ${out('PCFR', 0x10) + out('TAPR', 0) + out('TAT5R', 0) + out('TACSR', 1) + out('SBCR', 0x0c)}
  idle: jr .
  read: ioe ld a,(hl)
  write: ioe ld (hl),a
  readInside: ioi ld a,(hl)
  writeInside: ioi ld (hl),a`;

export const filled = (length: number, byte: number): number[] => new Array<number>(length).fill(byte);

/** Bytes that differ from seed to seed, and do not repeat after 256 or 512. */
export const pattern = (length: number, seed = 0): number[] =>
  Array.from({ length }, (_, at) => (7 * at + 13 * (at >> 8) + 29 * seed + 1) & 0xff);

/** The low `count` bytes of a number, highest first. */
export const bytesOf = (value: number, count: number): number[] =>
  Array.from({ length: count }, (_, at) => (value >>> (8 * (count - 1 - at))) & 0xff);

const mirrored = (byte: number): number =>
  parseInt([...byte.toString(2).padStart(8, '0')].reverse().join(''), 2);

/** A board at 20 MHz with one part, which is named `chip`. */
async function createStorageRig(description: Omit<PartDescription, 'name'>) {
  const board = boardWith([{ ...description, name: 'chip' } as PartDescription]);
  const options = { board, engine: 'interpreter', watchdog: false, stayOn: true } as const;
  const { machine, labels } = await bootAssembly(PUPPET, options);
  const { registers } = machine;
  const system = systemOf(machine);
  const addresses = new Map(system.context.io.registers.map(({ definition: d }) => [d.name, d.address]));
  const image = machine.storage.chip;
  const notices: string[] = [];
  machine.on('notice', ({ message }) => notices.push(message));

  const access = (label: string, address: number, value = 0): number => {
    Object.assign(registers, { pc: labels[label], hl: address, a: value });
    machine.run({ instructions: 1 });
    return registers.a;
  };
  const readInside = (name: string): number => access('readInside', addresses.get(name)!);
  const writeInside = (name: string, value: number): void =>
    void access('writeInside', addresses.get(name)!, value);
  const wait = (seconds: number): void => {
    registers.pc = labels.idle;
    machine.run({ seconds });
  };
  const boot = (): void => void machine.run({ seconds: 0.001 });
  boot();

  return {
    machine,
    part: machine.parts.chip,
    image,
    /** The messages so far. */
    notices,
    readInside,
    writeInside,
    readOutside: (address: number): number => access('read', address),
    writeOutside: (address: number, value: number): void => void access('write', address, value),
    select: (): void => writeInside('PDDR', SELECTED),
    deselect: (): void => writeInside('PDDR', DESELECTED),
    wait,
    /** Lets emulated time pass until the condition holds. */
    until(done: () => unknown): void {
      for (let tries = 0; !done(); tries++) {
        if (tries === 1000) throw new Error('The chip is still busy after 100 ms');
        wait(100e-6);
      }
    },
    /** Resets the board, and sets its ports up again. */
    restart(cause: 'power' | 'pin'): void {
      system.requestReset(cause);
      boot();
    },
    /** These two reach the contents behind the chip's back. */
    peek: (at: number, length: number): number[] => [...image.read(at, length)],
    poke: (at: number, bytes: ArrayLike<number>): void => image.write(at, Uint8Array.from(bytes)),
    /** Each run of that byte in the first `length`, from its start to just past its end, in units of `unit` bytes. */
    runsOf(byte: number, unit: number, length = image.size): [from: number, to: number][] {
      const bytes = image.read(0, length);
      const runs: [number, number][] = [];
      for (let from = bytes.indexOf(byte), to; from >= 0; from = bytes.indexOf(byte, to)) {
        for (to = from; bytes[to] === byte;) to++;
        runs.push([from / unit, to / unit]);
      }
      return runs;
    },
  };
}

/** A part on clocked port B. The port shifts the lowest bit first, so bytes are mirrored on the way out and in. */
async function createSpiRig(description: Omit<PartDescription, 'name'>) {
  const rig = await createStorageRig({ ...description, port: 'B', select: 'PD2' });
  const exchange = (byte: number): number => {
    rig.writeInside('SBDR', mirrored(byte));
    rig.writeInside('SBCR', 0xcc);
    for (let polls = 0; !(rig.readInside('SBSR') & 0x80); polls++)
      if (polls === 100) throw new Error('Port B does not shift');
    return mirrored(rig.readInside('SBDR'));
  };
  return {
    ...rig,
    /** Returns what came back meanwhile. */
    send: (bytes: readonly number[]): number[] => bytes.map(exchange),
    receive: (count: number): number[] => filled(count, 0xff).map(exchange),
  };
}

/** From the data sheets. `pageBit` is the bit of an address at which the page's number starts. */
export const AT45_LAYOUTS = {
  at45db041: { pages: 2048, pageBytes: 264, addressBytes: 3, pageBit: 9 },
  at45db081: { pages: 4096, pageBytes: 264, addressBytes: 3, pageBit: 9 },
  at45db161: { pages: 4096, pageBytes: 528, addressBytes: 3, pageBit: 10 },
  at45db321: { pages: 8192, pageBytes: 528, addressBytes: 3, pageBit: 10 },
  at45db642: { pages: 8192, pageBytes: 1056, addressBytes: 3, pageBit: 11 },
  at45db641e: { pages: 32768, pageBytes: 264, addressBytes: 3, pageBit: 9 },
  at45db1282: { pages: 16384, pageBytes: 1056, addressBytes: 4, pageBit: 11 },
};

export async function createAt45Rig(chip: keyof typeof AT45_LAYOUTS = 'at45db041', options: object = {}) {
  const rig = await createSpiRig({ type: 'at45', chip, ...options });
  const layout = AT45_LAYOUTS[chip];
  const address = (page: number, column = 0): number[] =>
    bytesOf((page << layout.pageBit) | column, layout.addressBytes);
  /** Sends the bytes and receives `count` more, under one select. */
  const command = (bytes: readonly number[], count = 0): number[] => {
    rig.select();
    rig.send(bytes);
    const answer = rig.receive(count);
    rig.deselect();
    return answer;
  };
  const status = (): number => command([0xd7], 1)[0];
  const finish = (): void => rig.until(() => status() & 0x80);
  /** Starts a command that takes a page, and leaves the chip busy. */
  const begin = (opcode: number, page: number, data: readonly number[] = []): void =>
    void command([opcode, ...address(page), ...data]);
  return {
    ...rig,
    ...layout,
    address,
    command,
    status,
    begin,
    finish,
    /** `begin`, and then `finish`. */
    operate(opcode: number, page: number, data: readonly number[] = []): void {
      begin(opcode, page, data);
      finish();
    },
    writeBuffer: (buffer: 1 | 2, data: readonly number[], column = 0): void =>
      void command([buffer === 1 ? 0x84 : 0x87, ...address(0, column), ...data]),
    readBuffer: (buffer: 1 | 2, count = layout.pageBytes, column = 0): number[] =>
      command([buffer === 1 ? 0xd4 : 0xd6, ...address(0, column), 0], count),
    /** The address and the dummy bytes are seven together. */
    readPage: (page: number, count = layout.pageBytes, column = 0): number[] =>
      command([0xd2, ...address(page, column), ...filled(7 - layout.addressBytes, 0)], count),
  };
}

/** By long division of the whole message, as the definition has it. The polynomial includes its highest term. */
function remainderOf(bytes: readonly number[], polynomial: bigint): number {
  const width = polynomial.toString(2).length - 1;
  let rest = bytes.reduce((message, byte) => (message << 8n) | BigInt(byte), 0n) << BigInt(width);
  for (let bit = 8 * bytes.length - 1; bit >= 0; bit--)
    if (rest >> BigInt(bit + width)) rest ^= polynomial << BigInt(bit);
  return Number(rest);
}

/** x^7 + x^3 + 1, and an end bit. */
export const withCrc7 = (bytes: readonly number[]): number[] => [...bytes, 2 * remainderOf(bytes, 0x89n) + 1];
/** x^16 + x^12 + x^5 + 1. */
export const withCrc16 = (bytes: readonly number[]): number[] => [
  ...bytes,
  ...bytesOf(remainderOf(bytes, 0x11021n), 2),
];
export const sdFrame = (index: number, argument = 0): number[] =>
  withCrc7([0x40 | index, ...bytesOf(argument, 4)]);

export const SdToken = { BLOCK: 0xfe, ONE_OF_MANY: 0xfc, NO_MORE: 0xfd };
/** The low five bits of the answer to a block. */
export const SdResponse = { ACCEPTED: 0x05, CRC_ERROR: 0x0b, WRITE_ERROR: 0x0d };

/** A card of 1 MB, unless the options say otherwise. It stays selected from one command to the next. */
export async function createSdRig(options: object = {}) {
  const rig = await createSpiRig({ type: 'sd-card', sizeMB: 1, detect: 'PD3', ...options });
  let bytesPerAddress = 1;
  const addressOf = (block: number): number => (block * 512) / bytesPerAddress;
  /** The first byte that is not 0xff, or 0xff if none comes within the nine that an answer may take. */
  const answer = (): number => {
    let byte = 0xff;
    for (let tries = 0; tries < 9 && byte === 0xff; tries++) [byte] = rig.receive(1);
    return byte;
  };
  /** Returns R1. Like Digi's driver it skips the byte after the frame, which after CMD12 may still be data. */
  const sendFrame = (frame: readonly number[]): number => {
    rig.select();
    rig.send([...frame, 0xff]);
    return answer();
  };
  const command = (index: number, argument = 0): number => sendFrame(sdFrame(index, argument));
  const appCommand = (index: number, argument = 0): number => (command(55), command(index, argument));
  const demand = (index: number, argument = 0): void => {
    const r1 = command(index, argument);
    if (r1 !== 0) throw new Error(`CMD${index} was answered with 0x${r1.toString(16)}`);
  };
  const receiveBlock = (length = 512): number[] => {
    const token = answer();
    if (token !== SdToken.BLOCK) throw new Error(`A block began with 0x${token.toString(16)}`);
    const data = rig.receive(length);
    if (`${withCrc16(data).slice(-2)}` !== `${rig.receive(2)}`) throw new Error("A block's CRC is wrong");
    return data;
  };
  /** Takes the data with its CRC, and returns an `SdResponse`. It leaves the card busy. */
  const sendBlock = (token: number, bytes: readonly number[]): number => {
    rig.send([token, ...bytes]);
    return rig.receive(1)[0] & 0x1f;
  };
  const finish = (): void => rig.until(() => rig.receive(1)[0] === 0xff);
  const beginWrite = (block: number, data: readonly number[]): number => {
    demand(24, addressOf(block));
    return sendBlock(SdToken.BLOCK, withCrc16(data));
  };
  const beginErase = (first: number, last: number): void => {
    demand(32, addressOf(first));
    demand(33, addressOf(last));
    demand(38);
  };
  return {
    ...rig,
    answer,
    sendFrame,
    command,
    appCommand,
    /** Checks the token and the CRC. */
    receiveBlock,
    sendBlock,
    finish,
    /** By the steps of version 2, which suit both kinds of card. */
    start(): void {
      command(0);
      command(8, 0x1aa);
      rig.receive(4);
      rig.until(() => appCommand(41, 1 << 30) === 0);
      demand(58);
      bytesPerAddress = rig.receive(4)[0] & 0x40 ? 512 : 1;
    },
    /** Both bytes of the answer to CMD13. */
    status: (): number[] => [command(13), ...rig.receive(1)],
    readBlock: (block: number): number[] => (demand(17, addressOf(block)), receiveBlock()),
    readBlocks(first: number, count: number): number[][] {
      demand(18, addressOf(first));
      const blocks = Array.from({ length: count }, () => receiveBlock());
      demand(12);
      return blocks;
    },
    beginWrite,
    writeBlock(block: number, data: readonly number[]): number {
      const response = beginWrite(block, data);
      finish();
      return response;
    },
    writeBlocks(first: number, blocks: readonly (readonly number[])[]): number[] {
      demand(25, addressOf(first));
      const responses = blocks.map((data) => {
        const response = sendBlock(SdToken.ONE_OF_MANY, withCrc16(data));
        finish();
        return response;
      });
      rig.send([SdToken.NO_MORE, 0xff]);
      finish();
      return responses;
    },
    beginErase,
    erase: (first: number, last: number): void => (beginErase(first, last), finish()),
  };
}

const NAND_DATA = 0x5bdc;

/** A chip of 16 MB, unless the options say otherwise; `type: 'xd-card'` makes it a card. It starts enabled. */
export async function createNandRig(options: { sizeMB?: number; [option: string]: unknown } = {}) {
  const { sizeMB = 16 } = options;
  const wiring = { address: NAND_DATA, enable: 'PD2', ready: 'PD0' };
  const rig = await createStorageRig({ type: 'nand', sizeMB, ...wiring, ...options });
  const pageAddress = (page: number): number[] => bytesOf(page, sizeMB > 32 ? 3 : 2).reverse();
  const sendAddress = (bytes: readonly number[]): void =>
    bytes.forEach((byte) => rig.writeOutside(NAND_DATA + 2, byte));
  /** Latches a command, and then its address bytes. */
  const command = (code: number, address: readonly number[] = []): void => {
    rig.writeOutside(NAND_DATA + 1, code);
    sendAddress(address);
  };
  const send = (bytes: readonly number[]): void => bytes.forEach((byte) => rig.writeOutside(NAND_DATA, byte));
  const receive = (count: number): number[] =>
    Array.from({ length: count }, () => rig.readOutside(NAND_DATA));
  const isReady = (): boolean => (rig.readInside('PDDR') & 1) === 1;
  const finish = (): void => rig.until(isReady);
  /** The command that points at the area in which a column lies. */
  const pointerTo = (column: number): number => [0x00, 0x01, 0x50][column >> 8];
  const beginProgram = (page: number, data: readonly number[], column = 0): void => {
    command(pointerTo(column));
    command(0x80, [column & 0xff, ...pageAddress(page)]);
    send(data);
    command(0x10);
  };
  const beginErase = (page: number): void => {
    command(0x60, pageAddress(page));
    command(0xd0);
  };
  rig.select();
  return {
    ...rig,
    pageAddress,
    command,
    sendAddress,
    send,
    receive,
    /** The level of the ready line. */
    isReady,
    finish,
    restart: (cause: 'power' | 'pin'): void => (rig.restart(cause), rig.select()),
    status: (): number => (command(0x70), receive(1)[0]),
    read(page: number, count = 528, column = 0): number[] {
      command(pointerTo(column), [column & 0xff, ...pageAddress(page)]);
      finish();
      return receive(count);
    },
    beginProgram,
    program: (page: number, data: readonly number[], column = 0): void => (
      beginProgram(page, data, column),
      finish()
    ),
    beginErase,
    /** Erases the block in which the page lies. */
    erase: (page: number): void => (beginErase(page), finish()),
  };
}

export type At45Rig = Awaited<ReturnType<typeof createAt45Rig>>;
export type SdRig = Awaited<ReturnType<typeof createSdRig>>;
export type NandRig = Awaited<ReturnType<typeof createNandRig>>;
