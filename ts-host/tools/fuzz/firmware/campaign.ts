// The search of one thread. Cases run on a fast stand, in compiled code that counts edges. Those that bring
// something new run again on a careful one, which has the overflow checks and notes what is compared.
import { PROBE_COMPARES, PROBE_EDGES, PROBE_FRAMES } from '../../../../as-core/layout';
import { InputError } from '../../../common/errors';
import { toLatin1 } from '../../../common/latin1';
import type { TestFailure } from '../../harness/failure';
import type { Options } from '../../harness/options';
import type { Setup } from '../../harness/setup';
import type { Checksum } from './checksums';
import { SeenEdges } from './edges';
import { type Comparisons, stringsOf, takeComparisons } from './keywords';
import { type Case, Mutator } from './mutator';
import { placeOf } from './place';
import { type Outcome, Stand } from './stand';

/** One case in this many runs carefully though it brings nothing new, since an overflow may take no new edge. */
const CAREFUL_EVERY = 64;
/** Of the cases that would answer one entry's comparisons. */
const MOST_ANSWERS = 400;
const [SHRINKING_RUNS, TRIMMING_RUNS] = [300, 16];
/** In instructions, so that shrinking a hang ends too. */
const SHRINKING_COST = 60e6;
const COST_OF_RESTORE = 20_000;

export interface CampaignOptions {
  readonly seed: number;
  readonly checksum?: Checksum;
  /** It keeps no case and learns no keyword, for comparison. */
  readonly isBlind?: boolean;
  readonly shrinks?: boolean;
}

export interface Found {
  readonly place: string;
  readonly messages: Case;
  /** Whether it takes the overflow checks to see it. */
  readonly needsChecks: boolean;
}

export interface CampaignHost {
  keep(messages: Case): void;
  found(failure: Found): void;
  warn?(message: string): void;
}

interface Entry {
  readonly messages: Case;
  /** It was the first to take some edge. */
  readonly isPioneer: boolean;
  /** What its mutants have cost, in instructions. */
  spent: number;
}

/** What makes a failure of a case, beyond the scenario's own options. */
export const strictly = (options: Options, withChecks: boolean): Options => ({
  ...options,
  failOnReset: true,
  failOnViolation: true,
  ...(withChecks && { check: [...new Set([...(options.check ?? []), 'returns', 'bounds'] as const)] }),
});

export class Campaign {
  cases = 0;
  readonly seen = new SeenEdges();
  readonly entries: Entry[] = [];
  /** Those that some thread has found. */
  readonly places = new Set<string>();

  private readonly mutator: Mutator;
  private readonly seenFailing = new SeenEdges();
  /** A finding that nearly every case has must not end the search. */
  private readonly placesOfExamples = new Set<string>();
  private readonly compared = new Set<string>();
  /** The keywords that no case has matched yet. */
  private readonly unmatched = new Set<string>();
  /** Cases that are worth a try before random ones. The last is taken first. */
  private answers: Case[] = [];
  private keyworded: Case[] = [];

  private constructor(
    readonly fast: Stand,
    readonly careful: Stand,
    private readonly options: CampaignOptions,
    private readonly host: CampaignHost,
  ) {
    this.mutator = new Mutator(options.seed, this.examples, fast.site.longest);
    if (!options.isBlind) this.mutator.words.stored = stringsOf(fast.system);
  }

  static async open(setup: Setup, options: CampaignOptions, host: CampaignHost): Promise<Campaign> {
    const open = (withChecks: boolean, probes: number): Promise<Stand> =>
      Stand.open({ ...setup, options: strictly(setup.options, withChecks) }, probes, options.checksum);
    const fast = await open(false, PROBE_EDGES);
    try {
      const careful = await open(true, PROBE_COMPARES).catch((error: Error) => {
        host.warn?.(`the cases run without the checks returns and bounds. With them: ${error.message}`);
        return open(false, PROBE_COMPARES | PROBE_FRAMES);
      });
      return new Campaign(fast, careful, options, host);
    } catch (error) {
      fast.close();
      throw error;
    }
  }

  get examples(): string[] {
    return this.fast.site.examples.map(toLatin1);
  }

  /** If no example passes, the scenario is at fault, and every case would fail. */
  start(): void {
    const outcomes = this.examples.map((example) => this.fast.run([example]));
    const passed = outcomes.filter(({ failure }) => !failure);
    if (passed.length === 0)
      throw new InputError(`No example passes the scenario: ${outcomes[0].failure!.headline}`);
    for (const stand of [this.fast, this.careful])
      stand.limitBy(Math.max(...passed.map(({ seconds }) => seconds)));
    for (const example of this.examples) this.attempt([example], 'example');
  }

  /** Runs one more case of its own making. */
  step(): void {
    const { mutator, answers, keyworded } = this;
    if (keyworded.length > 0 && this.cases % 3 === 1) return this.attempt(keyworded.pop()!, 'keyword');
    const answer = answers.length > 0 && this.cases % 4 !== 0 ? answers.pop() : undefined;
    if (answer) return this.attempt(answer, 'answer');
    const [parent, before] = [this.choose(), this.cost];
    this.attempt(mutator.mutate(parent.messages, mutator.pick(this.entries).messages));
    parent.spent += this.cost - before + COST_OF_RESTORE;
  }

