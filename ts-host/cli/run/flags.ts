import type { MachineFlags } from '../machine-options';
import type { Forward, Reach } from '../network-options';
import type { SerialWiring } from '../serial-option';
import type { AnalysisFlags } from '../symbol-options';
import type { LogTopic } from './features/log';

export interface RunFlags extends AnalysisFlags, MachineFlags {
  readonly maxCycles?: number;
  readonly maxTime?: number;
  readonly until?: string;
  readonly expect?: readonly string[];
  readonly failOn?: readonly string[];
  readonly realtime?: boolean;
  readonly serial?: SerialWiring;
  readonly forward?: readonly Forward[];
  readonly reach?: readonly Reach[];
  readonly dns?: Readonly<Record<string, string>>;
  readonly netSocket?: string;
  readonly pcap?: string;
  readonly inputAfter?: number;
  readonly printf?: boolean;
  readonly simif?: number;
  readonly simifIn?: string;
  readonly simifOut?: string;
  readonly storage?: string;
  readonly loadState?: string;
  readonly saveState?: string;
  readonly log?: readonly LogTopic[];
  readonly vcd?: string;
  readonly vcdPins?: string;
  readonly stats?: boolean;
  readonly statsJson?: string;
}
