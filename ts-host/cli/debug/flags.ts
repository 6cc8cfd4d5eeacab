import type { MachineFlags } from '../machine-options';
import type { PortName } from '../serial-option';
import type { SymbolFlags } from '../symbol-options';
import { choiceOf } from '../values';

export interface DebugFlags extends SymbolFlags, MachineFlags {
  readonly sourceDir?: string[];
  readonly loadState?: string;
  readonly serialPort?: PortName;
  readonly realtime?: boolean;
  readonly simif?: number;
  readonly simifIn?: string;
}

export const parsePortName = (text: string): PortName =>
  choiceOf(['a', 'b', 'c', 'd', 'e', 'f'])(text).toUpperCase() as PortName;
