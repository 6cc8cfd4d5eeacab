// The checks that keep compiled code exact: the meter, the mapping of the code, and the ways out.
import * as L from '../../as-core/layout';
import { addressOfKey } from '../cache/keys';
import type { Decoded } from '../decoder';
import { slotMask } from '../instructions/effects';
import type { Traits } from '../instructions/traits';
import { above, add, addWord, and, mul, Node, or, shl, splitAddress, type Value, xor } from '../values';
import { EntryChecks } from './entry-checks';
import { type Guard, StackWindow } from './guards';
import { type Demand, Field, type Goto, type Statement } from './ir';
import { type GuardContext, PathEffects } from './path-effects';
import { type CheckedPage, Path, SLOTS } from './path';
import type { RegionPlan } from './plan';

const XPC_PAGE_SHIFT = 12;

/** What all paths of a region share. */
export class RegionContext implements GuardContext {
  readonly window: StackWindow;
  readonly guards: Guard[] = [];
  readonly entryRegisters = SLOTS.map((slot) => new Field(slot, slotMask(slot)));
  readonly entry: EntryChecks;
  readonly assumedIx: Value | null;
  readonly clocksPerCheck: number;
  private readonly address: number;

  constructor(
    { blocks: [{ key }], assumptions, clocksPerCheck }: RegionPlan,
    /** Whether it makes I/O accesses, for each of which the registers are saved. */
    readonly callsOut: boolean,
  ) {
    const { frameOffset } = assumptions;
    this.clocksPerCheck = clocksPerCheck;
    this.address = addressOfKey(key);
    this.window = new StackWindow(assumptions.stackWaits);
    this.entry = new EntryChecks(key, assumptions);
    this.assumedIx = frameOffset === null ? null : addWord(this.entryRegisters[L.SP >> 2], frameOffset);
  }

