import type { InterruptSource } from '../interrupts';
import { flag } from '../register-fields';
import { BANK_SHIFT, BANKS } from '../peripherals/ports/io-bank';
import { type PolicyRegisters, PolicyUnit, type ProtectionParts } from './policy-unit';
import { ViolationTrap } from './violations';

/** One bit of a user-enable register, and the internal I/O addresses that it opens. */
interface Grant {
  readonly label: string;
  readonly bit: number;
  readonly first: number;
  readonly last: number;
  readonly interrupt?: InterruptSource;
}

interface EnableRegister {
  readonly address: number;
  readonly grants: readonly Grant[];
}

/** The usual kind: bit 7 opens a whole peripheral. */
const whole = (
  address: number,
  first: number,
  last: number,
  interrupt?: InterruptSource,
): EnableRegister => ({
  address,
  grants: [{ label: 'User mode access', bit: 7, first, last, interrupt }],
});

const single = (label: string, bit: number, address: number, interrupt?: InterruptSource): Grant => ({
  label,
  bit,
  first: address,
  last: address,
  interrupt,
});

const ENABLES = {
  RTUER: whole(0x300, 0x01, 0x07),
  SPUER: whole(0x320, 0x20, 0x27, 'slavePort'),
  PAUER: whole(0x330, 0x30, 0x37),
  PFUER: whole(0x338, 0x38, 0x3f),
  PBUER: whole(0x340, 0x40, 0x47),
  PGUER: whole(0x348, 0x48, 0x4f),
  PCUER: whole(0x350, 0x50, 0x55),
  ICUER: whole(0x358, 0x56, 0x5f, 'inputCapture'),
  PDUER: whole(0x360, 0x60, 0x6f),
  PEUER: whole(0x370, 0x70, 0x7f),
  IBUER: {
    address: 0x380,
    grants: Array.from({ length: BANKS }, (_, bank) => single(`I/O bank ${bank}`, bank, 0x80 + bank)),
  },
  PWUER: whole(0x388, 0x88, 0x8f, 'pwm'),
  QDUER: whole(0x390, 0x90, 0x97, 'quadrature'),
  IUER: {
    address: 0x398,
    grants: [
      single('External interrupt 0', 0, 0x98, 'external0'),
      single('External interrupt 1', 1, 0x99, 'external1'),
    ],
  },
  TAUER: whole(0x3a0, 0xa0, 0xaf, 'timerA'),
  TBUER: whole(0x3b0, 0xb0, 0xbf, 'timerB'),
  SAUER: whole(0x3c0, 0xc0, 0xc7, 'serialA'),
  SEUER: whole(0x3c8, 0xc8, 0xcf, 'serialE'),
  SBUER: whole(0x3d0, 0xd0, 0xd7, 'serialB'),
  SFUER: whole(0x3d8, 0xd8, 0xdf, 'serialF'),
  SCUER: whole(0x3e0, 0xe0, 0xe7, 'serialC'),
  SDUER: whole(0x3f0, 0xf0, 0xf7, 'serialD'),
} satisfies Record<string, EnableRegister>;

type Name = keyof typeof ENABLES;
const ENTRIES = Object.entries(ENABLES) as [Name, EnableRegister][];
const GRANTS = ENTRIES.flatMap(([name, { grants }]) => grants.map((grant) => ({ ...grant, name })));
const GRANT_AT = Array.from({ length: 0x100 }, (_, address) =>
  GRANTS.find(({ first, last }) => address >= first && address <= last),
);
const REGISTERS = {} as PolicyRegisters<Name>;
for (const [name, { address, grants }] of ENTRIES) {
  const fields = grants.map(({ label, bit }) => flag(label, bit, ['denied', 'allowed']));
  REGISTERS[name] = { address, fields };
}

/** GROM to GREV, which are read-only and belong to no peripheral. */
const [FIRST_ID, LAST_ID] = [0x2c, 0x2f];

/** What User mode may reach in the two I/O spaces. A refused access requests no interrupt. */
export class UserEnables extends PolicyUnit<Name> {
  protected readonly trap: ViolationTrap;

  constructor(parts: ProtectionParts) {
    super(parts, 'User enables', REGISTERS);
    this.trap = new ViolationTrap(parts.core, parts.violations);
  }

  readonly permit = (external: boolean, address: number, write: boolean): boolean => {
    if (!this.parts.cpu.inUserMode) return true;
    const register = external ? this.forbidsExternal(address) : this.forbidsInternal(address, write);
    if (register) this.trap.spring(external ? 'external-io' : 'internal-io', address, register);
    return register === null;
  };

  protected apply(): void {
    const { interrupts } = this.parts.context;
    for (const { name, bit, interrupt } of GRANTS) {
      if (interrupt) interrupts.line(interrupt).setUserOwned(this.isSet(name, bit));
    }
  }

  private forbidsExternal(address: number): string | null {
    return this.isSet('IBUER', address >> BANK_SHIFT) ? null : 'IBUER';
  }

  private forbidsInternal(address: number, write: boolean): string | null {
    const grant = GRANT_AT[address];
    // An enable governs writes alone: RabbitSys reads data and status registers that it has not opened.
    if (grant) return !write || this.isSet(grant.name, grant.bit) ? null : grant.name;
    // All other registers control the processor, and nothing opens them.
    const harmless = (address >= FIRST_ID && address <= LAST_ID) || !this.parts.context.io.at(address);
    return harmless ? null : 'EDMR';
  }

  private isSet(name: Name, bit: number): boolean {
    return ((this.state[name] >> bit) & 1) !== 0;
  }
}
