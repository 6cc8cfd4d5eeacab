// What a part type provides, and what it is given to make a part from.
import type { Outlook } from '../chip/peripherals/serial/device-bus';
import type { Drive } from '../chip/pin';
import type { ChipContext, DataPort, Unit } from '../chip/unit';
import type { Field, Fields, ValuesOf } from '../common/fields';

export type PartValue = boolean | number | string | Uint8Array;

/** Something that the user does to a part. A replay calls `set` again. */
export interface Control<T = unknown> {
  readonly field: Field<T>;
  set(value: T): void;
}

export const control = <T>(field: Field<T>, set: (value: T) => void): Control<T> => ({ field, set });

/**
 * A part of the board. Its key in a snapshot is `part.NAME`, and so should its alarms' names start.
 * `reset` comes with each reset of the chip, of which most parts know only `power`.
 */
export interface Part extends Unit {
  readonly controls?: Readonly<Record<string, Control>>;
  /** A reading changes nothing. */
  readonly readings?: Readonly<Record<string, () => PartValue>>;
}

/** External I/O addresses: those in the bank of `address` that agree with it in the bits of `mask`. */
export interface IoRange {
  readonly address: number;
  /** Default 0, the whole bank. */
  readonly mask?: number;
  /** Default both. A part that is only read may share addresses with one that is only written. */
  readonly only?: 'read' | 'write';
  /** A chip enable, active low. Parts with different ones may share addresses. */
  readonly enable?: string;
}

export type ClockedPortLetter = 'A' | 'B' | 'C' | 'D';

/** Where a part is on a clocked serial port. The select is active low. */
export interface SpiWiring {
  readonly port: ClockedPortLetter;
  readonly select: string;
  /** The parallel port whose pins carry its data. Default: either. */
  readonly dataPort?: 'C' | 'D';
}

/** What a part is joined to, for the checks. A line that is undefined is left out. */
export interface Wiring {
  readonly reads?: readonly (string | undefined)[];
  /** Lines that it drives both ways. No other part may drive them. */
  readonly drives?: readonly (string | undefined)[];
  /** Lines that it drives only one way or only at times, so that several parts may. */
  readonly shares?: readonly (string | undefined)[];
  readonly io?: readonly IoRange[];
  readonly spi?: SpiWiring;
  /** It has the lines `NAME.0` to `NAME.7`, for other parts to be wired to. */
  readonly terminals?: boolean;
  /** The I²C bus that it is on, and the addresses that it answers to. */
  readonly i2c?: { readonly bus: string; readonly addresses: readonly number[] };
}

/** In place of a byte from a part that leaves the data bus alone. */
export const NO_ANSWER = -1;

/** `offset` is the address within the 8 KB bank. These are hot: they must not allocate. */
export interface IoPart {
  /** A byte, or NO_ANSWER. */
  read?(offset: number): number;
  write?(offset: number, value: number): void;
  dataPort?(offset: number): DataPort | null;
}

export interface SpiPart {
  /** Called while selected, as eight clocks begin. Both bytes go highest bit first. May give NO_ANSWER. */
  exchange(byte: number): number;
  /** What the next `exchange` will do, whatever its byte. Without it, that is LOUD, which is slower. */
  outlook?(): Outlook;
  /** The select has risen, perhaps with no byte sent. Not called before the part's first byte. */
  deselect?(): void;
}

export interface Input {
  /**
   * The level that a port register, a part or the outside gives the line. What a peripheral such as a serial
   * port puts on a pin is not seen, and so costs nothing.
   */
  readonly level: boolean;
  /** Null while only a pull or a weak output holds the line. */
  readonly drive: Drive;
  /** The share of the time for which the line is driven to that level, by a peripheral too. */
  shareDriven(level: boolean): number;
}

export interface Output {
  /** A part sets its outputs again in `restored`. */
  drive(level: Drive): void;
}

export interface OutputOptions {
  /**
   * The output gives way to the chip and to the user's program. It suits a status line of a preset, whose pin
   * firmware without that part may use for something else.
   */
  readonly weak?: boolean;
}

/** A part's place on the board. While a user's device takes that place, nothing passes through it. */
export interface Socket {
  readonly name: string;
  readonly context: ChipContext;
  readonly displaced: boolean;
  /** `onChange` is not called when a snapshot is restored. */
  input(line: string, onChange?: (level: boolean) => void): Input;
  output(line: string, options?: OutputOptions): Output;
  /**
   * Gives the part's own eight terminals their drive, which is asked for only when another part looks. Returns
   * the function to call when it may have changed. A change on the line `gate` needs no such call.
   */
  terminals(driveOf: (bit: number) => Drive, gate?: string): () => void;
  io(range: IoRange, part: IoPart): void;
  spi(wiring: SpiWiring, part: SpiPart): void;
  /** How long a bit takes on a clocked port now. 0 if its bytes take no time, or it is not the master. */
  bitSeconds(port: ClockedPortLetter): number;
  /** Whether that external I/O address is now reached through ports A and B. */
  usesAuxiliaryBus(address: number): boolean;
  /** Another part of the board, made before this one if it was not yet. */
  part(name: string): Part;
}

export interface PartType<F extends Fields = Fields> {
  /** As a board file names it. */
  readonly type: string;
  /** One sentence, for the schema. */
  readonly description: string;
  readonly options: F;
  /** May throw an InputError for options that do not go together. */
  wiring(options: ValuesOf<F>): Wiring;
  create(options: ValuesOf<F>, socket: Socket): Part;
}

/** Infers the options' types from their fields. */
export const partType = <F extends Fields>(type: PartType<F>): PartType<F> => type;

/** A part in a board file. The other keys are the options of its type. */
export interface PartDescription {
  readonly type: string;
  readonly name: string;
  readonly [option: string]: unknown;
}