  enter(statements: Statement[]): PathWriter {
    const path = new Path(this.entryRegisters, this.entryRegisters);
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

  constructor(
    private readonly context: RegionContext,
    readonly path: Path,
    readonly block: number,
    private readonly statements: Statement[],
  ) {}

  /** `clocks` is the instruction's cost before the wait states of its data. */
  begin({ address, length }: Decoded, traits: Traits, mapping: number, clocks: number): void {
    const { setsXpc, frame } = traits;
    this.context.entry.setsXpc ||= setsXpc;
    this.reserveClocks(address, clocks);
    this.startEffects(address);
    this.effects.usesFrame = frame === 'uses';
    this.checkMapping(address, mapping);
    const last = address + length - 1;
    if (last >> L.MAPPING_SHIFT !== address >> L.MAPPING_SHIFT) this.checkMapping(last, mapping);
  }

  end(clocks: number): void {
    const { path } = this;
    this.effects.finish();
    const xpc = path.get(L.XPC);
    if (xpc !== this.effects.origin.registers[L.XPC >> 2])
      this.statements.push({ kind: 'mapXpc', row: add(mul(xpc, L.XPC_ROW_SIZE), L.XPC_ROWS) });
    path.owe(clocks, 1);
    path.length++;
  }

  /** After PUSH IX. */
  noteSavedIx(): void {
    const { path } = this;
    path.savedIx = new Map(path.savedIx).set(path.get(L.SP), path.get(L.IX));
  }

  /** After POP IX from that SP: one comparison keeps the caller's frame pointer known. */
  expectSavedIx(sp: Value): void {
    const [saved, popped] = [this.path.savedIx?.get(sp), this.path.get(L.IX)];
    const wasLoaded = popped instanceof Node && popped.operator === 'input' && popped !== saved;
    if (saved === undefined || !wasLoaded) return;
    const isFramePointer = saved instanceof Field || splitAddress(saved).base === splitAddress(sp).base;
    if (!isFramePointer) return;
    this.effects.afterAccesses({
      kind: 'exitIf',
      condition: xor(popped, saved),
      exit: this.effects.origin.bailOut,
    });
    this.path.set(L.IX, saved);
  }

  /** As `countEdge` of as-core/probes.ts does. */
  countEdge(location: number, way: Value, amount: number): void {
    const counter = shl(and(add(way, Math.imul(location, L.EDGE_MIX) >>> 17), L.EDGE_COUNT - 1), 1);
    const count = new Node('input', 0xffff);
    this.statements.push(
      { kind: 'read', result: count, address: counter, offset: L.EDGES, width: 2 },
      {
        kind: 'store',
        value: add(count, amount),
        anchor: { pointer: counter, low: 0 },
        offset: L.EDGES,
        width: 2,
      },
    );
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
    const checks: Statement[] = [
      { kind: 'read', result: pending, address: 0, offset: L.PENDING_PRIORITY, width: 4 },
      { kind: 'exitIf', condition, exit: this.effects.origin.bailOut },
    ];
    // A change of mode may store, and a change of priority may only load.
    if (setsMode) this.statements.push(...checks);
    else for (const check of checks) this.effects.afterAccesses(check);
  }

  /** The host may have cut the slice short, or changed what the region relies on. */
  endIo(next: number, privileged: boolean): void {
    const { path } = this;
    this.end(0);
    // Even a result that equals the old value overwrites what a callback has put there.
    for (const slot of this.effects.io!.written) path.setStored(slot, null);
    const { slots, values, ...rest } = path.pointAt(next).exit(L.PAUSED);
    const exit = { ...rest, slots: [...slots, L.INTERRUPTS_HELD], values: [...values, Number(privileged)] };
    const [disturbed, demand] = [new Node('input', 1), { clocks: 0 }];
    this.statements.push(
      { kind: 'read', result: disturbed, address: 0, offset: L.DISTURBED, width: 4 },
      { kind: 'exitIfShort', demand, condition: disturbed, exit },
    );
    path.vouch(demand);
  }

  guardStack(address: number): void {
    this.startEffects(address);
    this.effects.stackGuard();
  }

  checkMeter(address: number, demand: Demand): void {
    this.pay();
    this.statements.push({
      kind: 'exitIfShort',
      demand,
      condition: 0,
      exit: this.path.pointAt(address).bailOut,
    });
    this.path.vouch(demand);
  }

  branch(
    condition: Value,
    whenTrue: (writer: PathWriter) => void,
    whenFalse: (writer: PathWriter) => void,
  ): void {
    if (typeof condition === 'number') return (condition ? whenTrue : whenFalse)(this);
    const taken: Statement[] = [];
    const otherwise: Statement[] = [];
    this.statements.push({ kind: 'branch', condition, taken, otherwise });
    whenTrue(this.fork(taken, this.path.fork()));
    whenFalse(this.fork(otherwise, this.path));
  }

  /** `pays` is false where nothing else leads to the block, so that the cost can go on adding up. */
  goto(block: number, pays: boolean): Goto {
    if (pays) this.pay();
    const goto: Goto = { kind: 'goto', block, moves: [] };
    this.statements.push(goto);
    return goto;
  }

  leave(target: Value): void {
    this.statements.push({ kind: 'exit', exit: this.path.pointAt(target).exit(L.LEFT_REGION) });
  }

  interpret(address: number): void {
    this.statements.push({ kind: 'exit', exit: this.path.pointAt(address).exit(L.NEEDS_INTERPRETER) });
  }

  private fork(statements: Statement[], path: Path): PathWriter {
    const writer = new PathWriter(this.context, path, this.block, statements);
    writer.effects = new PathEffects(this.context, path, this.block, this.effects.origin, statements);
    return writer;
  }

  private startEffects(address: number): void {
    const { path } = this;
    this.effects = new PathEffects(this.context, path, this.block, path.pointAt(address), this.statements);
  }

  private pay(): void {
    const cost = this.path.settle();
    if (cost !== 0) this.statements.push({ kind: 'charge', cost });
  }

  private reserveClocks(address: number, worstCase: number): void {
    while (!this.path.reserve(worstCase, this.context.clocksPerCheck))
      this.checkMeter(address, { clocks: 0 });
  }

  private checkMapping(address: number, mapping: number): void {
    const { path, context } = this;
    const xpc = path.get(L.XPC);
    const asOnEntry = address < L.XPC_WINDOW || xpc === context.entryRegisters[L.XPC >> 2];
    if (asOnEntry && context.entry.requireMapping(address, mapping)) return;
    this.checkMappingHere(address, mapping, xpc);
  }

  private checkMappingHere(address: number, mapping: number, xpc: Value): void {
    const { path } = this;
    const page = address >> XPC_PAGE_SHIFT;
    const isSame = (other: CheckedPage): boolean =>
      other.page === page && other.mapping === mapping && other.xpc === xpc;
    if (address >= L.XPC_WINDOW && path.checkedPages.some(isSame)) return;
    const result = new Node('input', 0xffff);
    this.statements.push(
      { kind: 'read', result, address: 0, offset: L.MAPPINGS + 2 * (address >> L.MAPPING_SHIFT), width: 2 },
      { kind: 'exitIf', condition: xor(result, mapping), exit: this.effects.origin.bailOut },
    );
    path.checkedPages = [...path.checkedPages, { page, mapping, xpc }];
  }
}
