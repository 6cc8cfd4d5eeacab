import type { MachineFlags } from '../machine-options';
import type { RunFlags } from '../run/flags';
import type { PortName } from '../serial-option';
import type { SymbolFlags } from '../symbol-options';
import { choiceOf } from '../values';

type OutsideFlags = Pick<RunFlags, 'serial' | 'forward' | 'reach' | 'dns' | 'pcap' | 'storage'>;

export interface DebugFlags extends SymbolFlags, MachineFlags, OutsideFlags {
  readonly sourceDir?: string[];
  readonly loadState?: string;
  readonly serialPort?: PortName;
  readonly realtime?: boolean;
  readonly simif?: number;
  readonly simifIn?: string;
}

export const parsePortName = (text: string): PortName =>
  choiceOf(['a', 'b', 'c', 'd', 'e', 'f'])(text).toUpperCase() as PortName;
