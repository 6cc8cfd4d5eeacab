import * as L from '../../../../as-core/layout';
import { instructionOf } from '../../../../translator/decoder';
import type { Instruction } from '../../../../translator/instructions/definition';
import type { InterruptLine } from '../../../chip/interrupts';
import { type Machine, systemOf } from '../../../machine/machine';
import type { System } from '../../../machine/system';
import { addressOf, addressText, decodeAt, type SymbolInfo, SymbolTable } from '../symbols';
import { observeSteps, type StepObserver } from '../../../machine/run/stepper';
import { type CallNode, CallTree, type FunctionProfile, newFunction } from './call-tree';
import { LatencyMeter } from './latency';
import type { Profile } from './report';
import { Stacks } from '../stacks';

export interface ProfileOptions {
  readonly symbols?: SymbolTable;
}

export interface Profiler {
  /** What has been measured so far. */
  report(): Profile;
  stop(): void;
}

const ADDS_SP = /^ADD (HL|IX|IY),SP$/;
const codeKey = (pc: number, xpc: number): number => (pc < L.XPC_WINDOW ? pc : (xpc << 16) | pc);

interface Frame {
  /** The physical address of its return address. */
  readonly slot: number;
  readonly caller: CallNode;
  /** Who is charged for code in this frame that has no symbol. */
  unnamed?: CallNode;
  /** The symbol whose middle was called: that is a function which the symbol file leaves out. */
  within?: SymbolInfo;
}

/**
 * Charges each instruction to the function that holds it. Who called that is kept for each stack, and a call is
 * over once SP has passed its return address, so nothing depends on calls and returns being paired.
 */
class Recorder implements StepObserver {
  private readonly tree = new CallTree();
  private readonly stacks: Stacks<CallNode, Frame>;
  private readonly latency: LatencyMeter;
  private readonly functions = new Map<SymbolInfo | string, FunctionProfile>();
  private readonly owners = new Map<number, SymbolInfo | null>();
  private node: CallNode;
  private owner: SymbolInfo | null = null;
  // As the last step began, and where the one before it was.
  private pc = -1;
  private xpc = 0;
  private sp = 0;
  private cycles = 0;
  private previousPc = 0;
  /** Where it ended, to notice a reset or a change by the host. */
  private nextPc = -1;

  constructor(
    private readonly system: System,
    private readonly symbols: SymbolTable,
  ) {
    this.stacks = new Stacks(system);
    this.latency = new LatencyMeter(system);
    this.node = this.tree.root;
  }

  beforeStep(): void {
    const { core } = this.system;
    const { memory } = core;
    this.previousPc = this.pc;
    this.pc = memory.get(L.PC);
    this.xpc = memory.get(L.XPC);
    this.sp = memory.get(L.SP);
    this.cycles = core.cycles;
    if (this.pc === this.nextPc) return;
    this.stacks.locate(this.sp);
    this.arrive(this.pc, this.xpc);
  }

  afterStep(): void {
    const { system, stacks } = this;
    const { memory } = system.core;
    const pc = (this.nextPc = memory.get(L.PC));
    const xpc = memory.get(L.XPC);
    const sp = memory.get(L.SP);
    this.node.clocks += system.core.cycles - this.cycles;
    this.latency.noteEnabled();
    const left = this.ownerAt(pc, xpc) !== this.owner;
    const returnAddressGone = (stacks.current.frames.at(-1)?.slot ?? Infinity) < stacks.position;
    if (sp === this.sp && !left && !returnAddressGone) return;

    const instruction = this.instructionAt(this.pc);
    if (sp === this.sp || this.loadsSp(instruction)) stacks.locate(sp);
    else stacks.move(this.sp, sp, this.node);
    const flow = instruction?.flow;
    const isCall = flow === 'call' && sp !== this.sp;
    // With the return address on top, as it is after a call through a pointer.
    const isTailCall = flow === 'jump' && left && stacks.current.frames.at(-1)?.slot === stacks.position;
    const mayReturn = (flow === 'return' && sp !== this.sp) || instruction?.mnemonic.startsWith('JP (');
    if (isCall || isTailCall) this.enter(isCall ? this.node : stacks.current.frames.at(-1)!.caller, pc, xpc);
    else if (left || mayReturn) {
      stacks.unwind();
      this.arrive(pc, xpc);
      if (left && !mayReturn && this.owner?.address.logical === pc) this.node.function.calls++;
    }
  }

