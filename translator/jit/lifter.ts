// Translates a plan's instructions into statements, following register values across the whole region.
import * as L from '../../as-core/layout';
import { addressOfKey, decodeAtKey, fetchWaitsOfKey, locationOfKey, mappingOfKey } from '../cache/keys';
import { baseClocks, type Decoded, instructionOf, ioSpaceOf, nextAddress } from '../decoder';
import { slotMask } from '../instructions/effects';
import { Operation } from '../instructions/operation';
import { probeKindOf } from '../instructions/probe-kinds';
import { traitsOf } from '../instructions/traits';
import { isZero, type Value, xor } from '../values';
import { analyse, dominates, type FlowGraph } from './flow-graph';
import { type Goto, Phi, type RegionCode, type Statement } from './ir';
import { bitOf, findLoops, type Loop, markVarying } from './loops';
import { LAST_SLOT, type Path } from './path';
import { PathWriter, RegionContext } from './path-writer';
import type { PlannedBlock, RegionPlan } from './plan';

/** Compilers copy a long or a small structure with a block move. Up to this many passes are unrolled. */
const MAX_UNROLLED_PASSES = 16;

export function lift(plan: RegionPlan): RegionCode {
  // The plan's entry may head a loop, so an empty block goes in front of it.
  const successors = [
    [1],
    ...plan.blocks.map(({ next, targets }) => [...targets, next].filter((i) => i >= 0).map((i) => i + 1)),
  ];
  const graph = analyse(successors);
  const decoded = plan.blocks.map(decodeBlock);
  const loops = findLoops(graph, successors, decoded);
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
    let differing = loop?.varying ?? 0;
    let unsaved = differing;
    for (const arrival of arrivals) {
      if (arrival !== arrivals[0]) path.intersect(arrival.path);
      for (let slot = 0; slot <= LAST_SLOT; slot += 4) {
        if (arrival.path.get(slot) !== path.get(slot)) differing |= bitOf(slot);
        if (!arrival.path.isStored(slot)) unsaved |= bitOf(slot);
      }
    }
    for (let slot = 0; slot <= LAST_SLOT; slot += 4) {
      if (differing & bitOf(slot)) {
        const phi = new Phi(slotMask(slot));
        for (let i = 0; i < arrivals.length; i++) move(arrivals[i].goto, phi, arrivals[i].path.get(slot));
        path.set(slot, phi);
      }
    }
    if (this.context.callsOut)
      path.stored = path.registers.map((value, i) => ((unsaved >> i) & 1 ? null : value));
    if (loop) {
      loop.varying = differing;
      loop.registers = path.registers;
      loop.stored = path.stored;
      path.stackBytes.clear();
    }
    return path;
  }

  private liftBlock(writer: PathWriter): void {
    const planned = this.plan.blocks[writer.block - 1];
    const instructions = this.decoded[writer.block - 1];
    for (let i = 0; i < instructions.length; i++)
      if (!this.liftInstruction(writer, planned, instructions[i])) return;
    const end = (addressOfKey(planned.key) + planned.bytes.length) & 0xffff;
    if (planned.thenInterpret) writer.interpret(end);
    else this.fallThrough(writer, planned, end);
  }

  /** False if it has ended the block. */
  private liftInstruction(writer: PathWriter, planned: PlannedBlock, decoded: Decoded): boolean {
    const instruction = instructionOf(decoded);
    const { repeat } = instruction;
    const traits = traitsOf(instruction);
    const passes = repeat ? writer.path.get(L.BC) : 1;
    const ioSpace = ioSpaceOf(decoded);
    if ((repeat && ioSpace) || typeof passes !== 'number' || passes < 1 || passes > MAX_UNROLLED_PASSES) {
      writer.interpret(decoded.address);
      return false;
    }

    const fetching = decoded.length * fetchWaitsOfKey(planned.key);
    const cost = baseClocks(decoded) + fetching + (repeat ? passes * (repeat.access + repeat.rest) : 0);
    writer.begin(decoded, traits, mappingOfKey(planned.key), cost);
    if (ioSpace) {
      writer.effects.io = { space: ioSpace, clocks: cost - traits.ioClocks, written: [] };
      instruction.operate(cpuOf(writer, decoded));
      writer.endIo(nextAddress(decoded), instruction.privileged === true);
    } else if (instruction.condition) this.branch(writer, planned, decoded, cost);
    else this.operate(writer, planned, decoded, cost, passes);
    return !instruction.flow;
  }

  private branch(writer: PathWriter, planned: PlannedBlock, decoded: Decoded, cost: number): void {
    const { condition, clocks, clocksIfSkipped = clocks } = instructionOf(decoded);
    writer.branch(
      condition!(cpuOf(writer, decoded)),
      (taken) => this.operate(taken, planned, decoded, cost, 1),
      (skipped) => {
        skipped.end(cost - clocks + clocksIfSkipped);
        this.countEdge(skipped, planned, decoded, 0, 1);
        this.fallThrough(skipped, planned, nextAddress(decoded));
      },
    );
  }

  private operate(
    writer: PathWriter,
    planned: PlannedBlock,
    decoded: Decoded,
    cost: number,
    passes: number,
  ): void {
    const instruction = instructionOf(decoded);
    const { frame, setsPriority, setsMode } = traitsOf(instruction);
    const cpu = cpuOf(writer, decoded);
    const sp = writer.path.get(L.SP);
    for (let pass = 0; pass < passes; pass++) instruction.operate(cpu);
    if (frame === 'saves') writer.noteSavedIx();
    if (frame === 'restores') writer.expectSavedIx(sp);
    if (setsPriority || setsMode) writer.bailIfPriorityMatters(setsMode);
    writer.end(cost);
    if (instruction.repeat) this.countEdge(writer, planned, decoded, 0, passes);
    else if (instruction.condition) this.countEdge(writer, planned, decoded, 1, 1);
    else if (this.plan.countsEdges && probeKindOf(instruction) === L.KIND_COMPUTED)
      this.countEdge(writer, planned, decoded, writer.path.get(L.PC), 1);
    if (instruction.flow) this.jump(writer, planned);
  }

  /** It follows the instruction's end, since one that bails out is counted by the interpreter. */
  private countEdge(
    writer: PathWriter,
    { key }: PlannedBlock,
    { address }: Decoded,
    way: Value,
    amount: number,
  ): void {
    if (this.plan.countsEdges)
      writer.countEdge(locationOfKey(key) + address - addressOfKey(key), way, amount);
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
    if (loop && !goesBack && !(loop.varying & bitOf(L.SP))) writer.guardStack(address);
    // Checked on the way in, flags that the loop overwrites need not be carried round it.
    if (loop) writer.checkMeter(address, loop.demand);
    const goto = writer.goto(block, this.graph.predecessors[block].length > 1);
    if (!goesBack) return void this.arrivals[block].push({ path: writer.path, goto });

    this.closeLoop(loop!, writer.path, goto);
  }

  private closeLoop(loop: Loop, path: Path, goto: Goto): void {
    for (let slot = 0; slot <= LAST_SLOT; slot += 4) {
      const atHead = loop.registers[slot >> 2];
      const stored = loop.stored[slot >> 2];
      const value = path.get(slot);
      if (value === atHead && (stored === null || stored === path.stored[slot >> 2])) continue;
      if (loop.varying & bitOf(slot)) {
        if (this.assumptionsHeld) move(goto, atHead as Phi, value);
        continue;
      }
      this.assumptionsHeld = false;
      markVarying(this.loops, loop, slot);
    }
  }
}

function cpuOf({ effects }: PathWriter, decoded: Decoded): Operation {
  return new Operation(
    effects,
    { altd: decoded.altd, io: effects.io !== null },
    decoded.operand,
    nextAddress(decoded),
  );
}

function move(goto: Goto, phi: Phi, value: Value): void {
  goto.moves.push({ phi, value });
  phi.inputs.push(value);
}
