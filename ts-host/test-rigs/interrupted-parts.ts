// Runs that are cut in the middle of a part's work, for the snapshot fixtures. A fixture holds its run's firmware,
// so an edit here does not reach it: add a run instead.
import type { BoardDescription } from '../boards/description';
import type * as Library from '../entries/main';
import { type Machine, systemOf } from '../machine/machine';
import type { PartDescription } from '../parts/part';
import { EVERYONE, frameTo, STATION } from './ethernet-rig';
import { bootAssembly, SET_UP } from './firmware';
import { boardWith, KEEP, keep, keepOutside, out, outside, pause } from './parts-rig';
import { DESELECT, SELECT, send, sendAndKeep, SPI_LIBRARY, SPI_SET_UP } from './spi-firmware';

/** What a run needs of the release that makes it. */
export type Release = Pick<typeof Library, 'createMachine' | 'attachSimif' | 'attachSpi'>;

export interface InterruptedRun {
  readonly board: BoardDescription;
  /** The firmware on each side of the snapshot, and its subroutines. */
  readonly before: string;
  readonly after: string;
  readonly library?: string;
  /** What the host does before the run, and just before the snapshot. */
  readonly atStart?: (machine: Machine, release: Release) => void;
  readonly atCut?: (machine: Machine) => void;
}

const codes = (text: string): number[] => [...text].map((each) => each.charCodeAt(0));
const ON_PORT_B = { port: 'B', select: 'PD2' };
const onSpi = (part: PartDescription, before: string, after: string): InterruptedRun => ({
  board: boardWith([{ ...part, ...ON_PORT_B }]),
  before: SPI_SET_UP + before,
  after,
  library: SPI_LIBRARY,
});

/** The last byte is CMD0's CRC, which no later command needs. The two idle bytes fetch the answer. */
const sdCommand = (index: number, argument = 0): string =>
  send(0x40 | index, 0, 0, argument >> 8, argument & 0xff, 0x95, 0xff, 0xff);
/** Sends the low bytes of the numbers from `from` up to `to`. */
const sendCounting = (from: number, to: number): string =>
  `ld hl,${from}; ld de,${to - from}
   from${from}: ld a,l; call exchange; inc hl; dec de; ld a,d; or e; jr nz,from${from}\n`;

/** A write of many blocks from 0x400 on: one of 0 to 511, and 300 bytes of one of 513 to 1,024. */
const SD_CARD = onSpi(
  { type: 'sd-card', name: 'sd', sizeMB: 1 },
  SELECT +
    (sdCommand(0) + sdCommand(1) + sdCommand(1) + sdCommand(25, 0x400)) +
    (send(0xfc) + sendCounting(0, 512) + send(0, 0, 0xff) + pause(600)) +
    (send(0xfc) + sendCounting(513, 813)),
  sendCounting(813, 1025) + send(0, 0) + sendAndKeep(0xff, 0xff),
);

const selected = (body: string): string => SELECT + body + DESELECT;

/** Page 3 is being programmed from buffer 1, while buffer 2 is written from its byte 5 on. */
const AT45 = onSpi(
  { type: 'at45', name: 'sflash', chip: 'at45db041' },
  selected(send(0x84, 0, 0, 0, ...codes('AB'))) +
    selected(send(0x83, 0, 3 << 1, 0)) +
    (SELECT + send(0x87, 0, 0, 5, ...codes('x'))),
  send(...codes('y')) +
    DESELECT +
    selected(send(0xd7) + sendAndKeep(0)) +
    selected(send(0xd6, 0, 0, 5, 0) + sendAndKeep(0, 0)),
);

/** Input 2 is being converted against 2.048 V, and the result is to follow with its high byte first. */
const ADS7870: InterruptedRun = {
  ...onSpi(
    { type: 'ads7870', name: 'adc', busy: 'PD1' },
    selected(send(3, 4)) + selected(send(7, 0x3e)) + SELECT + send(0x8a),
    keep('PDDR') + pause(25) + keep('PDDR') + sendAndKeep(0, 0),
  ),
  atStart: ({ parts }) => parts.adc.set('ain2', 1.234),
};

const clockBits = (bits: string, sample = ''): string =>
  [...bits].map((bit) => out('PGDR', 2 * Number(bit)) + out('PGDR', 2 * Number(bit) + 1) + sample).join('');

