import { NEVER } from '../../clock';
import { Signal } from '../../pin';
import type { Alarm } from '../../scheduler';
import type { BaudClock } from './baud-clock';

/** A waveform as arithmetic over a baud clock. Its edges cost alarms only while a pin that carries it is watched. */
export class LineDriver {
  /** From `start` to `end` the line repeats `length` bits, lowest first, each `cell` pulses long. */
  state = { start: 0, end: 0, bits: 0, length: 1, cell: 1, flash: 0, before: true, rest: true };

  readonly signal = new Signal(
    () => this.level,
    () => this.scheduleEdge(),
  );
  private readonly edge: Alarm;

  constructor(private readonly clock: BaudClock) {
    // Unnamed, so that a snapshot is the same whoever is watching.
    this.edge = clock.alarm(null, () => this.update());
  }

  get level(): boolean {
    return this.levelAt(this.clock.count);
  }

  /**
   * Sends the bits once and then stays at `rest`. With `flash` (IrDA) the line stays at `rest` throughout,
   * but for the first `flash` pulses of each zero.
   */
  send(start: number, bits: number, length: number, cell: number, rest: boolean, flash = 0): void {
    const { state } = this;
    state.before = state.rest;
    state.start = start;
    state.end = start + length * cell;
    state.bits = bits;
    state.length = length;
    state.cell = cell;
    state.rest = rest;
    state.flash = flash;
    this.update();
  }

  /** Repeats what was sent last until that count. */
  repeatUntil(end: number): void {
    this.state.end = end;
    this.update();
  }

  /** An endless clock whose cells are low and then high. */
  oscillate(start: number, period: number): void {
    this.send(start, 0b10, 2, period / 2, true);
    this.repeatUntil(NEVER);
  }

  hold(level: boolean): void {
    this.send(0, 0, 0, 1, level);
  }

  /** A restored snapshot is no edge, so only the alarm is set. */
  restored(): void {
    this.scheduleEdge();
  }

  private update(): void {
    if (!this.signal.watched) return;
    this.scheduleEdge();
    this.signal.changed();
  }

  private scheduleEdge(): void {
    this.edge.at(this.signal.watched ? this.nextEdge(this.clock.count) : Infinity);
  }

  private levelAt(count: number): boolean {
    const { start, end, bits, length, cell, flash, before, rest } = this.state;
    if (count >= end) return rest;
    if (count < start) return before;
    const offset = count - start;
    const bit = ((bits >> (Math.floor(offset / cell) % length)) & 1) === 1;
    if (flash === 0) return bit;
    return bit || offset % cell >= flash ? rest : !rest;
  }

  private nextEdge(now: number): number {
    const { start, end, length, cell, flash } = this.state;
    const level = this.levelAt(now);
    const limit = Math.min(end, Math.max(now, start) + length * cell);
    for (let count = now; count < limit;) {
      const phase = (count - start) % cell;
      count = count < start ? start : count - phase + (phase < flash ? flash : cell);
      if (this.levelAt(count) !== level) return count;
    }
    return end > now && end !== NEVER ? end : Infinity;
  }
}
