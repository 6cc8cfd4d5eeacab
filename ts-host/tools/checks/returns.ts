// A return address that is overwritten, and then used. The core marks those of the open calls.
import * as L from '../../../as-core/layout';
import { hex } from '../../common/hex';
import type { System } from '../../machine/system';
import type { Finding, Reporter } from './finding';
import { isPointerWrite } from './pointer-write';

/** A routine may step its own return address over this many bytes of arguments. */
const LONGEST_STEP = 64;

interface Damage {
  readonly finding: Finding;
  readonly original: number;
  /** Whether the routine that it returns from wrote it. */
  readonly isOwn: boolean;
}

export class ReturnsCheck {
  /** By the address's place in the core's memory. */
  private readonly damaged = new Map<number, Damage>();

  /** With no reporter it only keeps the calls, which `bounds` needs too. */
  constructor(
    private readonly system: System,
    private readonly reporter: Reporter | undefined,
  ) {}

  /** The places of the open calls' return addresses, the outermost first. */
  get slots(): number[] {
    const { memory } = this.system.core;
    return Array.from({ length: memory.get(L.FRAME_DEPTH) }, (_, at) =>
      memory.get(L.FRAMES + (at + 1) * L.FRAME_SIZE),
    );
  }

  set slots(slots: readonly number[]) {
    const { memory } = this.system.core;
    for (const slot of this.slots) memory.unmark(slot, slot + 2, L.MARK_RETURN);
    slots.forEach((slot, at) => {
      memory.set(L.FRAMES + (at + 1) * L.FRAME_SIZE, slot);
      memory.mark(slot, slot + 2, L.MARK_RETURN);
    });
    memory.set(L.FRAME_DEPTH, slots.length);
    this.damaged.clear();
  }

  /** In front of a write that changes a byte of one. */
  written(location: number): void {
    const { reporter, system, slots } = this;
    const { memory } = system.core;
    const slot = slots.findLast((each) => location === each || location === each + 1);
    if (slot === undefined) return;
    memory.unmark(slot, slot + 2, L.MARK_RETURN);
    // A routine that pushes over it has taken it away, and may put it back in any way.
    if (!reporter || !this.isAboveSp(slot) || !isPointerWrite(system)) return;
    const original = this.wordAt(slot);
    const finding = reporter.capture(
      `this write damages the return address ${hex(original, 4)} of an open call`,
    );
    this.damaged.set(slot, { finding, original, isOwn: slot === slots.at(-1) });
  }

  /** `isUsed` says whether the CPU has jumped to what it holds, as the end of its call. */
  closed(slot: number, isUsed: boolean): void {
    const damage = this.damaged.get(slot);
    this.damaged.delete(slot);
    if (!damage || !isUsed) return;
    const { finding, original, isOwn } = damage;
    const target = this.wordAt(slot);
    if (target === original || (isOwn && target > original && target - original <= LONGEST_STEP)) return;
    if (this.reporter!.isNew(finding))
      this.reporter!.report({
        ...finding,
        message: `${finding.message}, which then returns to ${hex(target, 4)}`,
      });
  }

  private isAboveSp(slot: number): boolean {
    const place = this.system.memory.locateLogical(this.system.cpu.registers.sp, 'data');
    return place !== null && slot >= place.chip.base + place.offset;
  }

  private wordAt(location: number): number {
    const { u8 } = this.system.core.memory;
    return u8[location] | (u8[location + 1] << 8);
  }
}