  attempt(messages: Case, origin?: 'example' | 'keyword' | 'answer' | 'corpus'): void {
    const { failure, edges, cost } = this.fast.run(messages);
    this.cases++;
    if (failure) return void (this.seenFailing.add(edges) && this.examine(messages, failure));
    const { unmatched, options } = this;
    const newEdges = this.seen.newAmong(edges);
    // The counts of several messages add up, and so are new in endless ways.
    const news = newEdges.length > 0 || messages.length === 1 ? this.seen.add(edges) : undefined;
    if (newEdges.length > 0 && !origin && !options.isBlind) messages = this.trim(messages, newEdges);
    // One strcmp serves all keywords, so the right one may take no new edge.
    const hasKeyword =
      origin && [...unmatched].some((word) => messages.some((message) => message.includes(word)));
    const isNew = origin === 'example' || (news !== undefined && !options.isBlind);
    if (!isNew && !hasKeyword && this.cases % CAREFUL_EVERY !== 0) return;
    const finding = this.careful.run(messages).failure;
    const comparisons = takeComparisons(this.careful.system);
    const place = finding && this.report(messages, this.careful, finding);
    if (place && origin === 'example') this.placesOfExamples.add(place);
    if (place && !this.placesOfExamples.has(place)) return;
    const isFirstMatch = comparisons.matched.filter((word) => unmatched.delete(word)).length > 0;
    if (!isNew && !isFirstMatch) return;
    const entry = {
      messages,
      isPioneer: news === 'edge' || isFirstMatch || origin === 'keyword',
      spent: cost,
    };
    if (!options.isBlind) this.learn(entry, comparisons);
    this.entries.push(entry);
    this.host.keep(messages);
  }

  close(): void {
    for (const stand of [this.fast, this.careful]) stand.close();
  }

  private get cost(): number {
    return this.fast.system.core.instructionsRun + this.careful.system.core.instructionsRun;
  }

  /** The best of a few: one that has cost little so far, and was the first somewhere. */
  private choose(): Entry {
    const price = ({ spent, isPioneer }: Entry): number => spent * (isPioneer ? 1 : 4);
    const few = Array.from({ length: 4 }, () => this.mutator.pick(this.entries));
    return few.reduce((best, each) => (price(each) < price(best) ? each : best));
  }

  private learn({ messages, isPioneer }: Entry, { unequal, words, matched }: Comparisons): void {
    const { mutator, compared } = this;
    const isNew = (key: string): boolean => !compared.has(key) && !!compared.add(key);
    // A string of the case's own is no keyword.
    const theirs = words.filter((word) => !messages.some((message) => message.includes(word)));
    const newWords = theirs.filter((word) => isNew(`"${word}`));
    const newPairs = unequal.filter(({ width, left, right }) => isNew(`${width} ${left} ${right}`));
    mutator.words.compared.push(...newWords);
    for (const word of newWords) if (!matched.includes(word)) this.unmatched.add(word);
    const sample = (cases: Case[]): Case[] => {
      while (cases.length > MOST_ANSWERS) cases.copyWithin(mutator.below(cases.length), -1).pop();
      return cases;
    };
    const completed = isPioneer ? sample(mutator.completing(messages, unequal)) : [];
    this.keyworded = [...completed, ...this.keyworded].slice(-10 * MOST_ANSWERS);
    // A command may do something else after an earlier one.
    const pairs = this.entries
      .filter((other) => isPioneer && other.isPioneer && other.messages.length === 1)
      .flatMap((other) => [
        [...other.messages, ...messages],
        [...messages, ...other.messages],
      ]);
    const [fresh, stale] = [
      mutator.answering(messages, newPairs, newWords),
      isPioneer ? mutator.answering(messages, unequal, theirs) : [],
    ];
    this.answers = [
      ...sample(stale),
      ...this.answers,
      ...sample(pairs),
      ...(isPioneer ? mutator.stretching(messages) : []),
      ...sample(fresh),
    ].slice(-50 * MOST_ANSWERS);
  }

  /** A plain case is a better parent. */
  private trim(messages: Case, wanted: readonly number[]): Case {
    return this.simplify(messages, this.fast, TRIMMING_RUNS, ({ failure, edges }) => {
      const taken = new Set(edges.map((each) => each >> 8));
      return !failure && wanted.every((edge) => taken.has(edge));
    });
  }

  /** The careful stand may see the cause of what the fast one saw. */
  private examine(messages: Case, seen: TestFailure): void {
    const { failure } = this.careful.run(messages);
    takeComparisons(this.careful.system);
    if (failure) this.report(messages, this.careful, failure);
    else this.report(messages, this.fast, seen);
  }

  /** Returns its place. */
  private report(messages: Case, stand: Stand, failure: TestFailure): string {
    const place = placeOf(stand, failure);
    if (this.places.has(place)) return place;
    this.places.add(place);
    const runs = this.options.shrinks === false ? 0 : SHRINKING_RUNS;
    const shrunk = this.simplify(
      messages,
      stand,
      runs,
      (outcome) => !!outcome.failure && placeOf(stand, outcome.failure) === place,
    );
    takeComparisons(this.careful.system);
    this.host.found({ place, messages: shrunk, needsChecks: failure.kind === 'check' });
    return place;
  }

  private simplify(messages: Case, stand: Stand, runs: number, isAlike: (outcome: Outcome) => boolean): Case {
    let cost = 0;
    for (let hasShrunk = true; hasShrunk;) {
      hasShrunk = false;
      for (const simpler of this.mutator.simplerThan(messages)) {
        if (runs-- === 0 || cost >= SHRINKING_COST) return messages;
        const outcome = stand.run(simpler);
        cost += outcome.cost;
        if (!isAlike(outcome)) continue;
        [messages, hasShrunk] = [simpler, true];
        break;
      }
    }
    return messages;
  }
}
