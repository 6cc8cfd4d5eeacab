import {
  requireFunction,
  requireInteger,
  requireNonNegative,
  requireOneOf,
  requireOptions,
} from '../../../common/arguments';
import { InputError } from '../../../common/errors';
import { hex } from '../../../common/hex';
import { type Machine, systemOf } from '../../../machine/machine';
import { type Address, offsetAddress, peek, type Space, SymbolTable, unquoted } from '../symbols';
import { backtraceOf, Unwinder } from './backtrace';
import { Backward } from './backward';
import { Forward, type Move } from './forward';
import { memoryMap, peripheralViews } from './hardware';
import { History } from './history';
import { listInstructions } from './listing';
import { Points } from './points';
import { Target } from './target';
import type * as T from './types';
import { compileTest, type Evaluation, Scope } from './variables';

const DEFAULT_HISTORY_BYTES = 64 * 2 ** 20;
const MAX_FRAMES = 256;
const MAX_LENGTH = 0x10000;
const ACCESS_KINDS = ['read', 'write', 'access'] as const;

/**
 * Runs a machine forwards and backwards, and shows what is in it. Looking never changes the machine.
 * Each move takes limits: one that stops with `limit` goes on at `resume`, and any other move abandons it.
 * Change registers, memory, pins and serial input through the machine itself.
 */
export class Debugger {
  readonly machine: Machine;
  readonly symbols: SymbolTable;

  readonly #target: Target;
  readonly #history: History;
  readonly #points: Points;
  readonly #forward: Forward;
  readonly #backward: Backward;
  readonly #backwardAllowance = { cycle: 0, tick: 0 };
  #move: Move | null = null;
  /** Where a `continue` was cut short, and so has not yet looked for a breakpoint. */
  #cutShortAt = -1;
  #disposed = false;

