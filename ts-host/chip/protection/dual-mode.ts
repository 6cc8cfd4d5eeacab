import * as L from '../../../as-core/layout';
import { flag } from '../register-fields';
import { PolicyUnit, type ProtectionParts } from './policy-unit';
import type { UserEnables } from './user-enables';
import { ViolationTrap } from './violations';

const REGISTERS = { EDMR: { address: 0x420, fields: [flag('System/User mode', 0)] } };

/** The switch that gives the SU register its force, and the System mode violation interrupt. */
export class DualMode extends PolicyUnit<'EDMR'> {
  protected readonly trap: ViolationTrap;
  private stopGuarding: (() => void) | null = null;

  constructor(
    parts: ProtectionParts,
    private readonly enables: UserEnables,
  ) {
    super(parts, 'System/User mode', REGISTERS);
    const line = parts.context.interrupts.line('systemViolation');
    this.trap = new ViolationTrap(parts.core, parts.violations, line);
  }

  /** For an IDET that ran in User mode. */
  detected(): void {
    this.trap.spring('idet', this.parts.core.memory.get(L.PC), 'EDMR');
  }

  protected apply(): void {
    const { core, io } = this.parts;
    const enabled = this.state.EDMR & 1;
    core.memory.set(L.DUAL_MODE, enabled);
    this.stopGuarding?.();
    this.stopGuarding = enabled ? io.watch({ permits: this.enables.permit }) : null;
    core.exports.mapSegments();
  }
}
