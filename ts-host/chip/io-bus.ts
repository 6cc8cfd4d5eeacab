/** A named group of bits, for the debugger. */
export interface RegisterField {
  readonly name: string;
  /** The highest and the lowest bit. */
  readonly bits: readonly [number, number];
  /** What each value means. */
  readonly values?: readonly string[];
  /** For a register that means one thing when read and another when written. */
  readonly only?: 'read' | 'write';
}

export interface RegisterDefinition {
  /** As the manual names it. */
  readonly name: string;
  readonly address: number;
  /** The unit under which the debugger lists it, such as "Timer B". */
  readonly unit: string;
  /** What a reset leaves in the writable bits, for the debugger. The unit resets itself. Default 0. */
  readonly reset?: number;
  readonly fields?: readonly RegisterField[];
}

/** Says that a read gives the same value again if it comes late enough, since what it clears is soon set anew. */
export interface Refill {
  /** The ticks that must lie between two reads. */
  readonly ticks: number;
  /** For how many ticks from now that holds. */
  readonly steadyFor: number;
}

export interface RegisterHooks {
  /** Absent on a write-only register. */
  read?(): number;
  /** What a read would give, with no side effect. Needed only where `read` has one. */
  peek?(): number;
  /** Absent on a read-only register. */
  write?(value: number): void;
  /**
   * Lets a polling loop be skipped. Asked just before a read: for how many ticks from now would reading
   * change nothing and give the same value? Infinity if only an alarm, a write or the outside world changes
   * it. 0, the default, if this read has an effect.
   */
  steadyFor?(): number;
  /** Asked when `steadyFor` gives 0. The latest of such reads must wholly replace the effect of the earlier ones. */
  refill?(): Refill | null;
  /**
   * Lets a loop that writes here be skipped. True if repeating this write wholly replaces the effect of the
   * earlier ones, and nobody can observe those. Any alarm that is set still bounds the skip.
   */
  repeatable?(value: number): boolean;
  /** True if reading it cannot affect a quiet alarm, so that polling it leaves that quiet. See `Scheduler`. */
  keepsQuiet?: boolean;
}

export interface Register extends RegisterHooks {
  readonly definition: RegisterDefinition;
}

/** What a read gives where no register answers. */
export const OPEN_BUS = 0xff;

/** For `steadyFor`, on a register that has no read effect and changes only at events. */
export const always = (): number => Infinity;

/** The hooks of a register that only holds a setting, so that writing the same value again does nothing. */
export function setting(current: () => number, change: (value: number) => void): RegisterHooks {
  return {
    write: (value) => {
      if (value !== current()) change(value);
    },
    repeatable: (value) => value === current(),
  };
}

const ADDRESS_SPACE = 0x500;

/** The internal I/O space. */
export class IoBus {
  /** The last value written to each register, since most cannot be read back: address and value, where not 0. */
  get state(): { written: number[] } {
    const pairs = [];
    for (let address = 0; address < ADDRESS_SPACE; address++)
      if (this.written[address] !== 0) pairs.push(address, this.written[address]);
    return { written: pairs };
  }

  set state({ written: pairs }: { written: number[] }) {
    this.written.fill(0);
    for (let at = 0; at < pairs.length; at += 2) this.written[pairs[at]] = pairs[at + 1];
  }

  readonly registers: Register[] = [];
  readonly written = new Uint8Array(ADDRESS_SPACE);
  private readonly byAddress = new Array<Register | undefined>(ADDRESS_SPACE).fill(undefined);

  register(definition: RegisterDefinition, hooks: RegisterHooks): void {
    if (this.byAddress[definition.address]) throw new Error(`${definition.name} has a taken address`);
    // One shape for all, which keeps the dispatch monomorphic.
    const { read, peek = read, write, steadyFor, refill, repeatable, keepsQuiet = false } = hooks;
    const register = { definition, read, peek, write, steadyFor, refill, repeatable, keepsQuiet };
    this.byAddress[definition.address] = register;
    this.registers.push(register);
  }

  at(address: number): Register | undefined {
    return address < ADDRESS_SPACE ? this.byAddress[address] : undefined;
  }

  read(address: number): number {
    const read = this.at(address)?.read;
    return read ? read() : OPEN_BUS;
  }

  write(address: number, value: number): void {
    const write = this.at(address)?.write;
    if (!write) return;
    this.written[address] = value;
    write(value);
  }

  reset(): void {
    for (const { definition } of this.registers) this.written[definition.address] = definition.reset ?? 0;
  }
}
