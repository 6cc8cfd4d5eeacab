/** A logical address. One in the XPC window may say which XPC it needs, and so can name any physical address. */
export interface Address {
  readonly logical: number;
  readonly xpc?: number;
}

export interface SourceLine {
  /** The file's name, with as many folders as tell it from another of that name. */
  readonly file: string;
  readonly line: number;
}

/** Where a stretch of a line's code begins. A line may have several. */
export interface LineEntry extends SourceLine {
  readonly address: Address;
}

export interface Member {
  readonly name: string;
  readonly offset: number;
  readonly type: CType;
}

/** `name` is as C writes it. A struct's members may lead back to it, so a type is not fit for JSON. */
export type CType = { readonly name: string; readonly size: number } & (
  | { readonly kind: 'integer'; readonly signed: boolean; readonly bits?: { first: number; count: number } }
  | { readonly kind: 'float' | 'function' | 'opaque' }
  | { readonly kind: 'pointer'; readonly target: CType }
  | { readonly kind: 'array'; readonly element: CType; readonly length: number }
  | { readonly kind: 'struct'; readonly members: readonly Member[] }
);

export type Location =
  | { readonly kind: 'memory'; readonly address: Address }
  /** `frame` is SDCC's frame pointer, whether or not the function sets one up. `sp` is SP as the prologue leaves it. */
  | { readonly kind: 'stack'; readonly base: 'frame' | 'sp' | 'ix'; readonly offset: number }
  /** The lowest byte first. The compiler also uses them for other things, wherever the variable is dead. */
  | { readonly kind: 'registers'; readonly names: readonly string[] }
  | { readonly kind: 'optimized-out' };

export interface Variable {
  readonly name: string;
  readonly type: CType;
  readonly location: Location;
  /** The module of a variable that is static in its file. */
  readonly module?: string;
}

/** A function, a datum or a label, with the bytes that it covers. */
export interface SymbolInfo {
  /** As C has it, without the assembler's underscore. A function's static variable is `function:name`. */
  readonly name: string;
  readonly kind: 'code' | 'data' | 'constant';
  readonly address: Address;
  /** Up to the next symbol, where the file gives no size. */
  readonly size: number;
  /** For a function: its parameters and its local and static variables. */
  readonly locals: readonly Variable[];
}

/** A symbol as one file knows it. */
export interface Definition extends Pick<SymbolInfo, 'name' | 'address'> {
  /** Absent if the file does not tell. */
  readonly kind?: SymbolInfo['kind'];
  readonly size?: number;
  /** The most that it can cover, such as the rest of its area. */
  readonly room?: number;
  readonly locals?: readonly Variable[];
  /** The module that defines a function. */
  readonly module?: string;
}

/** What one file holds. */
export interface DebugInfo {
  readonly definitions: Definition[];
  readonly lines: LineEntry[];
  readonly globals: Variable[];
  /** The sources' paths, by the name that the lines of any of the build's files give them. */
  readonly paths: Map<string, string>;
  /** SDCC's modules and their object files, both in the linker's order. */
  readonly modules: { readonly name: string; readonly functions: string[] }[];
  readonly objects: { readonly module: string; readonly path: string }[];
  /** Whether each of its lines is only the first of a function. */
  entriesOnly: boolean;
}

export const emptyInfo = (): DebugInfo => ({
  definitions: [],
  lines: [],
  globals: [],
  paths: new Map(),
  modules: [],
  objects: [],
  entriesOnly: false,
});
