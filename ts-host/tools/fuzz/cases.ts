// What every mode does with its cases: make one, check it, and shrink it if it fails.
import { Arbitrary, asyncProperty, check, Stream, Value } from 'fast-check';
import { Dice } from './dice';
import type { Mode, Tally } from './mode';

export const caseOf = <Case>(mode: Mode<Case>, seed: number, index: number): Case =>
  mode.generate(new Dice(seed, index), index);

export async function problemOf<Case>(
  mode: Mode<Case>,
  subject: Case,
  tally: Tally = {},
): Promise<string | null> {
  try {
    return await mode.check(subject, tally);
  } catch (error) {
    return `It threw ${error instanceof Error ? error.stack?.split('\n', 2).join('') : String(error)}`;
  }
}

/** A failed case and its simpler forms. A value's context is the step that made it. */
class FailedCase<Case> extends Arbitrary<Case> {
  constructor(
    private readonly mode: Mode<Case>,
    private readonly subject: Case,
  ) {
    super();
  }

  generate(): Value<Case> {
    return new Value(this.subject, 0);
  }

  canShrinkWithoutContext(value: unknown): value is Case {
    return value === this.subject;
  }

  /** The steps before the last one that worked have just failed, so they are tried last. */
  shrink(subject: Case, lastStep: unknown): Stream<Value<Case>> {
    const steps = [...this.mode.simpler(subject)].map((simpler, step) => new Value(simpler, step));
    return Stream.of(...steps.slice(Number(lastStep)), ...steps.slice(0, Number(lastStep)));
  }
}

/** The simplest case found within that time that still fails. */
export async function shrink<Case>(mode: Mode<Case>, subject: Case, seconds: number): Promise<Case> {
  const deadline = performance.now() + 1000 * seconds;
  const passes = async (candidate: Case): Promise<boolean> =>
    performance.now() > deadline || (await problemOf(mode, candidate)) === null;
  const { counterexample } = await check(asyncProperty(new FailedCase(mode, subject), passes), {
    numRuns: 1,
  });
  return counterexample?.[0] ?? subject;
}
