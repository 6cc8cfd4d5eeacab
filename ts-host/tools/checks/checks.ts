import * as L from '../../../as-core/layout';
import type { InterruptLine } from '../../chip/interrupts';
import { guarded } from '../../chip/listeners';
import { isReplaying } from '../../chip/outside';
import type { ResetCause } from '../../chip/unit';
import { refuse, requireFunction, requireOneOf, requireOptions } from '../../common/arguments';
import { type Machine, systemOf } from '../../machine/machine';
import { observeSteps, type StepObserver } from '../../machine/run/stepper';
import type { System } from '../../machine/system';
import { Target } from '../debug/debugger/target';
import { SymbolTable } from '../debug/symbols';
import { describeData } from './data-names';
import { ErrataCheck } from './errata';
import type { Finding, Reporter, StackUse } from './finding';
import { Forecast } from './forecast';
import { CHECK_NAMES, type CheckName } from './names';
import { startOverflowChecks } from './overflows';
import { reporterFor } from './reporter';
import { StackCheck } from './stack';
import { UnwrittenCheck } from './unwritten';

export interface CheckOptions {
  /** Default: all. */
  readonly checks?: readonly CheckName[];
  readonly symbols?: SymbolTable;
  /** Called as each is found. It may stop the machine. */
  readonly onFinding?: (finding: Finding) => void;
}

export interface Checks {
  readonly findings: readonly Finding[];
  /** The deepest first. Empty without the `stack` check. */
  stacks(): StackUse[];
  /** Reports what only the end of a run shows, and gives the machine back to its own engine. */
  stop(): void;
}

export interface OpenChecks extends Checks {
  /** Reports what only the end of a run shows, and the checks go on. */
  conclude(): void;
  /** Returns the function to call after each restore of this state. It forgets the findings. */
  remember(): () => void;
}

/** RST 28, and a jump to itself. */
const SDCC_EXIT = [0xef, 0x18, 0xfe];

type Reporters = Partial<Record<CheckName, Reporter>>;

/** Shows each instruction to the checks that need that. */
class Checker implements StepObserver {
  readonly unwritten: UnwrittenCheck | undefined;
  readonly stack: StackCheck | undefined;
  readonly errata: ErrataCheck | undefined;

  private readonly forecast: Forecast;
  private isForecast = false;
  /** As the latest step began. One that stops at a breakpoint counts no instruction, and moves no byte. */
  private progress = 0;
  private readonly i32: Int32Array;

  constructor(
    private readonly target: Target,
    { unwritten, stack, errata }: Reporters,
  ) {
    const { system, symbols } = target;
    this.i32 = system.core.memory.i32;
    const forecast = (this.forecast = new Forecast(system));
    this.unwritten =
      unwritten &&
      new UnwrittenCheck(system, forecast, unwritten, (address, isPhysical) =>
        describeData(target, address, isPhysical),
      );
    this.stack =
      (unwritten ?? stack) &&
      new StackCheck(system, forecast, symbols, stack, (location) => this.unwritten?.allocated(location));
    this.errata = errata && new ErrataCheck(system, forecast, errata);
    this.begin();
  }

  beforeStep(): void {
    const { forecast, unwritten } = this;
    this.isForecast = false;
    if (!forecast.decode()) return;
    if (forecast.formula.isQuiet && (unwritten?.passes(forecast.formula, forecast.codeLocation) ?? true))
      return;
    this.isForecast = true;
    this.progress = this.progressNow;
    forecast.foresee();
    unwritten?.beforeStep();
    this.stack?.beforeStep();
    this.errata?.beforeStep();
  }

  afterStep(): void {
    if (this.isForecast && this.progressNow !== this.progress) this.unwritten?.afterStep();
  }

  interrupted(line: InterruptLine): void {
    const { memory } = this.target.system.core;
    const sp = memory.get(L.SP);
    this.stack?.interrupted();
    for (const byte of [0, 1]) this.unwritten?.written(this.forecast.locate((sp + byte) & 0xffff));
    if (line.vector(0, 0) !== line.vector(2, 0)) this.errata?.settleIir();
  }

