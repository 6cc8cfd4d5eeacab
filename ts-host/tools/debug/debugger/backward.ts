import { addressWithin, Unwinder } from './backtrace';
import { type Allowance, type Move, STEPPED } from './forward';
import type { History } from './history';
import type { Points } from './points';
import { above, type Target } from './target';
import type { Outcome, Watchpoint } from './types';

interface Found {
  readonly cycle: number;
  readonly outcome: Outcome;
}

/** Replays from now up to `end`, and gives the last place that it was looking for. */
type Scan = (end: number) => Found | null;

/** In clocks. A search looks at a short stretch first, and then at ever longer ones. */
const FIRST_WINDOW = 128;
const LONGEST_STEPPED_WINDOW = 2 ** 18;
const FRAMES_SEARCHED = 4;

/** The ways to run backwards: each replays the past from a checkpoint, and then again to the place that it found. */
export class Backward {
  constructor(
    private readonly target: Target,
    private readonly history: History,
    private readonly points: Points,
    /** Counted backwards. */
    private readonly allowance: Allowance,
  ) {}

  stepInstruction(): Move {
    return this.stepBackTo(() => !this.target.inBlockMove);
  }

  /** To the latest start of a line. Without `intoCalls`, only of a line in this function or a caller. */
  *stepLine(intoCalls: boolean): Move {
    const { target, points } = this;
    const { symbols } = target;
    if (symbols.lines.length === 0) return yield* this.stepInstruction();
    const frames = new Unwinder(target).frames(FRAMES_SEARCHED);
    const owners = new Set(frames.map((frame) => symbols.functionAt(addressWithin(frame))));
    const starts = symbols.lines.filter(({ address }) => owners.has(symbols.functionAt(address)));
    if (intoCalls || starts.length === 0) return yield* this.stepBackTo(() => target.atLineStart());

    const isDeeper = (): boolean => {
      if (frames.length < 2) return false;
      const [, caller] = new Unwinder(target).frames(2);
      return caller !== undefined && above(caller.sp, frames[1].sp) < 0;
    };
    let latest: Found | null = null;
    const note = (): void => {
      if (points.armed && !isDeeper()) latest = { cycle: target.cycles, outcome: STEPPED };
    };
    const unmarks = starts.map(({ address }) => points.markCode(address, note));
    try {
      return yield* this.search(Infinity, (end) => {
        latest = null;
        const hit = this.lastHit(end);
        const line = latest as Found | null;
        return line && (!hit || line.cycle >= hit.cycle) ? line : hit;
      });
    } finally {
      for (const unmark of unmarks) unmark();
    }
  }

  continue(): Move {
    return this.search(Infinity, (end) => this.lastHit(end), Infinity);
  }

  /** Passes all other points. */
  *toAccess(wanted: Omit<Watchpoint, 'id'>): Move {
    const { points } = this;
    const { id } = points.addWatchpoint(wanted);
    points.only = id;
    try {
      const { reason, access } = yield* this.continue();
      return access ? { reason, access } : { reason };
    } finally {
      points.only = null;
      points.remove(id);
    }
  }

  private stepBackTo(accept: () => boolean): Move {
    return this.search(LONGEST_STEPPED_WINDOW, (end) => {
      let found: Found | null = null;
      while (this.target.cycles < end) {
        if (accept()) found = { cycle: this.target.cycles, outcome: STEPPED };
        if (this.history.runLeg(this.target.cycles + 1).reason === 'fault') break;
      }
      return found;
    });
  }

  private lastHit(end: number): Found | null {
    const { target, history, points } = this;
    let found: Found | null = null;
    points.armed = true;
    points.resample();
    while (target.cycles < end && history.runLeg(end).reason !== 'fault') {
      const outcome = points.takeHit();
      if (outcome) found = { cycle: target.cycles, outcome };
    }
    points.armed = false;
    return found;
  }

  /** Whenever it yields, the machine stands at the start of what has been searched. */
  private *search(longest: number, scan: Scan, first = FIRST_WINDOW): Move {
    const { target, history, points, allowance } = this;
    points.passAt = -1;
    for (let window = first; ; window = Math.min(8 * window, longest)) {
      const [end, start] = [target.cycles, history.stretchStart()];
      if (start === null) return { reason: 'start-of-history' };
      let found: Found | null;
      points.armed = false;
      try {
        history.seek(Math.max(start, end - window));
        const from = target.cycles;
        found = scan(end);
        history.seek(found?.cycle ?? from);
      } finally {
        points.armed = true;
        points.resample();
      }
      // A watchpoint trips after its instruction, and going backwards stops in front of it.
      if (found?.outcome.reason === 'watchpoint') yield* this.stepBackTo(() => true);
      if (found) return found.outcome;
      if (target.cycles <= allowance.cycle || target.system.context.scheduler.now <= allowance.tick) yield;
    }
  }
}
