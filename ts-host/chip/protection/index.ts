import type { SystemUnits } from '../peripherals/system';
import { DualMode } from './dual-mode';
import type { ProtectionParts } from './policy-unit';
import { ShortSelectBug } from './short-select-bug';
import { StackLimits } from './stack-limits';
import { UserEnables } from './user-enables';
import { WriteProtection } from './write-protection';

export type { Violation } from './violations';

/** The units that the core calls. */
export interface Protection {
  readonly dualMode: DualMode;
  readonly stackLimits: StackLimits;
}

/** Adds the 3000A's protection. The first silicon has none, and gets the bug that the 3000A lost. */
export function createProtection(
  parts: ProtectionParts & { readonly units: SystemUnits },
): Protection | null {
  const { context, units } = parts;
  if (!context.is3000A) {
    context.add('shortSelectBug', new ShortSelectBug(parts, units.clocks));
    return null;
  }
  const enables = context.add('userEnables', new UserEnables(parts));
  context.add('writeProtection', new WriteProtection(parts));
  return {
    dualMode: context.add('dualMode', new DualMode(parts, enables)),
    stackLimits: context.add('stackLimits', new StackLimits(parts)),
  };
}
