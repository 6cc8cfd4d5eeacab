import * as L from '../../../as-core/layout';
import type { Unit } from '../unit';
import type { ProtectionParts } from './policy-unit';

const NONE = -1;
/** GCSR and GPSCR, which decide whether chip selects are short. */
const SELECT_REGISTERS = [0x00, 0x0d];

/** The first silicon, with short chip selects on, stores no return address for an interrupt that follows I/O. */
export class ShortSelectBug implements Unit {
  /** How many instructions had ended at the last I/O access. */
  state = { lastIoAt: NONE };
  private stopObserving: (() => void) | null = null;

  constructor(
    private readonly parts: ProtectionParts,
    private readonly clocks: { readonly losesReturnAddressAfterIo: boolean },
  ) {
    parts.io.watch({ writesTo: SELECT_REGISTERS, accessed: () => this.followClocks() });
  }

  /** Asked once as each interrupt is entered. */
  private losesReturnAddress(): boolean {
    const { core, context } = this.parts;
    const { lastIoAt } = this.state;
    this.state.lastIoAt = NONE;
    // An interrupted block move has not been counted yet.
    const latest = core.instructions - (core.memory.get(L.SUSPENDED_OPCODE) ? 0 : 1);
    if (lastIoAt === NONE || lastIoAt !== latest) return false;
    context.services.notice(
      'lost-return-address',
      'An interrupt came straight after an I/O instruction with short chip selects on, ' +
        'so the Rabbit 3000 stored no return address',
    );
    return true;
  }

  reset(): void {
    this.followClocks();
  }

  restored(): void {
    this.followClocks();
  }

  private observe(): () => void {
    const { core, context, io } = this.parts;
    const stops = [
      io.watch({ accessed: () => (this.state.lastIoAt = core.instructions) }),
      context.interrupts.watch({ losesReturnAddress: () => this.losesReturnAddress() }),
    ];
    return () => stops.forEach((stop) => stop());
  }

  /** Observing slows I/O down, so it lasts only while the bug can bite. */
  private followClocks(): void {
    if (this.clocks.losesReturnAddressAfterIo) {
      this.stopObserving ??= this.observe();
      return;
    }
    this.stopObserving?.();
    this.stopObserving = null;
    this.state.lastIoAt = NONE;
  }
}