/** Half of 0xd2 has gone to the device, and half of its 0xc5 has come back. */
const SPI_SLOT: InterruptedRun = {
  board: boardWith([
    { type: 'spi-slot', name: 'slot', clock: 'PG0', mosi: 'PG1', select: 'PG2', miso: 'PG7' },
  ]),
  before: out('PGDR', 4) + out('PGDDR', 7) + out('PGDR', 0) + clockBits('1101'),
  after: clockBits('0010', keep('PGDR')),
  atStart: (machine, { attachSpi }) => attachSpi(machine, 'slot', { select: () => 0xc5, receive() {} }),
};

// SCL is PD6 and SDA is PD7. A line is pulled low by making it an output.
const i2cLines = (...directions: number[]): string => directions.map((each) => out('PDDDR', each)).join('');
const [I2C_START, I2C_STOP] = [i2cLines(0x40, 0, 0x80, 0xc0), i2cLines(0xc0, 0x80, 0)];
const i2cBits = (bits: string): string =>
  [...bits].map((bit) => `${bit === '1' ? 'scf' : 'or a'}; call bit\n`).join('');
const i2cSend = (...bytes: number[]): string =>
  bytes.map((byte) => i2cBits(`${byte.toString(2).padStart(8, '0')}1`)).join('');

/** The sensor points at register 1. The EEPROM has 0x5a at 3, and has heard 0x11 for 0x80 and half of 0xc3. */
const I2C: InterruptedRun = {
  board: boardWith([
    { type: 'i2c-bus', name: 'bus' },
    { type: 'i2c-eeprom', name: 'eeprom', bus: 'bus', sizeBytes: 256, writeSeconds: 0 },
    { type: 'i2c-registers', name: 'sensor', bus: 'bus', address: 0x48 },
  ]),
  before:
    out('PDDR', 0) +
    (I2C_START + i2cSend(0x90, 1) + I2C_STOP) +
    (I2C_START + i2cSend(0xa0, 3, 0x5a) + I2C_STOP) +
    (I2C_START + i2cSend(0xa0, 0x80, 0x11) + i2cBits('1100')),
  after:
    i2cBits('00111') +
    I2C_STOP +
    (I2C_START + i2cSend(0x91) + 'scf; call bit; rl c\n'.repeat(8) + `ld a,c; ${KEEP}`),
  library: `
    bit:  ld a,0xc0; jr nc,bit0; ld a,0x40
    bit0: ioi ld (PDDDR),a; and 0x80; ioi ld (PDDDR),a; ld d,a
          ioi ld a,(PDDR); ld e,a; ld a,d; or 0x40; ioi ld (PDDDR),a; ld a,e; rla; ret`,
  atStart: ({ parts }) => parts.sensor.set('contents', '19 86'),
};

/** The relay that latches has had its pulse, and the keypad's second row is being scanned. */
const CONTROLS: InterruptedRun = {
  board: boardWith([
    { type: 'latch', name: 'outputs', address: 0x2000 },
    { type: 'input-port', name: 'inputs', address: 0x2000 },
    { type: 'led', name: 'led', pin: 'outputs.0', active: 'high' },
    { type: 'relay', name: 'plain', pin: 'outputs.1' },
    { type: 'relay', name: 'latching', pin: 'outputs.2', release: 'outputs.3' },
    { type: 'button', name: 'button', pin: 'PG7' },
    { type: 'keypad', name: 'keys', rows: ['PG0', 'PG1', 'PG2', 'PG3'], columns: ['PG4', 'PG5', 'PG6'] },
  ]),
  before: out('IB1CR', 0x88) + outside(0x2000, 0x04, 0xa3) + out('PGDR', 0) + out('PGDDR', 2),
  after: keep('PGDR') + keepOutside(0x2000),
  atCut({ parts }) {
    parts.inputs.set('value', 0x3c);
    parts.button.set('pressed', true);
    parts.keys.set('6', true);
  },
};

const slowly = (address: number, ...bytes: number[]): string =>
  bytes.map((byte) => pause(40) + outside(address, byte)).join('');

