// Translates a plan's instructions into statements, following register values across the whole region.
import * as L from '../../as-core/layout';
import { addressOfKey, decodeAtKey, fetchWaitsOfKey, mappingOfKey } from '../cache/keys';
import { baseClocks, type Decoded, instructionOf, ioSpaceOf, nextAddress } from '../decoder';
import { slotMask } from '../instructions/effects';
import { Operation } from '../instructions/operation';
import { traitsOf } from '../instructions/traits';
import { isZero, type Value, xor } from '../values';
import { analyse, dominates, type FlowGraph } from './flow-graph';
import { type Demand, type Goto, Phi, type RegionCode, type Statement } from './ir';
import { Path, SLOTS } from './path';
import { PathWriter, RegionContext } from './path-writer';
import type { PlannedBlock, RegionPlan } from './plan';

/** Nearly every loop changes these. The other registers are assumed not to until they are seen to. */
const USUALLY_VARYING = [L.A, L.BC, L.DE, L.HL, L.SIGN_ZERO, L.LOGICAL_OVERFLOW, L.CARRY];
/** Compilers copy a long or a small structure with a block move. Up to this many passes are unrolled. */
const MAX_UNROLLED_PASSES = 16;

interface Loop {
  readonly varying: Set<number>;
  demand: Demand;
  registers: Path['registers'];
  stored: Path['stored'];
}

export function lift(plan: RegionPlan): RegionCode {
  // The plan's entry may head a loop, so an empty block goes in front of it.
  const successors = [
    [1],
    ...plan.blocks.map(({ next, targets }) => [...targets, next].filter((i) => i >= 0).map((i) => i + 1)),
  ];
  const graph = analyse(successors);
  const loops = new Map<number, Loop>();
  for (const from of graph.order) {
    for (const to of successors[from]) {
      if (dominates(graph, to, from))
        loops.set(to, {
          varying: new Set(USUALLY_VARYING),
          demand: { clocks: 0 },
          registers: [],
          stored: [],
        });
    }
  }
  const decoded = plan.blocks.map(decodeBlock);
  for (;;) {
    const code = new Lifter(plan, decoded, graph, loops).run();
    if (code) return code;
  }
}

function decodeBlock({ key, bytes }: PlannedBlock): Decoded[] {
  const instructions: Decoded[] = [];
  for (let offset = 0; offset < bytes.length; offset += instructions.at(-1)!.length) {
    instructions.push(decodeAtKey(key + offset, bytes, offset, true));
  }
  return instructions;
}

/** One attempt at a region. It fails if a loop changes a register that was assumed to stay. */
class Lifter {
  private readonly context: RegionContext;
  private readonly arrivals: { path: Path; goto: Goto }[][];
  private assumptionsHeld = true;

  constructor(
    private readonly plan: RegionPlan,
    private readonly decoded: readonly Decoded[][],
    private readonly graph: FlowGraph,
    private readonly loops: Map<number, Loop>,
  ) {
    this.context = new RegionContext(
      plan,
      decoded.some((block) => block.some(ioSpaceOf)),
    );
    this.arrivals = [[], ...plan.blocks.map(() => [])];
    for (const loop of loops.values()) loop.demand = { clocks: 0 };
  }

  run(): RegionCode | null {
    const code: Statement[][] = this.arrivals.map(() => []);
    this.follow(this.context.enter(code[0]), 0);
    for (const block of this.graph.order.slice(1)) {
      if (this.arrivals[block].length > 0)
        this.liftBlock(new PathWriter(this.context, this.merge(block), block, code[block]));
    }
    if (!this.assumptionsHeld) return null;
    this.context.finish();
    return code;
  }

  private merge(block: number): Path {
    const arrivals = this.arrivals[block];
    const loop = this.loops.get(block);
    if (!loop && arrivals.length === 1) return arrivals[0].path;
    const path = arrivals[0].path.fork();
    for (const arrival of arrivals.slice(1)) path.intersect(arrival.path);
    for (const slot of SLOTS) {
      const value = path.get(slot);
      if (loop?.varying.has(slot) || arrivals.some((arrival) => arrival.path.get(slot) !== value)) {
        const phi = new Phi(slotMask(slot));
        for (const arrival of arrivals) move(arrival.goto, phi, arrival.path.get(slot));
        path.set(slot, phi);
        loop?.varying.add(slot);
      }
      if (!this.context.callsOut) continue;
      const isStored = !loop?.varying.has(slot) && arrivals.every((arrival) => arrival.path.isStored(slot));
      path.setStored(slot, isStored ? path.get(slot) : null);
    }
    if (loop) {
      loop.registers = path.registers;
      loop.stored = path.stored;
      path.stackBytes.clear();
    }
    return path;
  }

