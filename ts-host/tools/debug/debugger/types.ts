// What a debugger takes and gives. All that it gives is plain data, fit to post from a worker.
import type { StopCause, StopReason } from '../../../machine/run/runner';
import type { Address, SourceLine } from '../symbols';

/** Text such as `main+4`, `main.c:12`, `f8:e205` or `phys:0x80000`; a logical address; or an `Address`. */
export type Where = string | number | Address;

export interface DebuggerOptions {
  /** The most memory that the history may take. Default 64 MB; 0 keeps none. */
  readonly historyBytes?: number;
}

/** How much one call may do. Going backwards, it is checked between stretches of history. */
export interface MoveLimits {
  readonly cycles?: number;
  /** Emulated time. */
  readonly seconds?: number;
}

export interface CodePlace {
  readonly address: Address;
  readonly physical: number;
  /** `0x0287 <main+0x9 at main.c:44>`. */
  readonly text: string;
  readonly function?: string;
  readonly source?: SourceLine;
}

export type AccessKind = 'read' | 'write' | 'access';

export interface Breakpoint {
  readonly id: number;
  readonly kind: 'breakpoint';
  /** A source line may have several. */
  readonly places: readonly CodePlace[];
  /** If it was given as a C expression. */
  readonly condition?: string;
}

export interface Watchpoint {
  readonly id: number;
  /** `io` is the internal I/O space. */
  readonly kind: 'memory' | 'io' | 'external-io';
  readonly access: AccessKind;
  readonly address: Address;
  readonly length: number;
  /** The address, with the variable's or the register's name. */
  readonly text: string;
  readonly condition?: string;
  /** Set if it waits for an expression's value to change. The address is then the first that the expression read. */
  readonly expression?: string;
}

export interface WatchOptions {
  /** A C expression, tested after each access. */
  readonly condition?: string;
  /** The frame whose variables are meant. Default 0. */
  readonly frame?: number;
}

/** The byte that set a watchpoint off. */
export interface Access {
  readonly write: boolean;
  readonly address: Address;
  readonly value: number;
  /** What a write to memory replaced. */
  readonly previous?: number;
}

export interface DebugStop {
  /** `step`: a step is complete. `limit`: the move is not, and `resume` carries on with it. */
  readonly reason: StopReason | 'step' | 'start-of-history' | 'passed' | 'failed';
  readonly place: CodePlace;
  readonly cycles: number;
  /** Of the breakpoint or the watchpoint. */
  readonly id?: number;
  readonly access?: Access;
  /** The values of a watched expression. */
  readonly change?: { readonly from: string; readonly to: string };
  readonly exitCode?: number;
  /** The fault, a test's verdict, or why a point's condition could not be tested. */
  readonly message?: string;
}

/** A stop, less what the machine itself tells. */
export type Outcome = Omit<DebugStop, 'place' | 'cycles'>;

/** What runs along with the machine: a test, which has inputs to make and a verdict to stop at. */
export interface Escort {
  beforeRun(): void;
  afterRun(cause: StopCause): StopCause;
  /** The clock of the next stop that is known from the recorded future. */
  readonly nextStop: number;
  /** The stop at this clock. Unless the machine `hasMoved` to it, only one that was not the last to be taken. */
  takeStop(hasMoved: boolean): Outcome | null;
}

export interface HistoryRange {
  /** In CPU clocks since power-on. */
  readonly firstCycle: number;
  readonly lastCycle: number;
  /** While true, running replays what was recorded, and the machine's listeners hear nothing. */
  readonly inPast: boolean;
  readonly bytes: number;
}

export interface Frame {
  /** For a caller: where it will go on, with the source line of its call. */
  readonly place: CodePlace;
  readonly sp: number;
  /** How it was left for the frame within it. `guess` is a call that was found by searching the stack. */
  readonly via: 'innermost' | 'call' | 'far-call' | 'interrupt' | 'guess';
}

export interface VariableView {
  readonly name: string;
  /** What `evaluate` and `children` take to find it again. */
  readonly expression: string;
  readonly type: string;
  readonly size: number;
  readonly text: string;
  /** For an integer, a float or a pointer. */
  readonly number?: number | bigint;
  readonly address?: Address;
  /** For a value that is read from CPU registers: their names, the lowest byte first. */
  readonly registers?: readonly string[];
  /** For a bit field: its place in the bytes at the address. */
  readonly bits?: { readonly first: number; readonly count: number };
  readonly hasChildren: boolean;
}

export interface InstructionView {
  readonly place: CodePlace;
  readonly bytes: readonly number[];
  readonly text: string;
  /** The symbol that starts here. */
  readonly label?: string;
}

/** A run of logical addresses that lead to a run of one chip's bytes. */
export interface MappedRange {
  readonly segment: 'root' | 'data' | 'stack' | 'xpc';
  /** `both`, unless separate I and D space parts them. */
  readonly space: 'both' | 'code' | 'data';
  readonly logical: number;
  readonly length: number;
  readonly physical: number;
  readonly bank: number;
  /** Null where the bank selects no chip. */
  readonly chip: { readonly name: string; readonly offset: number } | null;
  readonly waitStates: number;
  readonly writeInhibited: boolean;
}

export interface FieldView {
  readonly name: string;
  /** The highest and the lowest bit. */
  readonly bits: readonly [number, number];
  readonly value: number;
  readonly meaning?: string;
  /** Which of the register's two values it is part of. */
  readonly from: 'read' | 'written';
}

export interface RegisterView {
  readonly name: string;
  readonly address: number;
  /** What a read would give. Absent for a write-only register. */
  readonly read?: number;
  /** The last value written. Absent for a read-only register. */
  readonly written?: number;
  readonly fields: readonly FieldView[];
}

export interface PeripheralView {
  readonly name: string;
  readonly registers: readonly RegisterView[];
}
