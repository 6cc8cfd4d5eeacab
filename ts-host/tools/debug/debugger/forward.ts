import { instructionOf, nextAddress } from '../../../../translator/decoder';
import { InputError } from '../../../common/errors';
import type { StopCause } from '../../../machine/run/runner';
import { type Address, addressOf, ExitFinder } from '../symbols';
import { Unwinder } from './backtrace';
import type { History } from './history';
import type { Points } from './points';
import { above, type Target } from './target';
import type { Outcome } from './types';

/** A move yields whenever its allowance is used up, and goes on when it has been given a new one. */
export type Move<T = Outcome> = Generator<void, T>;

/** The clock and the tick up to which a move may go. */
export interface Allowance {
  cycle: number;
  tick: number;
}

export const STEPPED: Outcome = { reason: 'step' };

/** They have no lines, but lead to a function that may have. */
const TRAMPOLINE = /sdcc_b?call/;

/** The ways to run forwards. The private moves give null if they got where they were going. */
export class Forward {
  readonly allowance: Allowance = { cycle: 0, tick: 0 };

  constructor(
    private readonly target: Target,
    private readonly history: History,
    private readonly points: Points,
  ) {}

  *continue(): Move {
    for (;;) {
      const outcome = yield* this.leg(Infinity);
      if (outcome) return outcome;
    }
  }

  /** Entering an interrupt is a step of its own. */
  *stepInstruction(): Move {
    return (yield* this.single()) ?? STEPPED;
  }

  *nextInstruction(): Move {
    return (yield* this.advance(() => false)) ?? STEPPED;
  }

  /** To the start of another line. Interrupts, and functions with no lines, are run through. */
  *stepLine(intoCalls: boolean): Move {
    const { target } = this;
    const { symbols } = target;
    if (symbols.lines.length === 0) return yield* intoCalls ? this.stepInstruction() : this.nextInstruction();
    const { cpu } = target.system;
    const owner = symbols.functionAt(target.pc);
    let line = symbols.lineAt(target.pc);
    let returned = false;
    const enters = (): boolean => {
      const worthIt = symbols.lineAt(target.pc) || TRAMPOLINE.test(symbols.nameAt(target.pc) ?? '');
      // From code with no lines, such as the start-up code, any line is the next.
      if (!worthIt || (!intoCalls && line)) return false;
      line = undefined;
      return true;
    };
    for (;;) {
      const [decoded, { sp }] = [cpu.decodeAt(cpu.registers.pc), cpu.registers];
      const outcome = yield* this.advance(enters);
      if (outcome) return outcome;
      const now = symbols.lineAt(target.pc);
      const flow = decoded.index < 0 ? undefined : instructionOf(decoded).flow;
      const isElsewhere = symbols.functionAt(target.pc) !== owner;
      returned ||= flow === 'return' && above(cpu.registers.sp, sp) > 0;
      // Where only a function's first line is known, no line begins after a call. And `main` never returns.
      const endsCall = isElsewhere
        ? now && !target.atLineStart()
        : returned || (flow === 'call' && owner?.name === 'main');
      if (endsCall && symbols.lacksStatements(target.pc)) return STEPPED;
      // A caller may loop on the one line that it returns to.
      if (target.atLineStart() && (returned || now!.line !== line?.line || now!.file !== line.file))
        return STEPPED;
      line = now ?? line;
    }
  }

  *finish(): Move {
    const unwinder = new Unwinder(this.target);
    const caller = unwinder.callerOf(unwinder.frames(1)[0]);
    if (!caller) throw new InputError('There is no caller to return to');
    return (yield* this.runTo(addressOf(caller.pc, caller.xpc), caller.sp)) ?? STEPPED;
  }

  private *leg(untilCycle: number): Move<Outcome | null> {
    const { target, allowance } = this;
    while (target.cycles >= allowance.cycle || target.system.context.scheduler.now >= allowance.tick) yield;
    const { escort } = this.history;
    escort?.beforeRun();
    const due = escort?.takeStop(false);
    if (due) return due;
    const from = target.cycles;
    const { reason, exitCode, message } = this.history.runLeg(
      Math.min(untilCycle, allowance.cycle, escort?.nextStop ?? Infinity),
      allowance.tick,
    );
    const hit = this.points.takeHit();
    // A point goes first, and the verdict waits for the next move.
    const verdict = !hit && escort?.takeStop(target.cycles > from);
    if (verdict) return verdict;
    if (reason === 'limit' || (reason === 'watchpoint' && !hit)) return null;
    if (hit && reason === hit.reason) return hit;
    return { reason, ...(exitCode !== undefined && { exitCode }), ...(message !== undefined && { message }) };
  }

  /** One instruction, a whole block move, or the entry to an interrupt. */
  private *single(): Move<Outcome | null> {
    const { target } = this;
    do {
      const outcome = yield* this.leg(target.system.runner.cpuHeld ? Infinity : target.cycles + 1);
      if (outcome) return outcome;
    } while (target.inBlockMove || target.system.runner.cpuHeld);
    return null;
  }

  /** One instruction, after any interrupts. `enters` is asked at the start of a function that it calls. */
  private *advance(enters: () => boolean): Move<Outcome | null> {
    const { target, points } = this;
    const { cpu, core } = target.system;
    const { registers } = cpu;
    for (;;) {
      const [from, { sp, xpc }, { instructions }] = [target.pc, registers, core];
      const decoded = cpu.decodeAt(from.logical);
      const passing = points.passAt === target.cycles || target.inBlockMove;
      let outcome = yield* this.single();
      if (outcome) return outcome;

      if (core.instructions === instructions) {
        // A reset, rather than an interrupt, has nothing to return to.
        if (above(sp, registers.sp) !== 2) return null;
        outcome = yield* this.runTo(from, sp, passing);
        if (outcome) return outcome;
        points.passAt = target.cycles;
      } else if (decoded.index < 0 || instructionOf(decoded).flow !== 'call' || enters()) {
        return null;
      } else {
        // A helper that builds its caller's frame returns with SP lower than before the call.
        const exit = new ExitFinder(target.system).exitOfCallee({
          logical: registers.pc,
          xpc: registers.xpc,
        });
        const lowest = sp + Math.min(0, exit ? above(registers.sp + exit.spAfter, sp) : 0);
        return yield* this.runTo(addressOf(nextAddress(decoded), xpc), lowest);
      }
    }
  }

  /** Runs until this task is at the address with SP no lower. `passing` ignores a breakpoint there. */
  private *runTo(address: Address, lowestSp: number, passing = false): Move<Outcome | null> {
    const { cpu, memory } = this.target.system;
    const stackOf = (): number => memory.physicalAddress((lowestSp - 1) & 0xffff, 'data');
    const stack = stackOf();
    let arrived = false;
    const unmark = this.points.markCode(address, (): StopCause | void => {
      arrived = above(cpu.registers.sp, lowestSp) >= 0 && stackOf() === stack;
      if (arrived) return { reason: 'breakpoint' };
    });
    try {
      const outcome = yield* this.continue();
      return arrived && outcome.reason === 'breakpoint' && (passing || outcome.id === undefined)
        ? null
        : outcome;
    } finally {
      unmark();
    }
  }
}
