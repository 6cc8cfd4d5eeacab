import type { Core } from '../../chip/cpu/core';
import type { InterruptLine } from '../../chip/interrupts';
import { type Border, isReplaying } from '../../chip/outside';
import type { ChipContext } from '../../chip/unit';
import type { Engine, Runner } from './runner';

export interface Steppable extends Border {
  readonly context: ChipContext;
  readonly core: Core;
  readonly engines: Engine;
  readonly runner: Runner;
}

/** None of these may throw: they are called from the run loop. */
export interface StepObserver {
  /** In front of an instruction. A block move may take several steps, and a step that stops takes no clock. */
  beforeStep(): void;
  afterStep(): void;
  /** The CPU has entered an interrupt, and stands at its vector. */
  interrupted(line: InterruptLine, clocks: number): void;
}

/** Interprets every instruction, idle loops too, and tells its observers of each. */
class ObservedInterpreter implements Engine {
  observers: readonly StepObserver[] = [];

  constructor(private readonly system: Steppable) {}

  runSlice(): void {
    const { core, engines } = this.system;
    if (isReplaying(this.system)) return engines.runSlice();
    const { step } = core.exports;
    while (core.clocksLeft > 0) {
      const { observers } = this;
      for (let at = 0; at < observers.length; at++) observers[at].beforeStep();
      step();
      for (let at = 0; at < observers.length; at++) observers[at].afterStep();
    }
  }
}

/** Returns the function that ends it. With the last observer gone, the machine's own engine runs again. */
export function observeSteps(system: Steppable, observer: StepObserver): () => void {
  const { runner, core } = system;
  const stepper =
    runner.stepper instanceof ObservedInterpreter ? runner.stepper : new ObservedInterpreter(system);
  const setObservers = (observers: readonly StepObserver[]): void => {
    stepper.observers = observers;
    runner.stepper = observers.length > 0 ? stepper : null;
    core.shortenSlice(0);
  };
  setObservers([...stepper.observers, observer]);
  const stopWatching = system.context.interrupts.watch({
    entered: (line, clocks) => void (isReplaying(system) || observer.interrupted(line, clocks)),
  });
  return () => {
    stopWatching();
    if (stepper.observers.includes(observer))
      setObservers(stepper.observers.filter((other) => other !== observer));
  };
}