  private liftBlock(writer: PathWriter): void {
    const planned = this.plan.blocks[writer.block - 1];
    for (const decoded of this.decoded[writer.block - 1]) {
      if (!this.liftInstruction(writer, planned, decoded)) return;
    }
    const end = (addressOfKey(planned.key) + planned.bytes.length) & 0xffff;
    if (planned.thenInterpret) writer.interpret(end);
    else this.fallThrough(writer, planned, end);
  }

  /** False if it has ended the block. */
  private liftInstruction(writer: PathWriter, planned: PlannedBlock, decoded: Decoded): boolean {
    const instruction = instructionOf(decoded);
    const { condition, repeat, flow, clocks, clocksIfSkipped = clocks } = instruction;
    const next = nextAddress(decoded);
    const passes = repeat ? writer.path.get(L.BC) : 1;
    const ioSpace = ioSpaceOf(decoded);
    if ((repeat && ioSpace) || typeof passes !== 'number' || passes < 1 || passes > MAX_UNROLLED_PASSES) {
      writer.interpret(decoded.address);
      return false;
    }

    const fetching = decoded.length * fetchWaitsOfKey(planned.key);
    const cost = baseClocks(decoded) + fetching + (repeat ? passes * (repeat.access + repeat.rest) : 0);
    writer.begin(decoded, mappingOfKey(planned.key), cost, passes);
    const { frame, setsPriority, setsMode, ioClocks } = traitsOf(instruction);
    const cpuOf = (on: PathWriter): Operation =>
      new Operation(on.effects, { altd: decoded.altd, io: ioSpace !== 0 }, decoded.operand, next);
    if (ioSpace) {
      writer.beginIo(decoded.address, ioSpace, cost - ioClocks);
      instruction.operate(cpuOf(writer));
      writer.endIo(next, instruction.privileged === true);
      return true;
    }
    const operate = (on: PathWriter): void => {
      const cpu = cpuOf(on);
      const sp = on.path.get(L.SP);
      for (let pass = 0; pass < passes; pass++) instruction.operate(cpu);
      if (frame === 'saves') on.noteSavedIx();
      if (frame === 'restores') on.expectSavedIx(sp);
      if (setsPriority || setsMode) on.bailIfPriorityMatters(setsMode);
      on.end(cost);
      if (flow) this.jump(on, planned);
    };

    if (!condition) operate(writer);
    else {
      writer.branch(condition(cpuOf(writer)), operate, (skipped) => {
        skipped.end(cost - clocks + clocksIfSkipped);
        this.fallThrough(skipped, planned, next);
      });
    }
    return !flow;
  }

  private fallThrough(writer: PathWriter, { next }: PlannedBlock, address: number): void {
    if (next < 0) writer.leave(address);
    else this.follow(writer, next);
  }

  private jump(writer: PathWriter, { targets }: PlannedBlock): void {
    const target = writer.takeJumpTarget();
    const tryTarget = (on: PathWriter, index: number): void => {
      if (index === targets.length) return on.leave(target);
      const expected = addressOfKey(this.plan.blocks[targets[index]].key);
      on.branch(
        isZero(xor(target, expected)),
        (hit) => this.follow(hit, targets[index]),
        (miss) => tryTarget(miss, index + 1),
      );
    };
    tryTarget(writer, 0);
  }

  private follow(writer: PathWriter, planIndex: number): void {
    const block = planIndex + 1;
    const address = addressOfKey(this.plan.blocks[planIndex].key);
    const goesBack = this.graph.rank[block] <= this.graph.rank[writer.block];
    // Wasm has no way into the middle of a loop.
    if (goesBack && !dominates(this.graph, block, writer.block)) return writer.leave(address);

    const loop = this.loops.get(block);
    if (loop && !goesBack && !loop.varying.has(L.SP)) writer.guardStack(address);
    // Checked on the way in, flags that the loop overwrites need not be carried round it.
    if (loop) writer.checkMeter(address, loop.demand);
    const goto = writer.goto(block, this.graph.predecessors[block].length > 1);
    if (!goesBack) return void this.arrivals[block].push({ path: writer.path, goto });

    for (const slot of SLOTS) {
      const [atHead, value] = [loop!.registers[slot >> 2], writer.path.get(slot)];
      const stored = loop!.stored[slot >> 2];
      if (value === atHead && (stored === null || stored === writer.path.stored[slot >> 2])) continue;
      if (loop!.varying.has(slot) && this.assumptionsHeld) move(goto, atHead as Phi, value);
      else this.assumptionsHeld = false;
      loop!.varying.add(slot);
    }
  }
}

function move(goto: Goto, phi: Phi, value: Value): void {
  goto.moves.push([phi, value]);
  phi.inputs.push(value);
}
