// The checks that keep compiled code exact: the meter, the mapping of the code, and the ways out.
import * as L from '../../as-core/layout';
import { addressOfKey } from '../cache/keys';
import { type Decoded, instructionOf } from '../decoder';
import { slotMask } from '../instructions/effects';
import { traitsOf } from '../instructions/traits';
import { above, add, addWord, and, mul, Node, or, splitAddress, type Value, xor } from '../values';
import { EntryChecks } from './entry-checks';
import { type Guard, StackWindow } from './guards';
import { type Demand, type Exit, Field, type Goto, type Statement } from './ir';
import { type GuardContext, PathEffects } from './path-effects';
import { type CheckedPage, exitWith, Path, SLOTS } from './path';
import type { RegionPlan } from './plan';

/** The worst-case clocks that one check of the meter covers. The last of a slice's clocks run uncompiled. */
const CLOCKS_PER_CHECK = 400;
const MOST_WAIT_STATES = 4;
const XPC_PAGE_SHIFT = 12;

/** What all paths of a region share. */
export class RegionContext implements GuardContext {
  readonly window = new StackWindow();
  readonly guards: Guard[] = [];
  readonly entryRegisters = SLOTS.map((slot) => new Field(slot, slotMask(slot)));
  readonly entry: EntryChecks;
  readonly assumedIx: Value | null;
  private readonly address: number;

  constructor(
    { blocks: [{ key }], assumptions }: RegionPlan,
    /** Whether it makes I/O accesses, for each of which the registers are saved. */
    readonly callsOut: boolean,
  ) {
    const { frameOffset } = assumptions;
    this.address = addressOfKey(key);
    this.entry = new EntryChecks(key, assumptions);
    this.assumedIx = frameOffset === null ? null : addWord(this.entryRegisters[L.SP >> 2], frameOffset);
  }

  enter(statements: Statement[]): PathWriter {
    const path = new Path();
    path.registers = path.stored = this.entryRegisters;
    const writer = new PathWriter(this, path, 0, statements);
    if (this.callsOut) statements.push({ kind: 'hold', fields: this.entryRegisters });
    statements.push(this.entry.statement);
    writer.guardStack(this.address);
    return writer;
  }

  finish(): void {
    for (const guard of this.guards) guard.finish();
    this.entry.finish({ outcome: L.REFUSED, pc: this.address, slots: [], values: [], cost: 0 });
  }
}

/** Appends a path's statements to a list. */
export class PathWriter {
  effects!: PathEffects;
  /** The path in front of the current instruction. */
  private bailOut!: () => Exit;
  private xpcBefore: Value = 0;

  constructor(
    private readonly context: RegionContext,
    readonly path: Path,
    readonly block: number,
    private readonly statements: Statement[],
  ) {}

  /** `clocks` is the instruction's cost before the wait states of its data. */
  begin(decoded: Decoded, mapping: number, clocks: number, passes: number): void {
    const { address, length } = decoded;
    const { setsXpc, bytesAccessed, frame } = traitsOf(instructionOf(decoded));
    this.context.entry.setsXpc ||= setsXpc;
    this.reserveClocks(address, clocks + passes * bytesAccessed * MOST_WAIT_STATES);
    this.startEffects(address);
    this.effects.usesFrame = frame === 'uses';
    this.checkMapping(address, mapping);
    this.checkMapping(address + length - 1, mapping);
  }

  end(clocks: number): void {
    const { path } = this;
    this.statements.push(...this.effects.guardStatements, ...this.effects.accessStatements);
    const xpc = path.get(L.XPC);
    if (xpc !== this.xpcBefore)
      this.statements.push({ kind: 'mapXpc', row: add(mul(xpc, L.XPC_ROW_SIZE), L.XPC_ROWS) });
    path.clocks += clocks;
    path.instructions++;
    path.length++;
  }

  /** After PUSH IX. */
  noteSavedIx(): void {
    const { path } = this;
    path.savedIx = new Map(path.savedIx).set(path.get(L.SP), path.get(L.IX));
  }

  /** After POP IX from that SP: one comparison keeps the caller's frame pointer known. */
  expectSavedIx(sp: Value): void {
    const [saved, popped] = [this.path.savedIx.get(sp), this.path.get(L.IX)];
    const wasLoaded = popped instanceof Node && popped.operator === 'input' && popped !== saved;
    if (saved === undefined || !wasLoaded) return;
    const isFramePointer = saved instanceof Field || splitAddress(saved).base === splitAddress(sp).base;
    if (!isFramePointer) return;
    this.effects.accessStatements.push({
      kind: 'exitIf',
      condition: xor(popped, saved),
      exit: this.bailOut(),
    });
    this.path.set(L.IX, saved);
  }

  takeJumpTarget(): Value {
    const target = this.path.get(L.PC);
    this.path.set(L.PC, this.context.entryRegisters[L.PC >> 2]);
    return target;
  }

  /** After a change of IP or SU: the interpreter takes one that may let an interrupt in, or change the pages. */
  bailIfPriorityMatters(setsMode: boolean): void {
    const pending = new Node('input', 3);
    const priority = and(this.path.get(L.IP), 3);
    // In User mode a priority of 3 counts as 2.
    const letsIn = or(above(pending, priority), above(pending, L.HIGHEST_USER_PRIORITY));
    const condition = setsMode ? or(letsIn, new Field(L.MODE_SHAPES_PAGES, 1)) : letsIn;
    // A change of mode may store, and a change of priority may only load.
    (setsMode ? this.effects.guardStatements : this.effects.accessStatements).push(
      { kind: 'read', result: pending, address: 0, offset: L.PENDING_PRIORITY, width: 4 },
      { kind: 'exitIf', condition, exit: this.bailOut() },
    );
  }