/** The text display is busy with the `i` of `Hi`, on its second row. The panel has drawn column 5 of page 1. */
const DISPLAYS: InterruptedRun = {
  board: boardWith([
    { type: 'hd44780', name: 'lcd', address: 0x2000 },
    { type: 'lcd-keypad', name: 'panel', address: 0xc000 },
  ]),
  before:
    out('SPCR', 0x8c) +
    out('IB1CR', 0x88) +
    out('IB6CR', 0x78) +
    (outside(0xc000, 0xaf, 0xb9, 5) + outside(0xc001, 0x01) + outside(0xc008, 0) + outside(0xc00b, 0x82)) +
    (slowly(0x2000, 0x38, 0x0c, 0xc1) + slowly(0x2001, ...codes('Hi'))),
  after: keepOutside(0x2000) + slowly(0x2001, ...codes('!')) + outside(0xc001, 0x80) + keepOutside(0xc00a),
  atCut: ({ parts }) => parts.panel.set('up', true),
};

const [NAND, XD] = [0x2000, 0x4000];
const nandCommand = (base: number, command: number, ...address: number[]): string =>
  outside(base + 1, command) + outside(base + 2, ...address);

/** The chip has two bytes for column 4 of page 0x102. The card is fetching page 7, to be read from column 1. */
const NAND_FLASH: InterruptedRun = {
  board: boardWith([
    { type: 'nand', name: 'nand', sizeMB: 16, address: NAND, enable: 'PG0' },
    { type: 'xd-card', name: 'xd', sizeMB: 16, address: XD, enable: 'PG0', ready: 'PG6', detect: 'PG7' },
  ]),
  before:
    out('PGDR', 0) +
    out('PGDDR', 1) +
    out('IB1CR', 0x88) +
    out('IB2CR', 0x88) +
    (nandCommand(NAND, 0x80, 4, 2, 1) + outside(NAND, 0x11, 0x22) + nandCommand(XD, 0x00, 1, 7, 0)),
  after:
    keep('PGDR') +
    pause(15) +
    keep('PGDR') +
    keepOutside(XD).repeat(2) +
    (outside(NAND, 0x33) + nandCommand(NAND, 0x10)),
  atStart: ({ storage }) => storage.xd.write(7 * 528, Uint8Array.from(codes('card'))),
};

export const FRAMES = {
  received: frameTo(STATION, 60, 1),
  queued: [frameTo(STATION, 1000, 2), frameTo(STATION, 64, 3)],
  leaving: frameTo(EVERYONE, 60, 4),
};

type Write = [offset: number, value: number];
const ETHERNET = 0x4000;
const set = (...writes: Write[]): string =>
  writes.map(([offset, value]) => outside(ETHERNET + offset, value)).join('');
const station = (offset: number): Write[] => STATION.map((byte, at) => [offset + at, byte]);

/** One frame has been received and is half read, two are on their way in, and one is on its way out. */
const ethernetRun = (type: string, before: string, after: string): InterruptedRun => ({
  board: boardWith([{ type, name: 'ethernet', address: ETHERNET }]),
  before: out('IB2CR', 0x88) + before,
  after: after + pause(1500),
  atStart: (machine) =>
    machine.schedule(0.0002, () => machine.ethernet!.write(Uint8Array.from(FRAMES.received))),
  atCut: ({ ethernet }) => FRAMES.queued.forEach((frame) => ethernet!.write(Uint8Array.from(frame))),
});

/** It goes on to read bytes 6 and 7 of the frame, and then the page that the next frame will get. */
function ne2000(type: string): InterruptedRun {
  // prettier-ignore
  const [CR, PSTART, PSTOP, BNRY, TPSR, TBCR0, TBCR1, CURR, RSAR0, RSAR1, RBCR0, RBCR1, RCR, TCR, DCR, , DATA] = Array(17).keys();
  const remote = (page: number, command: number): string =>
    set([RBCR0, 60], [RBCR1, 0], [RSAR0, 0], [RSAR1, page], [CR, command]);
  return ethernetRun(
    type,
    set([CR, 0x21], [DCR, 0x48], [BNRY, 0x46], [PSTART, 0x46], [PSTOP, 0x60], [CR, 0x61], [CURR, 0x47]) +
      set(...station(1), [CR, 0x22], [RCR, 0x04], [TCR, 0]) +
      (remote(0x40, 0x12) + outside(ETHERNET + DATA, ...FRAMES.leaving) + pause(400)) +
      set([TPSR, 0x40], [TBCR0, 60], [TBCR1, 0]) +
      (remote(0x47, 0x0a) + `ioe ld a,(${ETHERNET + DATA})\n`.repeat(4 + 6) + set([CR, 0x0e])),
    keepOutside(ETHERNET + DATA).repeat(2) + pause(1500) + set([CR, 0x62]) + keepOutside(ETHERNET + CURR),
  );
}

