import type { CompilerFlags } from '../build/flags';
import type { CheckFlags } from '../check-options';
import type { BoardFlags, MachineFlags } from '../machine-options';
import type { Shard } from '../values';

/** The same as Wokwi's. Dynamic C takes several seconds to bring Ethernet up. */
export const USUAL_SECONDS = 30;

export interface TestFlags extends BoardFlags, Pick<MachineFlags, 'ramFill'>, CheckFlags, CompilerFlags {
  readonly jobs?: number;
  readonly shard?: Shard;
  readonly junit?: string;
  readonly verbose?: boolean;
  readonly maxTime?: number;
  readonly expect?: readonly string[];
  readonly failOn?: readonly string[];
  readonly firmware?: string;
  readonly simif?: number;
}