  constructor(machine: Machine, symbols = new SymbolTable(), options: T.DebuggerOptions = {}) {
    requireOptions(options, 'options', ['historyBytes']);
    const historyBytes = requireNonNegative(options.historyBytes ?? DEFAULT_HISTORY_BYTES, 'historyBytes');
    if (!(symbols instanceof SymbolTable)) throw new InputError('symbols must be a SymbolTable');
    if (systemOf(machine).tape) throw new InputError('The machine already has a debugger');
    this.machine = machine;
    this.symbols = symbols;
    const target = (this.#target = new Target(machine, symbols));
    const history = (this.#history = new History(target, historyBytes));
    const points = (this.#points = new Points(target));
    history.onRestore = () => {
      points.rebind();
      points.resample();
    };
    this.#forward = new Forward(target, history, points);
    this.#backward = new Backward(target, history, points, this.#backwardAllowance);
    this.#cutShortAt = target.cycles;
  }

  /** Runs until a breakpoint, a watchpoint or the program's end. */
  continue(limits?: T.MoveLimits): T.DebugStop {
    return this.#start(this.#forward.continue(), limits, this.#cutShortAt !== this.#target.cycles);
  }

  /** To the next source line, into a call. With no lines loaded, this and `next` go by instructions. */
  step(limits?: T.MoveLimits): T.DebugStop {
    return this.#start(this.#forward.stepLine(true), limits);
  }

  /** To the next source line, over calls. */
  next(limits?: T.MoveLimits): T.DebugStop {
    return this.#start(this.#forward.stepLine(false), limits);
  }

  /** One instruction, or into an interrupt that is due. */
  stepInstruction(limits?: T.MoveLimits): T.DebugStop {
    return this.#start(this.#forward.stepInstruction(), limits);
  }

  /** One instruction, over calls and interrupts. */
  nextInstruction(limits?: T.MoveLimits): T.DebugStop {
    return this.#start(this.#forward.nextInstruction(), limits);
  }

  /** Until this function or interrupt routine has returned. */
  finish(limits?: T.MoveLimits): T.DebugStop {
    return this.#start(this.#forward.finish(), limits);
  }

  /** Back to the latest breakpoint, or to just before the latest access that a watchpoint catches. */
  reverseContinue(limits?: T.MoveLimits): T.DebugStop {
    return this.#start(this.#backward.continue(), limits);
  }

  /** Back to the latest start of a source line, in any function. */
  reverseStep(limits?: T.MoveLimits): T.DebugStop {
    return this.#start(this.#backward.stepLine(true), limits);
  }

  /** Back to the latest start of a source line, over calls. */
  reverseNext(limits?: T.MoveLimits): T.DebugStop {
    return this.#start(this.#backward.stepLine(false), limits);
  }

  reverseStepInstruction(limits?: T.MoveLimits): T.DebugStop {
    return this.#start(this.#backward.stepInstruction(), limits);
  }

  /** Back to just before the last write to a variable or an address, past any breakpoints. */
  reverseToWrite(where: T.Where, length?: number, limits?: T.MoveLimits): T.DebugStop {
    return this.#start(this.#backward.toAccess(this.#memoryWatch(where, 'write', length)), limits);
  }

  /** Goes on with the move that stopped with `limit`. With none, it is `continue`. */
  resume(limits?: T.MoveLimits): T.DebugStop {
    return this.#move ? this.#proceed(this.#move, this.#allowed(limits)) : this.continue(limits);
  }

  /** @internal */
  static escort(debug: Debugger, escort: T.Escort): void {
    debug.#history.escort = escort;
  }

  get history(): T.HistoryRange {
    return this.#history.range;
  }

  /** `FILE:LINE` stops at each stretch of that line's code, and a name at each static function of that name.
   * `condition` is a C expression, which is checked now, or a function that must not change the machine. */
  addBreakpoint(where: T.Where, condition: string | (() => boolean) = () => true): T.Breakpoint {
    if (typeof condition !== 'string') requireFunction(condition, 'condition');
    const address = this.#live.resolve(where);
    const [, file, line] = (typeof where === 'string' && /^(.+):(\d+)$/.exec(unquoted(where))) || [];
    const namesakes = this.symbols.functions.filter(({ name }) => name === where);
    const stretches = file ? this.symbols.addressesOfLine(file, Number(line)) : namesakes;
    const addresses = stretches.length > 0 ? stretches.map((entry) => entry.address) : [address];
    if (typeof condition !== 'string') return this.#points.addBreakpoint(addresses, () => condition);
    const unwinder = new Unwinder(this.#target);
    const testAt = (at: Address): (() => boolean) =>
      compileTest(this.#target, condition, at, () => unwinder.frames(1)[0]);
    return this.#points.addBreakpoint(addresses, testAt, condition);
  }

  /** Takes an address, or an object such as `line[n]`, where it is now. `length` is by default the object's, or else 1.
   * Any other expression, such as `PBDR & 4`, is watched for a change of its value. */
  addWatchpoint(
    where: T.Where,
    access: T.AccessKind = 'write',
    length?: number,
    options: T.WatchOptions = {},
  ): T.Watchpoint {
    const { scope, named, test } = this.#watchOptions(options);
    const isValue = typeof where === 'string' && !this.#objectOrAddress(where, scope);
    if (!isValue)
      return this.#points.addWatchpoint(
        { ...this.#memoryWatch(where, access, length, scope), ...named },
        test,
      );
    if (access !== 'write' || length !== undefined)
      throw new InputError(
        `${where} is a value: it can be watched for a change, with no length, and not for reads`,
      );
    return this.#points.addChangeWatch(
      { text: where, expression: where, ...named },
      scope.sampler(where),
      test,
    );
  }

  /** Takes an internal register's name or address, or with `external` an address in external I/O. */
  addIoWatchpoint(
    register: string | number,
    access: T.AccessKind = 'access',
    external = false,
    options: T.WatchOptions = {},
  ): T.Watchpoint {
    const { named: condition, test } = this.#watchOptions(options);
    const { io } = this.#live.system.context;
    const named = io.registers.find(({ definition }) => definition.name === String(register).toUpperCase());
    if (typeof register === 'string' && (external || !named))
      throw new InputError(`No ${external ? 'external ' : ''}I/O register is named "${register}"`);
    const logical = named?.definition.address ?? requireInteger(register, 'register', 0, 0xffff);
    return this.#points.addWatchpoint(
      {
        kind: external ? 'external-io' : 'io',
        access: requireOneOf(access, 'access', ACCESS_KINDS),
        address: { logical },
        length: 1,
        text: (!external && io.at(logical)?.definition.name) || hex(logical, 4),
        ...condition,
      },
      test,
    );
  }

  /** Takes the id of a breakpoint or a watchpoint. */
  remove(id: number): void {
    if (!this.#points.remove(id)) throw new InputError(`No breakpoint or watchpoint has the number ${id}`);
  }

  get points(): (T.Breakpoint | T.Watchpoint)[] {
    return this.#points.all.filter(({ id }) => id !== this.#points.only);
  }

  /** By default, where the PC is. */
  place(where?: T.Where): T.CodePlace {
    return this.#live.placeOf(this.#addressOrPc(where));
  }

  /** `count` instructions from an address, by default the PC, after up to `before` that lead to it. */
  disassemble(where?: T.Where, count = 10, before = 0): T.InstructionView[] {
    requireInteger(count, 'count', 0, MAX_LENGTH);
    requireInteger(before, 'before', 0, 1000);
    return listInstructions(this.#live, this.#addressOrPc(where), before, count);
  }

  readMemory(where: T.Where, length: number, space: Space = 'data'): Uint8Array {
    const address = this.#live.resolve(where);
    requireInteger(length, 'length', 0, 0x100000);
    requireOneOf(space, 'space', ['code', 'data']);
    return Uint8Array.from({ length }, (_, at) =>
      peek(this.#target.system, offsetAddress(address, at), space),
    );
  }

  /** The innermost frame first. Its index is what the methods below take. */
  backtrace(): T.Frame[] {
    return backtraceOf(this.#live, MAX_FRAMES);
  }

  locals(frame = 0): T.VariableView[] {
    return this.#scope(frame).locals();
  }

  globals(): T.VariableView[] {
    return this.#scope(0).globals();
  }

  /** Takes a C expression over variables, registers, symbols and the parts' readings. */
  evaluate(expression: string, frame = 0): T.VariableView {
    return this.examine(expression, frame).view;
  }

  /** @internal */
  examine(expression: string, frame: number): Evaluation {
    return this.#scope(frame).evaluate(expression);
  }

  /** @internal Undefined unless it is an address in a form that `SymbolTable.resolve` takes, and no variable. */
  addressNamed(text: string, frame: number): Address | undefined {
    return this.#scope(frame).addressNamed(text);
  }

  /** The members or the elements of a value, or what it points at. */
  children(expression: string, frame = 0): T.VariableView[] {
    return this.#scope(frame).children(expression);
  }

  memoryMap(): T.MappedRange[] {
    return memoryMap(this.#live.system);
  }

  peripherals(): T.PeripheralView[] {
    return peripheralViews(this.#live.system);
  }

  /** Takes all points and the history away, and leaves the machine where it is. */
  dispose(): void {
    if (this.#disposed) return;
    this.#disposed = true;
    this.#abandon();
    this.#points.dispose();
    this.#history.dispose();
  }

  get #live(): Target {
    if (this.#disposed) throw new InputError('The debugger has been disposed');
    return this.#target;
  }

  #addressOrPc(where?: T.Where): Address {
    return where === undefined ? this.#target.pc : this.#target.resolve(where);
  }

  #scope(index: number): Scope {
    const frames = new Unwinder(this.#live).frames(requireInteger(index, 'frame', 0, MAX_FRAMES - 1) + 1);
    return new Scope(this.#target, frames[requireInteger(index, 'frame', 0, frames.length - 1)]);
  }

  #watchOptions(options: T.WatchOptions): {
    scope: Scope;
    named: { condition?: string };
    test?: () => boolean;
  } {
    requireOptions(options, 'options', ['condition', 'frame']);
    const { condition, frame = 0 } = options;
    const scope = this.#scope(frame);
    return condition === undefined
      ? { scope, named: {} }
      : { scope, named: { condition }, test: scope.test(condition) };
  }

  /** Undefined for an expression that is only a value. */
  #objectOrAddress(
    where: T.Where,
    scope: Scope,
  ): { address: Address; variable?: T.VariableView } | undefined {
    const address = typeof where === 'string' ? scope.addressNamed(where) : this.#target.resolve(where);
    if (address) return { address };
    const { view, isObject, pointee } = scope.evaluate(where as string);
    if (!isObject) return pointee && { address: pointee };
    if (!view.address) throw new InputError(`${view.name} is not in memory`);
    return { address: view.address, variable: view };
  }

  #memoryWatch(
    where: T.Where,
    access: T.AccessKind,
    length?: number,
    scope = this.#scope(0),
  ): Omit<T.Watchpoint, 'id'> {
    const { address, variable } = this.#objectOrAddress(where, scope) ?? {};
    if (!address) throw new InputError(`${where as string} is not in memory`);
    return {
      kind: 'memory',
      access: requireOneOf(access, 'access', ACCESS_KINDS),
      address,
      length: requireInteger(length ?? (variable?.size || 1), 'length', 1, MAX_LENGTH),
      text: variable?.name ?? this.symbols.describe(address, 'data'),
    };
  }

  #allowed(limits: T.MoveLimits = {}): { cycles: number; ticks: number } {
    const { runner, context } = this.#live.system;
    if (runner.running) throw new InputError('A debugger cannot move the machine from one of its callbacks');
    requireOptions(limits, 'limits', ['cycles', 'seconds']);
    return {
      cycles: Math.ceil(requireNonNegative(limits.cycles ?? Infinity, 'cycles')),
      ticks: Math.round(
        requireNonNegative(limits.seconds ?? Infinity, 'seconds') * context.scheduler.main.hz,
      ),
    };
  }

  #abandon(): void {
    this.#move?.return({ reason: 'limit' });
    this.#move = null;
  }

  #start(move: Move, limits?: T.MoveLimits, passBreakpoint = true): T.DebugStop {
    const allowed = this.#allowed(limits);
    this.#abandon();
    this.#points.passAt = passBreakpoint ? this.#target.cycles : -1;
    return this.#proceed(move, allowed);
  }

  #proceed(move: Move, { cycles, ticks }: { cycles: number; ticks: number }): T.DebugStop {
    const target = this.#target;
    const { now } = target.system.context.scheduler;
    Object.assign(this.#forward.allowance, { cycle: target.cycles + cycles, tick: now + ticks });
    Object.assign(this.#backwardAllowance, { cycle: target.cycles - cycles, tick: now - ticks });
    this.#move = null;
    this.#points.takeHit();
    const { done, value } = this.#history.drive(() => move.next());
    if (!done) this.#move = move;
    this.#cutShortAt = done || this.#points.passAt === target.cycles ? -1 : target.cycles;
    return { ...(value || { reason: 'limit' }), place: target.placeOf(target.pc), cycles: target.cycles };
  }
}
