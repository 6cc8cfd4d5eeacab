// Runs one case on the three engines, slice by slice, and compares them at every stop.
import { decode } from '../../../../translator/decoder';
import { CodeStore } from '../../../../translator/jit/code-store';
import { compile, type Compiler } from '../../../../translator/jit/compiler';
import { ENGINE_NAMES } from '../../../machine/run/engines';
import type { Limits, StopCause } from '../../../machine/run/runner';
import { Dice } from '../dice';
import { count, type Tally } from '../mode';
import { ACTIONS } from './actions';
import type { EnginesCase } from './case';
import { eventDifference, stateDifference } from './compare';
import { Contender } from './contender';
import { runDonor } from './donor';

/** A case that keeps the host or the compiler busy ends early: each counts towards its own limit. */
const MAX_EVENTS = 2500;
const MAX_RESTARTS = 20;
const MAX_COMPILED_INSTRUCTIONS = 2500;
const MAX_UNCOMPILED_INSTRUCTIONS = 100_000;
/** The reference takes this many instructions of a case one at a time, to see which rows are reached. */
const STEPPED_INSTRUCTIONS = 250;

class Race {
  private compiledInstructions = 0;
  private stepsLeft = STEPPED_INSTRUCTIONS;
  private readonly dice: Dice;

  constructor(
    private readonly subject: EnginesCase,
    private readonly tally: Tally,
  ) {
    this.dice = new Dice(subject.seed);
  }

  /** Notes each row that goes through the code generator. */
  readonly compiler: Compiler = (plans) => {
    for (const { bytes } of plans.flatMap(({ blocks }) => blocks)) {
      for (let at = 0; at < bytes.length; this.compiledInstructions++) {
        const { index, length } = decode((offset) => bytes[offset], at, true);
        count(this.tally, `compiled ${index}`);
        at += length;
      }
    }
    return compile(plans);
  };

  run(contenders: readonly Contender[]): string | null {
    const { dice, subject } = this;
    const [reference, ...others] = contenders;
    const differ = (compare: typeof eventDifference): string | null =>
      others.reduce<string | null>((found, other) => found ?? compare(reference, other), null);

    for (let [events, restarts, clocks] = [0, 0, 0]; clocks < subject.clocks;) {
      const before = reference.system.core.cycles;
      const limits = this.nextLimits(reference, clocks);
      const [stop] = contenders.map((contender) => this.runSlice(contender, limits));
      clocks += Math.max(1, reference.system.core.cycles - before);
      const difference = differ(eventDifference);
      const isLost = stop.reason === 'fault' || reference.isLost;
      if (difference) return isLost && subject.ownCodeOnly ? null : difference;

      events += reference.events.length;
      for (const contender of contenders) contender.events = [];
      if (events > MAX_EVENTS || this.isCostly(contenders.at(-1)!)) break;
      if (isLost) {
        if (++restarts > MAX_RESTARTS) break;
        for (const contender of contenders) contender.restart();
      }
      // Every action is drawn, so that dropping one while shrinking leaves the others where they were.
      for (const [name, { chance, plan }] of Object.entries(ACTIONS)) {
        if (!dice.chance(chance)) continue;
        const act = plan(dice, subject);
        if ((subject.actions as string[]).includes(name)) contenders.forEach(act);
      }
    }
    return differ(stateDifference);
  }

  private isCostly({ system: { core, runner } }: Contender): boolean {
    const uncompiled = core.instructionsRun - core.compiledInstructions + runner.idle.skippedInstructions;
    return this.compiledInstructions > MAX_COMPILED_INSTRUCTIONS || uncompiled > MAX_UNCOMPILED_INSTRUCTIONS;
  }

  /** Slices start short, since the compiler only gets its turn between them, and grow long for speed. */
  private nextLimits({ system }: Contender, clocksSoFar: number): Limits {
    const { dice } = this;
    const longest = Math.max(Math.min(this.subject.longestSlice, 2000 + clocksSoFar), clocksSoFar >> 4);
    const length = dice.chance(0.25) ? dice.scale(1, longest) : dice.int(1, longest);
    const [kind, { core, context }] = [dice.int(0, 5), system];
    return {
      cycles: core.cycles + length,
      instructions: kind === 0 ? core.instructions + Math.ceil(length / 8) : Infinity,
      tick: kind === 1 ? context.scheduler.now + length : Infinity,
    };
  }

  private runSlice(contender: Contender, limits: Limits): StopCause {
    const { system } = contender;
    const stop =
      (contender.engine === 'interpreter' ? this.step(contender, limits) : null) ?? system.run(limits);
    const { reason, message } = stop;
    contender.events.push({ event: 'a stop', reason, message, ...system.cpu.state });
    return stop;
  }

  /** Returns a stop that ends the slice, or null if the rest of it is still to be run. */
  private step({ system, events }: Contender, limits: Limits): StopCause | null {
    const { core, cpu } = system;
    while (this.stepsLeft > 0 && core.instructions < limits.instructions) {
      this.stepsLeft--;
      const [{ index }, before, eventCount] = [
        cpu.decodeAt(cpu.registers.pc),
        core.instructions,
        events.length,
      ];
      const stop = system.run({ ...limits, instructions: before + 1 });
      if (stop.reason !== 'limit' || core.instructions === before) return stop;
      const interrupted = events.slice(eventCount).some(({ source }) => source);
      if (!interrupted) count(this.tally, `reached ${index}`);
    }
    return null;
  }
}

export async function race(subject: EnginesCase, tally: Tally): Promise<string | null> {
  const contest = new Race(subject, tally);
  const store = new CodeStore();
  if (subject.donor) await runDonor(subject, { store });
  const contenders = await Promise.all(
    ENGINE_NAMES.map((engine) => Contender.create(subject, engine, { store, compiler: contest.compiler })),
  );
  const problem = contest.run(contenders);
  const { core, runner } = contenders.at(-1)!.system;
  count(tally, 'instructions', core.instructionsRun);
  count(tally, 'compiledInstructions', core.compiledInstructions);
  count(tally, 'skippedInstructions', runner.idle.skippedInstructions);
  return problem;
}
