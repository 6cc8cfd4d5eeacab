import type { InterruptLine } from '../../../chip/interrupts';
import type { System } from '../../../machine/system';

export interface InterruptProfile {
  readonly source: string;
  count: number;
  /** The longest from a request to the first instruction at its vector. */
  worstLatencyClocks: number;
  worstLatencySeconds: number;
  /** The count of clocks at the end of that wait. */
  worstAt: number;
}

export class LatencyMeter {
  readonly sources = new Map<InterruptLine, InterruptProfile>();
  /** In ticks. A request that was made while its source was off waits only from when it was turned on. */
  private readonly enabledAt = new Map<InterruptLine, number>();
  private readonly servedRequest = new Map<InterruptLine, number>();
  private enabled = 0;

  constructor(private readonly system: System) {
    this.noteEnabled();
  }

  /** Call it after each instruction. */
  noteEnabled(): void {
    const { interrupts, scheduler } = this.system.context;
    const { atPriority } = interrupts.state;
    const enabled = atPriority[1] | atPriority[2] | atPriority[3];
    if (enabled === this.enabled) return;
    for (const line of interrupts.lines)
      if (enabled & ~this.enabled & line.mask) this.enabledAt.set(line, scheduler.now);
    this.enabled = enabled;
  }

  entered(line: InterruptLine): void {
    const { core, context } = this.system;
    const { cpu, main } = context.scheduler;
    const { source } = line;
    const entry = this.sources.get(line) ?? {
      source,
      count: 0,
      worstLatencyClocks: 0,
      worstLatencySeconds: 0,
      worstAt: 0,
    };
    this.sources.set(line, entry);
    entry.count++;
    // A request that the handler left standing has not been waiting since its edge.
    if (this.servedRequest.get(line) === line.requestedAt) return;
    this.servedRequest.set(line, line.requestedAt);
    const since = Math.max(line.requestedAt, this.enabledAt.get(line) ?? 0);
    const seconds = (cpu.tickOf(core.cycles) - since) / main.hz;
    if (seconds <= entry.worstLatencySeconds) return;
    entry.worstLatencySeconds = seconds;
    entry.worstLatencyClocks = core.cycles - cpu.countAt(since);
    entry.worstAt = core.cycles;
  }
}
