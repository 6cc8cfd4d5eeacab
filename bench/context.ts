import type { Rom } from '../test-roms/catalog';
import type { EngineName } from '../ts-host/machine/run/engines';
import type { Table } from './table';

export interface BenchContext {
  readonly engines: readonly EngineName[];
  /** How long one run should take. */
  readonly seconds: number;
  readonly samples: number;
  /** Whether to run sz80 and the native build too. */
  readonly peers: boolean;
  /** A folder that lasts as long as the bench. */
  readonly scratch: string;
  /** Whether the user's filter takes in a row known by any of these names. */
  wants(...names: string[]): boolean;
  /** The workloads of a group that the user's filter takes in. */
  workloads(group: string): Rom[];
}

/** What each file in rows/ exports. */
export interface RowKind {
  measure(context: BenchContext): Promise<Table[]>;
}
