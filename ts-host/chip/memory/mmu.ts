import * as L from '../../../as-core/layout';
import { always, type RegisterField } from '../io-bus';
import { field } from '../register-fields';
import type { ChipContext, Unit } from '../unit';
import type { Core } from '../cpu/core';

/** STACKSEG, DATASEG and SEGSIZE. */
export const SEGMENT_REGISTERS: readonly number[] = [0x11, 0x12, 0x13];

const BANK_FIELDS: RegisterField[] = [
  { name: 'wait states', bits: [7, 6], values: ['4', '2', '1', '0'] },
  field('invert A19', 5),
  field('invert A18', 4),
  field('inhibit writes', 3),
  { name: 'strobes', bits: [2, 2], values: ['/OE0 /WE0', '/OE1 /WE1'] },
  { name: 'chip select', bits: [1, 0], values: ['/CS0', '/CS1', '/CS2', '/CS2'] },
];

interface MmuRegister {
  readonly address: number;
  readonly reset?: number;
  readonly readable?: boolean;
  /** Bits that a write cannot set, and that read as 0. */
  readonly unused?: number;
  /** Where the core reads it. */
  readonly slot?: number;
  readonly fields?: RegisterField[];
}

const REGISTERS = {
  MMIDR: {
    address: 0x10,
    readable: true,
    slot: L.MMIDR,
    fields: [
      field('16-bit internal I/O addresses', 7),
      field('invert for data only', 5),
      field('/CS1 always active', 4),
      field('data segment: invert A19', 3),
      field('data segment: invert A16', 2),
      field('root segment: invert A19', 1),
      field('root segment: invert A16', 0),
    ],
  },
  STACKSEG: { address: 0x11, readable: true, slot: L.STACKSEG },
  DATASEG: { address: 0x12, readable: true, slot: L.DATASEG },
  SEGSIZE: {
    address: 0x13,
    reset: 0xff,
    readable: true,
    slot: L.SEGSIZE,
    fields: [
      { name: 'stack segment start', bits: [7, 4] },
      { name: 'data segment start', bits: [3, 0] },
    ],
  },
  MB0CR: { address: 0x14, reset: 0x08, fields: BANK_FIELDS },
  MB1CR: { address: 0x15, fields: BANK_FIELDS },
  MB2CR: { address: 0x16, fields: BANK_FIELDS },
  MB3CR: { address: 0x17, fields: BANK_FIELDS },
  MECR: {
    address: 0x18,
    readable: true,
    unused: 0xf8,
    slot: L.MECR,
    fields: [field('XPC accesses use one bank', 2), { name: 'that bank', bits: [1, 0] }],
  },
  MTCR: {
    address: 0x19,
    fields: [field('early /OE1', 3), field('early /OE0', 2), field('early /WE1', 1), field('early /WE0', 0)],
  },
  BDCR: { address: 0x1c, fields: [field('RST 28 is a NOP', 7)] },
  RAMSR: {
    address: 0x448,
    slot: L.RAMSR,
    fields: [
      { name: 'address bits 15-10', bits: [7, 2] },
      { name: 'size', bits: [1, 0], values: ['off', '1 KB', '2 KB', '4 KB'] },
    ],
  },
} satisfies Record<string, MmuRegister>;

type Name = keyof typeof REGISTERS;
const ENTRIES = Object.entries(REGISTERS) as [Name, MmuRegister][];
const BANK_REGISTERS = ['MB0CR', 'MB1CR', 'MB2CR', 'MB3CR'] as const;

/** What a bank register says. */
export interface BankControl {
  /** An index into WAIT_STATES. */
  readonly waitCode: number;
  readonly invert: number;
  readonly writeInhibited: boolean;
  readonly strobes: number;
  readonly select: number;
}

/** The registers of the memory management and memory interface units. */
export class Mmu implements Unit {
  /** By address, the registers that the core does not hold. */
  private readonly values = new Uint8Array(REGISTERS.BDCR.address + 1);

  constructor(
    private readonly context: ChipContext,
    private readonly core: Core,
    /** Follows every change. Without `sparesWindow`, the XPC window and those banks are described again too. */
    private readonly remap: (changedBanks?: readonly number[], sparesWindow?: boolean) => void,
  ) {
    for (const [name, { address, reset, readable, unused = 0, fields, slot }] of ENTRIES) {
      if (name === 'RAMSR' && !context.is3000A) continue;
      const sparesWindow = SEGMENT_REGISTERS.includes(address) || name === 'MMIDR' || name === 'RAMSR';
      const changedBanks = BANK_REGISTERS.flatMap((bank, quadrant) => (bank === name ? quadrant : []));
      context.io.register(
        { name, address, unit: 'Memory', reset, fields },
        {
          ...(readable && { read: () => this.get(address, slot), steadyFor: always }),
          write: (written) => {
            const value = written & ~unused;
            if (value === this.get(address, slot)) return;
            this.set(address, slot, value);
            remap(changedBanks, sparesWindow);
          },
        },
      );
    }
  }

  get state(): Record<string, number> {
    return Object.fromEntries(ENTRIES.map(([name, { address, slot }]) => [name, this.get(address, slot)]));
  }

  set state(state: Record<string, number>) {
    for (const [name, { address, slot }] of ENTRIES) this.set(address, slot, state[name]);
  }

  reset(): void {
    for (const [, { address, slot, reset = 0 }] of ENTRIES) this.set(address, slot, reset);
    this.remap();
  }

  restored(): void {
    this.remap();
  }

  bank(quadrant: number): BankControl {
    const value = this.values[REGISTERS.MB0CR.address + quadrant];
    return {
      waitCode: 3 - (value >> 6),
      invert: (value & 0x30) << 14,
      writeInhibited: (value & 0x08) !== 0,
      strobes: (value >> 2) & 1,
      select: Math.min(value & 3, 2),
    };
  }

  private get(address: number, slot: number | undefined): number {
    return slot === undefined ? this.values[address] : this.core.memory.get(slot);
  }

  private set(address: number, slot: number | undefined, value: number): void {
    const { memory } = this.core;
    if (slot === undefined) this.values[address] = value;
    else memory.set(slot, slot === L.MMIDR && !this.context.is3000A ? value & ~L.MMIDR_WIDE_IO : value);
    if (address === REGISTERS.BDCR.address) memory.set(L.RST28_IS_NOP, value >> 7);
  }
}