  interrupted(line: InterruptLine, clocks: number): void {
    const { pc, xpc, sp } = this.system.cpu.registers;
    const entry = this.tree.child(this.node, this.functionFor(`[interrupt ${line.source}]`));
    entry.clocks += clocks;
    entry.function.calls++;
    this.latency.entered(line);
    this.stacks.move((sp + 2) & 0xffff, sp, entry);
    this.openFrame(entry).unnamed = entry;
    this.arrive((this.nextPc = pc), xpc);
    if (this.owner?.address.logical === pc) this.node.function.calls++;
  }

  reset(): void {
    for (const { frames } of this.stacks.all) frames.length = 0;
    this.nextPc = -1;
  }

  report(): Profile {
    const { functions, chains } = this.tree.summarise();
    const stacks = this.stacks.all
      .filter(({ deepestIn }) => deepestIn)
      .map(({ top, low, topSp, deepestIn }) => ({
        top: topSp,
        physicalTop: top,
        bytes: top - low,
        deepestIn: deepestIn!.function.name,
      }));
    return {
      clocks: functions.reduce((sum, { selfClocks }) => sum + selfClocks, 0),
      functions,
      chains,
      interrupts: [...this.latency.sources.values()].map((entry) => ({ ...entry })),
      stacks: stacks.sort((a, b) => b.bytes - a.bytes),
    };
  }

  private enter(caller: CallNode, pc: number, xpc: number): void {
    const match = this.symbols.symbolAt(addressOf(pc, xpc));
    this.openFrame(caller).within = match?.offset ? match.symbol : undefined;
    this.arrive(pc, xpc);
    this.node.function.calls++;
  }

  private openFrame(caller: CallNode): Frame {
    const { stacks } = this;
    stacks.unwind(stacks.position + 1);
    // The first call on a new stack returns to the code that set it up.
    if (stacks.current.frames.length === 0)
      stacks.current.frames.push({
        slot: Infinity,
        caller: this.tree.root,
        unnamed: this.owner ? undefined : this.node,
      });
    const frame = { slot: stacks.position, caller };
    stacks.current.frames.push(frame);
    return frame;
  }

  /** Gives the innermost frame to the function at PC: after a jump, that takes the place of the one before. */
  private arrive(pc: number, xpc: number): void {
    const { tree } = this;
    const { frames } = this.stacks.current;
    if (frames.length === 0) frames.push({ slot: Infinity, caller: tree.root });
    const frame = frames[frames.length - 1];
    this.owner = this.ownerAt(pc, xpc);
    if (this.owner && this.owner !== frame.within) {
      this.node = tree.child(frame.caller, this.functionFor(this.owner));
      return;
    }
    const address = addressOf(pc, xpc);
    frame.unnamed ??= tree.child(
      frame.caller,
      this.functionFor(this.symbols.nameAt(address) ?? addressText(address)),
    );
    this.node = frame.unnamed;
  }

  /** A load from `SP + n` makes room for locals, and is no change of stack. */
  private loadsSp(instruction: Instruction | undefined): boolean {
    if (!instruction?.mnemonic.startsWith('LD SP,')) return false;
    return this.previousPc < 0 || !ADDS_SP.test(this.instructionAt(this.previousPc)?.mnemonic ?? '');
  }

  private instructionAt(pc: number): Instruction | undefined {
    const decoded = decodeAt(this.system, addressOf(pc, this.xpc));
    return decoded.index < 0 ? undefined : instructionOf(decoded);
  }

  private ownerAt(pc: number, xpc: number): SymbolInfo | null {
    const key = codeKey(pc, xpc);
    let owner = this.owners.get(key);
    if (owner === undefined)
      this.owners.set(key, (owner = this.symbols.functionAt(addressOf(pc, xpc)) ?? null));
    return owner;
  }

  private functionFor(key: SymbolInfo | string): FunctionProfile {
    let known = this.functions.get(key);
    if (known) return known;
    if (typeof key === 'string') known = newFunction(key);
    else {
      const line = this.symbols.lineAt(key.address);
      known = newFunction(key.name, line && { file: line.file, line: line.line });
    }
    this.functions.set(key, known);
    return known;
  }
}

/** Counts every clock from now on. The machine interprets until `stop`, with the same results. */
export function startProfile(
  machine: Machine,
  { symbols = new SymbolTable() }: ProfileOptions = {},
): Profiler {
  const system = systemOf(machine);
  const recorder = new Recorder(system, symbols);
  const ends = [observeSteps(system, recorder), system.resets.add(() => recorder.reset())];
  return { report: () => recorder.report(), stop: () => ends.splice(0).forEach((end) => end()) };
}
