import { Timer, type Wire } from '../wire';
import { likelyAddresses, possibleAddresses } from './guesses';

/** Between looks at the few likely addresses. They end after Dynamic C would have announced itself, at 2.8 s. */
const FIRST_PAUSES = [0.25, 0.5, 1, 2];
const EXPECTED_PAUSE = 0.25;
/** Between two guesses: in the first sweep, and at most. Later sweeps are slower, for firmware that is. */
const [FIRST_GAP, LONGEST_GAP] = [0.001, 0.016];
/** A sweep is long, and the board may come up in the middle of it. */
const GUESSES_BETWEEN_LOOKS = 2000;

/** Asks by ARP for one address after another, until it is stopped. */
export class Search {
  private expected = 0;
  private steps: Iterator<number> | null = null;
  private readonly timer: Timer;

  /** `ask` hears whether the address is more than a guess. */
  constructor(
    private readonly wire: Wire,
    private readonly ask: (address: number, isExpected: boolean) => void,
  ) {
    this.timer = new Timer(wire.schedule, () => this.timer.start(this.steps!.next().value as number));
  }

  /** With an address other than 0, it asks for that one alone. */
  start(expected: number): void {
    if (this.steps && expected === this.expected) return;
    this.expected = expected;
    this.steps = expected ? this.insist() : this.guess();
    this.timer.start(expected ? EXPECTED_PAUSE : 0);
  }

  stop(): void {
    this.steps = null;
    this.timer.stop();
  }

  // Each generator yields the seconds until its next step.

  private *insist(): Generator<number> {
    for (;;) {
      this.ask(this.expected, true);
      yield EXPECTED_PAUSE;
    }
  }

  private *guess(): Generator<number> {
    const memories = this.wire.memories?.() ?? [];
    for (const pause of FIRST_PAUSES) {
      yield pause;
      yield* this.look(memories);
    }
    for (let gap = FIRST_GAP; ; gap = Math.min(LONGEST_GAP, 4 * gap)) {
      let count = 0;
      for (const address of possibleAddresses(memories)) {
        this.ask(address, false);
        yield gap;
        if (++count % GUESSES_BETWEEN_LOOKS === 0) yield* this.look(memories);
      }
    }
  }

  private *look(memories: readonly Uint8Array[]): Generator<number> {
    for (const address of likelyAddresses(memories)) {
      this.ask(address, false);
      yield FIRST_GAP;
    }
  }
}
