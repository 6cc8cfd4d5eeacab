import type { EdgeLog } from './edge-log';

/** Goes through several logs together. What changed at one time is one step, so a pulse of no width is none. */
export class Walk {
  time = -Infinity;
  /** Each log's state since this step, and until it. */
  readonly states: number[];
  readonly earlier: number[];
  private readonly upcoming: number[];

  /** The first step is the first at or after `from`. */
  constructor(
    private readonly logs: readonly EdgeLog[],
    from: number,
    private readonly until: number,
  ) {
    this.upcoming = logs.map((log) => log.firstFrom(from));
    this.states = logs.map((log, at) => log.state(this.upcoming[at] - 1));
    this.earlier = [...this.states];
  }

  step(): boolean {
    const { logs, upcoming, states, earlier } = this;
    let time = Infinity;
    for (let at = 0; at < logs.length; at++) time = Math.min(time, logs[at].time(upcoming[at]));
    if (time === Infinity || time > this.until) return false;
    this.time = time;
    for (let at = 0; at < logs.length; at++) {
      earlier[at] = states[at];
      while (logs[at].time(upcoming[at]) === time) states[at] = logs[at].state(upcoming[at]++);
    }
    return true;
  }
}
