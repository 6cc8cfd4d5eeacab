import * as L from '../../../as-core/layout';
import type { InterruptLine } from '../interrupts';
import type { Core } from '../cpu/core';

/** Something that the 3000A's protection caught. */
export interface Violation {
  readonly kind: 'write-protection' | 'stack-limit' | 'internal-io' | 'external-io' | 'idet';
  /** The instruction that did it. For the push of an interrupt's entry, the one that was to run next. */
  readonly pc: number;
  /** Physical for a write, logical for the stack, the I/O address for I/O, and the PC for IDET. */
  readonly address: number;
  /** The register that forbade it, under the manual's name. */
  readonly register: string;
}

export interface ViolationSink {
  emit(violation: Violation): void;
}

const PRIORITY = 3;

/** Reports one kind of violation, once for each instruction, and requests its interrupt if it has one. */
export class ViolationTrap {
  /** The instruction last dealt with. */
  private count = -1;
  private pc = -1;

  constructor(
    private readonly core: Core,
    private readonly sink: ViolationSink,
    private readonly line?: InterruptLine,
  ) {
    if (!line) return;
    line.onAcknowledge = () => {
      line.request(false);
      line.setPriority(0);
      // The entry's own push may break the same rule, and must not call the handler a second time.
      this.isNewInstruction();
    };
  }

  spring(kind: Violation['kind'], address: number, register: string): void {
    if (!this.isNewInstruction()) return;
    // The line has a priority only while it requests, or no jump-to-self would ever count as an end.
    this.line?.setPriority(PRIORITY);
    this.line?.request(true);
    this.sink.emit({ kind, pc: this.pc, address, register });
  }

  /** After a reset or a restore, when the same instruction may come again. */
  rearm(): void {
    this.count = -1;
  }

  private isNewInstruction(): boolean {
    const [count, pc] = [this.core.instructions, this.core.memory.get(L.PC)];
    const isNew = count !== this.count || pc !== this.pc;
    [this.count, this.pc] = [count, pc];
    return isNew;
  }
}