  reset(cause: ResetCause): void {
    if (cause === 'power') {
      this.stack?.begin();
      this.unwritten?.lostPower();
    }
    this.unwritten?.forgetRegisters();
    this.stack?.reset();
    this.errata?.reset();
  }

  remember(): () => void {
    return this.unwritten?.remember() ?? (() => {});
  }

  end(): void {
    const { memory, cpu } = this.target.system;
    const isAtExit = SDCC_EXIT.every(
      (byte, at) => memory.peek((cpu.registers.pc - 1 + at) & 0xffff, 'code') === byte,
    );
    if (isAtExit) this.unwritten?.exited();
    this.errata?.settleIir();
  }

  private get progressNow(): number {
    return (this.i32[L.INTERPRETED_COUNT >> 2] << 16) | this.i32[L.BC >> 2];
  }

  /** Also when a snapshot or a debugger has taken the machine elsewhere. */
  begin(): void {
    this.unwritten?.begin(this.target.system.core.instructions === 0);
    this.stack?.begin();
    this.errata?.reset();
  }
}

/**
 * Looks for what works here and may fail on a board. Start it before the first instruction: in a machine that
 * has run, all RAM counts as written. The machine is slower until `stop`, with the same results.
 */
export function startChecks(machine: Machine, options: CheckOptions = {}): Checks {
  const { findings, stacks, stop } = openChecks(machine, options);
  return { findings, stacks, stop };
}

export function openChecks(machine: Machine, options: CheckOptions): OpenChecks {
  const system = systemOf(machine);
  requireOptions(options, 'options', ['checks', 'symbols', 'onFinding']);
  const { checks = CHECK_NAMES, symbols = new SymbolTable(), onFinding = (): void => {} } = options;
  if (!Array.isArray(checks)) refuse('checks', `an array of ${CHECK_NAMES.join(', ')}`, checks);
  for (const check of checks) requireOneOf(check, 'check', CHECK_NAMES);
  if (!(symbols instanceof SymbolTable)) refuse('symbols', 'a SymbolTable', symbols);
  requireFunction(onFinding, 'onFinding');

  const target = new Target(machine, symbols);
  const findings: Finding[] = [];
  const report = (finding: Finding): void => {
    findings.push(finding);
    guarded(system, () => onFinding(finding), undefined);
  };
  const reporters: Reporters = Object.fromEntries(
    checks.map((name: CheckName) => [name, reporterFor(target, name, report)]),
  );
  const overflows = (reporters.returns ?? reporters.bounds) && startOverflowChecks(target, reporters);
  const checker =
    (reporters.unwritten ?? reporters.stack ?? reporters.errata) && new Checker(target, reporters);
  const ends = [...(checker ? observe(system, checker) : []), () => overflows?.stop()];
  return {
    findings,
    stacks: () => (reporters.stack ? checker!.stack!.report : []),
    conclude: () => checker?.end(),
    remember() {
      const recalls = [overflows?.remember(), checker?.remember()];
      return () => {
        for (const recall of recalls) recall?.();
        findings.length = 0;
        for (const reporter of Object.values(reporters)) reporter.forget();
      };
    },
    stop: () => ends.splice(0).forEach((end) => end()),
  };
}

/** Returns the functions that end it. */
function observe(system: System, checker: Checker): (() => void)[] {
  const { unwritten, errata } = checker;
  const begin = (): void => checker.begin();
  system.restores.add(begin);
  return [
    () => system.restores.delete(begin),
    observeSteps(system, checker),
    system.resets.add(({ cause }) => checker.reset(cause)),
    system.memory.loads.add(({ location, length }) => unwritten?.written(location, length)),
    errata
      ? system.io.watch({ accessed: (access) => void (isReplaying(system) || errata.accessed(access)) })
      : (): void => {},
    (): void => checker.end(),
  ];
}