  /** Before an I/O instruction's operation. `clocks` are those that come before its first access. */
  beginIo(address: number, space: number, clocks: number): void {
    const { path, effects } = this;
    const { registers, stored } = path;
    effects.ioSpace = space;
    effects.beforeIo = () => {
      path.clocks += clocks;
      const exit = exitWith({ registers, stored }, address, L.PAUSED, path.unpaidCost);
      effects.accessStatements.push({ kind: 'save', exit });
      path.markPaid();
      path.stored = registers;
    };
  }

  /** The host may have cut the slice short, or changed what the region relies on. */
  endIo(next: number, privileged: boolean): void {
    const { path } = this;
    this.end(0);
    // Even a result that equals the old value overwrites what a callback has put there.
    for (const slot of this.effects.written) path.setStored(slot, null);
    const { slots, values, ...rest } = this.exitTo(next, L.PAUSED);
    const exit = { ...rest, slots: [...slots, L.INTERRUPTS_HELD], values: [...values, Number(privileged)] };
    const [disturbed, demand] = [new Node('input', 1), { clocks: 0 }];
    this.statements.push(
      { kind: 'read', result: disturbed, address: 0, offset: L.DISTURBED, width: 4 },
      { kind: 'exitIfShort', demand, condition: disturbed, exit },
    );
    path.demands = new Map([[demand, 0]]);
  }

  guardStack(address: number): void {
    this.startEffects(address);
    this.effects.stackGuard();
    this.statements.push(...this.effects.guardStatements);
  }

  checkMeter(address: number, demand: Demand): void {
    this.pay();
    this.statements.push({
      kind: 'exitIfShort',
      demand,
      condition: 0,
      exit: this.exitTo(address, L.BAILED_OUT),
    });
    this.path.demands = new Map([[demand, 0]]);
  }

  branch(
    condition: Value,
    whenTrue: (writer: PathWriter) => void,
    whenFalse: (writer: PathWriter) => void,
  ): void {
    if (typeof condition === 'number') return (condition ? whenTrue : whenFalse)(this);
    const [taken, otherwise]: Statement[][] = [[], []];
    this.statements.push({ kind: 'branch', condition, taken, otherwise });
    whenTrue(this.fork(taken));
    whenFalse(this.fork(otherwise));
  }

  /** `pays` is false where nothing else leads to the block, so that the cost can go on adding up. */
  goto(block: number, pays: boolean): Goto {
    if (pays) this.pay();
    const goto: Goto = { kind: 'goto', block, moves: [] };
    this.statements.push(goto);
    return goto;
  }

  leave(target: Value): void {
    this.statements.push({ kind: 'exit', exit: this.exitTo(target, L.LEFT_REGION) });
  }

  interpret(address: number): void {
    this.statements.push({ kind: 'exit', exit: this.exitTo(address, L.NEEDS_INTERPRETER) });
  }

  private exitTo(pc: Value, outcome: number): Exit {
    return exitWith(this.path, pc, outcome, this.path.unpaidCost);
  }

  private fork(statements: Statement[]): PathWriter {
    const writer = new PathWriter(this.context, this.path.fork(), this.block, statements);
    writer.xpcBefore = this.xpcBefore;
    writer.bailOut = this.bailOut;
    writer.effects = new PathEffects(this.context, writer.path, this.block, this.bailOut);
    return writer;
  }

  private startEffects(address: number): void {
    const { path } = this;
    const { registers, stored, unpaidCost } = path;
    let exit: Exit | undefined;
    this.bailOut = () => (exit ??= exitWith({ registers, stored }, address, L.BAILED_OUT, unpaidCost));
    this.xpcBefore = path.get(L.XPC);
    this.effects = new PathEffects(this.context, path, this.block, this.bailOut);
  }

  private pay(): void {
    const cost = this.path.unpaidCost;
    if (cost !== 0) this.statements.push({ kind: 'charge', cost });
    this.path.markPaid();
  }

  private reserveClocks(address: number, worstCase: number): void {
    const used = Math.max(...this.path.demands.values());
    if (used < 0 || (used > 0 && used + worstCase > CLOCKS_PER_CHECK))
      this.checkMeter(address, { clocks: 0 });
    for (const [demand, since] of this.path.demands) {
      this.path.demands.set(demand, since + worstCase);
      demand.clocks = Math.max(demand.clocks, since + worstCase);
    }
  }

  private checkMapping(address: number, mapping: number): void {
    const { path, context } = this;
    const [page, xpc] = [address >> XPC_PAGE_SHIFT, path.get(L.XPC)];
    const asOnEntry = address < L.XPC_WINDOW || xpc === context.entryRegisters[L.XPC >> 2];
    if (asOnEntry && context.entry.requireMapping(address, mapping)) return;
    const isSame = (other: CheckedPage): boolean =>
      other.page === page && other.mapping === mapping && other.xpc === xpc;
    if (address >= L.XPC_WINDOW && path.checkedPages.some(isSame)) return;
    const result = new Node('input', 0xffff);
    this.statements.push(
      { kind: 'read', result, address: 0, offset: L.MAPPINGS + 2 * (address >> L.MAPPING_SHIFT), width: 2 },
      { kind: 'exitIf', condition: xor(result, mapping), exit: this.bailOut() },
    );
    path.checkedPages = [...path.checkedPages, { page, mapping, xpc }];
  }
}
