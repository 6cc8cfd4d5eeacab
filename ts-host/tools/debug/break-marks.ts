import { MARK_BREAK } from '../../../as-core/layout';
import { guarded } from '../../chip/listeners';
import type { MemoryChip } from '../../chip/memory/memory-bus';
import { isReplaying } from '../../chip/outside';
import type { StopCause } from '../../machine/run/runner';
import type { System } from '../../machine/system';
import { farPhysical, imageOffsetOf, keyOf } from './symbols/address';
import type { Address } from './symbols/model';

/** Called in front of the marked instruction, once per arrival. A cause stops the run there. */
export type MarkCallback = () => StopCause | void;

/** Shares MARK_BREAK among its users. A marked instruction is interpreted, and all other code stays compiled. */
export class BreakMarks {
  /** By address in the core's memory. */
  private readonly users = new Map<number, readonly { call: MarkCallback }[]>();
  /** The arrival at which a callback last stopped, which the next run passes. */
  private stoppedAt: string | null = null;

  constructor(private readonly system: System) {
    system.onBreakMark = () => this.arrive();
  }

  /** Marks the instruction that starts at that byte. Returns the function that takes the callback off. */
  add(chip: MemoryChip, offset: number, call: MarkCallback): () => void {
    const { users } = this;
    const { memory } = this.system.core;
    const address = chip.base + offset;
    const user = { call };
    if (!users.has(address)) {
      memory.mark(address, address + 1, MARK_BREAK);
      this.retranslate(address);
    }
    users.set(address, [...(users.get(address) ?? []), user]);
    return () => {
      const rest = users.get(address)?.filter((other) => other !== user);
      if (!rest) return;
      if (rest.length > 0) return void users.set(address, rest);
      users.delete(address);
      memory.unmark(address, address + 1, MARK_BREAK);
      this.retranslate(address);
    };
  }

  /** The instruction before a mark is translated differently too, if it is privileged. */
  private retranslate(address: number): void {
    const { cache, core } = this.system;
    cache.invalidate(address - 1, address + 1);
    core.shortenSlice(0);
  }

  private arrive(): boolean {
    const { system, stoppedAt } = this;
    const place = system.memory.locateLogical(system.cpu.registers.pc, 'code');
    if (!place) return false;
    const address = place.chip.base + place.offset;
    this.stoppedAt = null;
    if (stoppedAt !== null && stoppedAt === this.arrival(address)) return false;

    let cause: StopCause | void = undefined;
    for (const { call } of this.users.get(address) ?? []) {
      const wanted = guarded<StopCause | void>(system, call, undefined);
      cause ??= wanted;
    }
    if (!cause) return false;
    this.stoppedAt = this.arrival(address);
    system.runner.stop(cause);
    return true;
  }

  /** The count of executed instructions tells this arrival from the same one after a restored snapshot. */
  private arrival(address: number): string {
    const { core } = this.system;
    return `${address} ${core.cycles} ${core.instructionsRun + core.instructions - core.instructionsBeforeSlice}`;
  }
}

const shared = new WeakMap<System, BreakMarks>();

export function breakMarksOf(system: System): BreakMarks {
  let marks = shared.get(system);
  if (!marks) shared.set(system, (marks = new BreakMarks(system)));
  return marks;
}

/** Calls back the first time that the instruction runs. Returns the function that takes the marks off. */
export function markOnce(system: System, address: Address, onHit: () => void): () => void {
  const { memory, cpu } = system;
  const offset = imageOffsetOf(address);
  const unmark = (): void => marks.splice(0).forEach((remove) => remove());
  const arrive = (): void => {
    const { pc, xpc } = cpu.registers;
    const isHere =
      farPhysical(address) === undefined
        ? pc === address.logical
        : keyOf({ logical: pc, xpc }) === keyOf(address);
    if (!isHere || isReplaying(system)) return;
    unmark();
    onHit();
  };
  // Firmware may copy itself to the same place in a RAM, and run there.
  const marks = memory.chips.map((chip) =>
    breakMarksOf(system).add(chip, offset % chip.bytes.length, arrive),
  );
  return unmark;
}
