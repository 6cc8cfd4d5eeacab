import * as L from '../../../as-core/layout';
import type { RegisterField } from '../io-bus';
import { flag } from '../register-fields';
import { PolicyUnit, type ProtectionParts } from './policy-unit';
import { ViolationTrap } from './violations';

const LIMIT: RegisterField[] = [{ name: 'Address bits 15-8', bits: [7, 0] }];
const REGISTERS = {
  STKCR: { address: 0x444, fields: [flag('Stack limit checking', 0)] },
  STKLLR: { address: 0x445, fields: LIMIT },
  STKHLR: { address: 0x446, fields: LIMIT },
};

/** The interrupt comes this many bytes inside each limit, which leaves room to enter it. */
const MARGIN = 16;
const NO_HIGH_LIMIT = 0x10000;

/** Interrupts when a stack access comes near a limit. The access itself still happens. */
export class StackLimits extends PolicyUnit<keyof typeof REGISTERS> {
  protected readonly trap: ViolationTrap;

  constructor(parts: ProtectionParts) {
    super(parts, 'Stack limits', REGISTERS);
    this.trap = new ViolationTrap(parts.core, parts.violations, parts.context.interrupts.line('stackLimit'));
  }

  /** For an access that the core found outside STACK_LOW to STACK_HIGH. */
  exceeded(logical: number): void {
    const tooLow = logical < this.parts.core.memory.get(L.STACK_LOW);
    this.trap.spring('stack-limit', logical, tooLow ? 'STKLLR' : 'STKHLR');
  }

  protected apply(): void {
    const { memory } = this.parts.core;
    const { STKCR, STKLLR, STKHLR } = this.state;
    memory.set(L.STACK_LOW, STKCR & 1 ? (STKLLR << 8) + MARGIN : 0);
    memory.set(L.STACK_HIGH, STKCR & 1 ? Math.max(0, (STKHLR << 8) - MARGIN) : NO_HIGH_LIMIT);
    // The window that compiled code trusts was cut to the old limits. Nothing else depends on them.
    memory.set(L.WINDOW_SIZE, 0);
  }
}
