// A region between its plan and its Wasm: blocks of statements over the value graph.
import { REGISTERS_SIZE } from '../../as-core/layout';
import type { Width } from '../instructions/effects';
import { Node, type Value } from '../values';
import type { CoreCall } from './wasm/module';

/** A field of the core's memory that no compiled code changes before it leaves, so it may be read at any time. */
export class Field extends Node {
  constructor(
    readonly address: number,
    mask: number,
  ) {
    super('input', mask);
    if (address < REGISTERS_SIZE) this.slotsRead = 1 << (address >> 2);
  }
}

/** A register's value where paths with different ones meet. */
export class Phi extends Node {
  readonly inputs: Value[] = [];

  constructor(mask: number) {
    super('input', mask);
  }
}

/** A pointer into Wasm memory, and the logical offset from its guard's base that it stands for. */
export interface Anchor {
  readonly pointer: Value;
  readonly low: number;
  /** Where single bytes are stored. A processor stalls on a wider load of those, so they are loaded singly. */
  readonly byteStores?: ReadonlySet<number>;
}

export interface Exit {
  /** LEFT_REGION goes on to whatever region is at `pc`. The others return to the core. */
  readonly outcome: number;
  readonly pc: Value;
  /** The registers that differ from memory, and their values. */
  readonly slots: readonly number[];
  readonly values: readonly Value[];
  /** Still to be taken off the meter. */
  readonly cost: Value;
}

/** Clocks that must be left for a path to be entered. It grows as the paths after it are translated. */
export interface Demand {
  clocks: number;
}

export interface Goto {
  readonly kind: 'goto';
  readonly block: number;
  readonly moves: { readonly phi: Phi; readonly value: Value }[];
}

export interface Load {
  readonly kind: 'load';
  readonly result: Node;
  readonly anchor: Anchor;
  readonly offset: number;
  readonly width: Width;
}

export type Statement =
  /** Dropped if nothing uses `result`. */
  | {
      readonly kind: 'read';
      readonly result: Node;
      readonly address: Value;
      readonly offset: number;
      readonly width: Width | 4;
    }
  | { readonly kind: 'define'; readonly result: Node; readonly value: Value }
  | Load
  | {
      readonly kind: 'store';
      readonly value: Value;
      readonly anchor: Anchor;
      readonly offset: number;
      readonly width: Width;
    }
  /** Reads registers' fields for good, in a region that writes to them before it leaves. */
  | { readonly kind: 'hold'; readonly fields: readonly Field[] }
  /** Brings memory up to date as that exit would, and goes on. */
  | { readonly kind: 'save'; readonly exit: Exit }
  /** Follows a `save`. The callee moves the meter. */
  | {
      readonly kind: 'call';
      readonly callee: CoreCall;
      readonly operands: readonly Value[];
      readonly result: Node;
    }
  | { readonly kind: 'mapXpc'; readonly row: Value }
  | { readonly kind: 'charge'; readonly cost: Value }
  | { readonly kind: 'exitIf'; readonly condition: Value; readonly exit: Exit }
  /** Also if `condition` is not 0. */
  | { readonly kind: 'exitIfShort'; readonly demand: Demand; readonly condition: Value; readonly exit: Exit }
  /** Filled in once the whole region has been translated. */
  | { readonly kind: 'group'; readonly body: Statement[] }
  // Every list ends in one of these three.
  | {
      readonly kind: 'branch';
      readonly condition: Value;
      readonly taken: Statement[];
      readonly otherwise: Statement[];
    }
  | { readonly kind: 'exit'; readonly exit: Exit }
  | Goto;

/** Block 0 is the entry. A block that turned out to be unreachable is empty. */
export type RegionCode = readonly (readonly Statement[])[];

export function forEachStatement(
  statements: readonly Statement[],
  visit: (statement: Statement) => void,
): void {
  for (let i = 0; i < statements.length; i++) {
    const statement = statements[i];
    visit(statement);
    if (statement.kind === 'group') forEachStatement(statement.body, visit);
    if (statement.kind !== 'branch') continue;
    forEachStatement(statement.taken, visit);
    forEachStatement(statement.otherwise, visit);
  }
}