/** It goes on to read bytes 6 and 7 of the frame, and then the second byte of its own address. */
function lan91c113(): InterruptedRun {
  const [TCR, RCR, ADDRESS, MMU, PNR, POINTER, DATA, BANK] = [0, 4, 4, 0, 2, 6, 8, 14];
  return ethernetRun(
    'lan91c113',
    set([BANK, 1], ...station(ADDRESS), [BANK, 0], [RCR + 1, 1], [TCR, 1]) +
      set([BANK, 2], [MMU, 0x20], [PNR, 0], [POINTER, 0], [POINTER + 1, 0x40]) +
      (outside(ETHERNET + DATA, 0, 0, 66, 0, ...FRAMES.leaving, 0, 0) + pause(400)) +
      set([POINTER, 0], [POINTER + 1, 0xe0]) +
      (`ioe ld a,(${ETHERNET + DATA})\n`.repeat(4 + 6) + set([MMU, 0xc0])),
    keepOutside(ETHERNET + DATA).repeat(2) + set([BANK, 1]) + keepOutside(ETHERNET + ADDRESS + 1),
  );
}

const store = (address: number, ...bytes: number[]): string =>
  bytes.map((byte) => `ld a,${byte}; ld (${address}),a\n`).join('');
const keepStored = (address: number): string => `ld a,(${address}); ${KEEP}`;
const FLASH_PROGRAM = store(0x5555, 0xaa) + store(0x2aaa, 0x55) + store(0x5555, 0xa0);

/** A second flash, seen from 0x2000 to 0x7fff, has had one byte programmed and awaits the next. */
const PARALLEL_FLASH: InterruptedRun = {
  board: {
    crystalHz: 20_000_000,
    memories: [
      { kind: 'flash', sizeKB: 64, select: 0 },
      { kind: 'ram', sizeKB: 32, select: 1 },
      { kind: 'flash', sizeKB: 64, select: 2 },
    ],
  },
  before:
    out('MB3CR', 0xc2) +
    out('DATASEG', 0xc0) +
    out('SEGSIZE', 0x82) +
    (FLASH_PROGRAM + store(0x3000, 0x5a) + pause(20) + FLASH_PROGRAM),
  after: store(0x3001, 0xa5) + pause(20) + keepStored(0x3000) + keepStored(0x3001),
};

export const SIMIF = { address: 0x7000, input: Uint8Array.from(codes('abc')) };

/** One byte of the input has been read, and the command to print awaits its character. */
const SIMULATOR_INTERFACE: InterruptedRun = {
  board: boardWith([]),
  before: store(SIMIF.address, ...codes('rp')),
  after: store(SIMIF.address, ...codes('!r')) + keepStored(SIMIF.address),
  atStart: (machine, { attachSimif }) => attachSimif(machine, SIMIF.address, { input: SIMIF.input }),
};

/** By the name of its fixture. */
export const INTERRUPTED_RUNS = {
  'sd-card': SD_CARD,
  at45: AT45,
  ads7870: ADS7870,
  'spi-slot': SPI_SLOT,
  i2c: I2C,
  controls: CONTROLS,
  displays: DISPLAYS,
  nand: NAND_FLASH,
  rtl8019as: ne2000('rtl8019as'),
  ax88796: ne2000('ax88796'),
  ax88796b: ne2000('ax88796b'),
  lan91c113: lan91c113(),
  flash: PARALLEL_FLASH,
  simif: SIMULATOR_INTERFACE,
} satisfies Record<string, InterruptedRun>;

/** Has that release run the firmware up to the cut, and take a snapshot. The results gather from 0x8000 up to IY. */
export async function snapshotAtCut(run: InterruptedRun, release: Release): Promise<Uint8Array> {
  const { board, before, after, library = '' } = run;
  const source = `${SET_UP} ld iy,0x8000\n ${before}\n cut: ${after}\n jr .\n ${library}`;
  const { machine: assembled, labels } = await bootAssembly(source, { board });
  const firmware = systemOf(assembled).memory.chips[0].bytes.slice();
  const machine = await release.createMachine({ board, firmware, engine: 'interpreter' });
  run.atStart?.(machine, release);
  while (machine.registers.pc !== labels.cut) {
    if (machine.run({ instructions: 1 }).reason !== 'limit' || machine.seconds > 1)
      throw new Error('The firmware never reaches its cut');
  }
  run.atCut?.(machine);
  return machine.snapshot();
}
