// Writes a region as one Wasm function. Control flow follows the dominator tree: a block that several paths
// reach comes after a Wasm `block` that they break out of, and a loop's head opens a Wasm `loop`.
import * as L from '../../as-core/layout';
import { type Node, slotsReadBy, type Value } from '../values';
import { analyse, type FlowGraph } from './flow-graph';
import { type Exit, forEachStatement, type Goto, type Load, type RegionCode, type Statement } from './ir';
import { countUses } from './uses';
import { ValueEmitter } from './value-emitter';
import type { Code } from './wasm/code';
import { importIndexOf } from './wasm/module';

// Labels 0 and 1 are the two ends of the function.
const [CHAIN, RETURN] = [0, 1];
const labelBefore = (block: number): number => 2 + 2 * block;
const labelOfLoop = (block: number): number => 3 + 2 * block;

export class Emitter {
  private readonly values: ValueEmitter;
  private readonly graph: FlowGraph;
  private readonly forwardEdges: number[];
  /** For each block, those that it dominates immediately and that several paths reach, in order. */
  private readonly joins: number[][];
  private readonly loopHeads = new Set<number>();
  private readonly pcLocal: number;
  private readonly outcomeLocal: number;

  constructor(
    private readonly wasm: Code,
    private readonly code: RegionCode,
  ) {
    countUses(code);
    this.values = new ValueEmitter(wasm);
    this.pcLocal = this.values.locals.reserve();
    this.outcomeLocal = this.values.locals.reserve();
    const successors = code.map((block) => {
      const targets: number[] = [];
      forEachStatement(
        block,
        (statement) => void (statement.kind === 'goto' && targets.push(statement.block)),
      );
      return targets;
    });
    const { order, dominator } = (this.graph = analyse(successors));
    this.forwardEdges = code.map(() => 0);
    for (const from of order) {
      for (const to of successors[from]) {
        if (this.goesBack(from, to)) this.loopHeads.add(to);
        else this.forwardEdges[to]++;
      }
    }
    this.joins = code.map(() => []);
    for (const block of order) if (this.forwardEdges[block] > 1) this.joins[dominator[block]].push(block);
  }

  /** Returns the number of locals. */
  emit(): number {
    const { wasm } = this;
    wasm.block(RETURN);
    wasm.block(CHAIN);
    this.subtree(0);
    wasm.end();
    this.chainToNextRegion();
    wasm.end();
    wasm.constant(0);
    wasm.get(this.pcLocal);
    wasm.store(4, L.PC);
    wasm.storeMeter();
    // No exit has set it on the way through CHAIN, and LEFT_REGION is 0.
    wasm.get(this.outcomeLocal);
    wasm.end();
    return this.values.locals.count;
  }

  private goesBack(from: number, to: number): boolean {
    return this.graph.rank[to] <= this.graph.rank[from];
  }

  private subtree(block: number): void {
    const { wasm, values } = this;
    const joins = this.joins[block];
    const isLoop = this.loopHeads.has(block);
    const { depth } = values;
    if (isLoop) {
      wasm.loop(labelOfLoop(block));
      values.locals.openLoop();
    }
    for (let i = joins.length - 1; i >= 0; i--) wasm.block(labelBefore(joins[i]));
    this.statements(this.code[block], block);
    for (const join of joins) {
      wasm.end();
      this.subtree(join);
    }
    values.forget(depth);
    if (!isLoop) return;
    values.locals.closeLoop();
    wasm.end();
  }

  private statements(statements: readonly Statement[], block: number): void {
    for (let i = 0; i < statements.length; i++) this.statement(statements[i], block);
  }

  private statement(statement: Statement, block: number): void {
    const { wasm, values } = this;
    switch (statement.kind) {
      case 'read':
        if (statement.result.uses === 0) return;
        values.use(statement.address);
        wasm.load(statement.width, statement.offset);
        return this.assign(statement.result);
      case 'define':
        if (statement.result.uses === 0) return;
        values.use(statement.value);
        return this.assign(statement.result);
      case 'load':
        return this.load(statement);
      case 'store':
        values.use(statement.anchor.pointer);
        values.use(statement.value);
        return wasm.store(statement.width, statement.offset - statement.anchor.low);
      case 'hold':
        for (const field of statement.fields) if (field.uses > 0) values.hold(field);
        return;
      case 'mapXpc':
        return this.mapXpc(statement.row);
      case 'charge':
        return this.charge(statement.cost);
      case 'save':
        this.writeBack(statement.exit);
        wasm.constant(0);
        values.use(statement.exit.pc);
        wasm.store(4, L.PC);
        return wasm.storeMeter();
      case 'call':
        for (const operand of statement.operands) values.use(operand);
        wasm.call(importIndexOf(statement.callee));
        if (statement.result.uses > 0) this.assign(statement.result);
        else wasm.drop();
        return wasm.loadMeter();
      case 'exitIf':
        values.use(statement.condition);
        return this.exitIf(statement.exit);
      case 'exitIfShort':
        // One clock must be left over, so that only the core and a PAUSED exit ever end a slice.
        wasm.meterIsBelow((statement.demand.clocks + 1) << L.METER_SHIFT);
        if (statement.condition !== 0) {
          values.use(statement.condition);
          wasm.operate('or');
        }
        return this.exitIf(statement.exit);
      case 'group':
        return this.statements(statement.body, block);
      case 'branch': {
        values.use(statement.condition);
        const { depth } = values;
        wasm.when();
        this.statements(statement.taken, block);
        wasm.end();
        values.forget(depth);
        this.statements(statement.otherwise, block);
        return values.forget(depth);
      }
      case 'exit':
        return this.exit(statement.exit);
      case 'goto':
        return this.goto(block, statement);
    }
  }

