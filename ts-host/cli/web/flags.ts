import type { CompilerFlags } from '../build/flags';
import type { BoardFlags } from '../machine-options';
import type { SymbolFlags } from '../symbol-options';

export interface WebFlags extends BoardFlags, SymbolFlags, CompilerFlags {
  readonly port?: number;
  readonly sourceDir?: string[];
}

export const USUAL_PORT = 8300;
