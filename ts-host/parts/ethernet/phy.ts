// A 10/100 transceiver, with the management port through which firmware shifts its registers bit by bit.

export interface PhyModel {
  readonly address: number;
  /** Registers 2 and 3. */
  readonly id: readonly [number, number];
}

const Register = { CONTROL: 0, STATUS: 1, ID_HIGH: 2, ID_LOW: 3, ADVERTISED: 4, PARTNER: 5, EXPANSION: 6 };
const Control = {
  RESET: 0x8000,
  FAST: 0x2000,
  NEGOTIATE: 0x1000,
  POWER_DOWN: 0x0800,
  RESTART: 0x0200,
  FULL_DUPLEX: 0x0100,
} as const;
const Status = { ABILITIES: 0x7809, NEGOTIATED: 0x0020, LINK: 0x0004 } as const;
const Ability = {
  FAST_FULL: 0x0100,
  FAST: 0x0180,
  SLOW_FULL: 0x0040,
  ALL: 0x01e1,
  ACKNOWLEDGE: 0x4000,
} as const;
const FIRST_VENDOR_REGISTER = 16;

/** A frame's bits are counted from its start bits, 01. Then come the opcode, two addresses and a turnaround. */
const Bit = { COMMAND: 14, TURNAROUND: 16, DATA: 32 } as const;
const Opcode = { READ: 0b0110, WRITE: 0b0101 } as const;

export const PHY_AT_POWER_ON = {
  control: Control.FAST | Control.NEGOTIATE,
  advertised: Ability.ALL as number,
  vendor: new Array<number>(16).fill(0),
  /** The link bit stays low until it has been read. */
  linkFailed: false,
  clock: false,
  /** How many bits of a frame have come, and those bits. */
  count: 0,
  bits: 0,
  /** The register that is being read, or -1. */
  answer: -1,
};
export type PhyState = typeof PHY_AT_POWER_ON;

/** The far end can do everything, and negotiation takes no time. The state lies in that of the controller. */
export class Phy {
  constructor(
    private readonly model: PhyModel,
    /** Whether the cable is in, and the controller has not cut the PHY's power. */
    private readonly live: () => boolean,
    private readonly state: () => PhyState,
  ) {}

  get link(): boolean {
    return this.live() && (this.state().control & Control.POWER_DOWN) === 0;
  }

  get fast(): boolean {
    const { control, advertised } = this.state();
    return (control & Control.NEGOTIATE ? advertised & Ability.FAST : control & Control.FAST) !== 0;
  }

  get fullDuplex(): boolean {
    const { control, advertised } = this.state();
    if (!(control & Control.NEGOTIATE)) return (control & Control.FULL_DUPLEX) !== 0;
    return (advertised & (this.fast ? Ability.FAST_FULL : Ability.SLOW_FULL)) !== 0;
  }

  get rate(): number {
    return this.fast ? 100e6 : 10e6;
  }

  /** The data line as the PHY drives it. It rests high. */
  get output(): boolean {
    const { answer, count } = this.state();
    if (answer < 0 || count < Bit.TURNAROUND - 1) return true;
    return ((answer >> (Bit.DATA - 1 - count)) & 1) !== 0;
  }

  loseLink(): void {
    this.state().linkFailed = true;
  }

  /** Sets the management port's lines. Data is taken as the clock rises. */
  drive(clock: boolean, data: boolean): void {
    const state = this.state();
    const rose = clock && !state.clock;
    state.clock = clock;
    if (!rose || (state.count === 0 && data)) return;
    state.bits = (state.bits << 1) | Number(data);
    state.count++;
    if (state.count === Bit.COMMAND && this.isAddressed(state.bits, Opcode.READ))
      state.answer = this.read(state.bits & 0x1f);
    const isFalseStart = state.count === 2 && !data;
    if (state.count < Bit.DATA && !isFalseStart) return;
    const { bits } = state;
    const command = bits >>> (Bit.DATA - Bit.COMMAND);
    state.count = state.bits = 0;
    state.answer = -1;
    if (this.isAddressed(command, Opcode.WRITE)) this.write(command & 0x1f, bits & 0xffff);
  }

  private isAddressed(command: number, opcode: number): boolean {
    return command >> 5 === ((opcode << 5) | this.model.address);
  }

  private read(register: number): number {
    const state = this.state();
    const negotiated = this.link && (state.control & Control.NEGOTIATE) !== 0;
    // prettier-ignore
    switch (register) {
      case Register.CONTROL: return state.control;
      case Register.STATUS: return this.takeStatus() | (negotiated ? Status.NEGOTIATED : 0);
      case Register.ID_HIGH: return this.model.id[0];
      case Register.ID_LOW: return this.model.id[1];
      case Register.ADVERTISED: return state.advertised;
      case Register.PARTNER: return negotiated ? Ability.ALL | Ability.ACKNOWLEDGE : 0;
      case Register.EXPANSION: return Number(negotiated);
      default: return register < FIRST_VENDOR_REGISTER ? 0 : state.vendor[register - FIRST_VENDOR_REGISTER];
    }
  }

  private takeStatus(): number {
    const state = this.state();
    const link = this.link && !state.linkFailed;
    state.linkFailed = false;
    return Status.ABILITIES | (link ? Status.LINK : 0);
  }

  private write(register: number, value: number): void {
    const state = this.state();
    if (register === Register.ADVERTISED) state.advertised = value;
    else if (register >= FIRST_VENDOR_REGISTER) state.vendor[register - FIRST_VENDOR_REGISTER] = value;
    else if (register !== Register.CONTROL) return;
    else if (value & Control.RESET) Object.assign(state, structuredClone(PHY_AT_POWER_ON), { clock: true });
    else state.control = value & ~Control.RESTART & 0xff80;
    if (!this.link) this.loseLink();
  }
}