  private assign(node: Node): void {
    this.wasm.set(this.values.locals.of(node));
  }

  private charge(cost: Value): void {
    if (cost !== 0) this.wasm.chargeMeter(() => this.values.use(cost));
  }

  private load({ result, anchor, offset, width }: Load): void {
    if (result.uses === 0) return;
    const { wasm, values } = this;
    const at = offset - anchor.low;
    if (width === 2 && (anchor.byteStores?.has(offset) || anchor.byteStores?.has(offset + 1))) {
      values.emit(anchor.pointer);
      wasm.load(1, at);
      values.use(anchor.pointer);
      wasm.load(1, at + 1);
      wasm.constant(8);
      wasm.operate('shl');
      wasm.operate('or');
    } else {
      values.use(anchor.pointer);
      wasm.load(width, at);
    }
    this.assign(result);
  }

  private mapXpc(row: Value): void {
    const { wasm, values } = this;
    for (const offset of [0, L.PAGE_SIZE]) {
      wasm.constant(L.XPC_PAGES + offset);
      values.emit(row);
      wasm.copy(offset);
    }
    wasm.constant(L.XPC_MAPPINGS);
    values.use(row);
    wasm.copy(L.XPC_ROW_MAPPINGS);
  }

  private goto(from: number, { block, moves }: Goto): void {
    const { wasm, values } = this;
    const live = moves.filter(({ phi }) => phi.uses > 0);
    // Round a loop the new values are made from the old ones, so all are computed before any is replaced.
    for (let i = 0; i < live.length; i++) {
      values.locals.of(live[i].phi);
      values.use(live[i].value);
    }
    for (let i = live.length - 1; i >= 0; i--) this.assign(live[i].phi);
    if (this.goesBack(from, block)) wasm.branch(labelOfLoop(block));
    else if (this.forwardEdges[block] > 1) wasm.branch(labelBefore(block));
    else this.subtree(block);
  }

  private exitIf(exit: Exit): void {
    this.wasm.rarelyWhen();
    this.exit(exit);
    this.wasm.end();
  }

  private exit(exit: Exit): void {
    const { wasm, values } = this;
    const { depth } = values;
    values.use(exit.pc);
    wasm.set(this.pcLocal);
    this.writeBack(exit);
    values.forget(depth);
    if (exit.outcome === L.LEFT_REGION) return wasm.branch(CHAIN);
    wasm.constant(exit.outcome);
    wasm.set(this.outcomeLocal);
    wasm.branch(RETURN);
  }

  /** A slot that a later value is made from waits on Wasm's stack until that one has been computed. */
  private writeBack({ cost, slots, values }: Exit): void {
    const { wasm } = this;
    this.charge(cost);
    let waiting = 0;
    for (let i = 0; i < values.length; i++) {
      wasm.constant(0);
      this.values.use(values[i]);
      let stillRead = 0;
      for (let later = i + 1; later < values.length; later++) stillRead |= slotsReadBy(values[later]);
      if (stillRead & (1 << (slots[i] >> 2))) waiting |= 1 << i;
      else wasm.store(4, slots[i]);
    }
    for (let i = slots.length - 1; waiting !== 0 && i >= 0; i--)
      if (waiting & (1 << i)) wasm.store(4, slots[i]);
  }

  /** The same lookup as the core's `keyOf` and `hashOf`. */
  private chainToNextRegion(): void {
    const { wasm, values, pcLocal } = this;
    const [mapping, slot] = [values.locals.reserve(), values.locals.reserve()];
    const withConstant = (operator: 'shl' | 'shr' | 'and', constant: number): void => {
      wasm.constant(constant);
      wasm.operate(operator);
    };
    wasm.get(pcLocal);
    withConstant('shr', L.MAPPING_SHIFT);
    withConstant('shl', 1);
    wasm.load(2, L.MAPPINGS);
    wasm.tee(mapping);
    withConstant('shl', 12);
    wasm.get(pcLocal);
    wasm.operate('add');
    withConstant('and', L.HASH_SIZE - 1);
    withConstant('shl', 3);
    wasm.tee(slot);
    wasm.load(4, L.REGION_SLOTS);
    wasm.get(mapping);
    withConstant('shl', 16);
    wasm.get(pcLocal);
    wasm.operate('or');
    wasm.operate('xor');
    wasm.operate('isZero');
    wasm.when();
    wasm.chain(() => {
      wasm.get(slot);
      wasm.load(4, L.REGION_SLOTS + 4);
    });
    wasm.end();
  }
}
