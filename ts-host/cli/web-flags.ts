import type { BoardFlags } from './machine-options';
import type { SymbolFlags } from './symbol-options';

export interface WebFlags extends BoardFlags, SymbolFlags {
  readonly port?: number;
}

export const USUAL_PORT = 8300;
