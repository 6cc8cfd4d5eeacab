import * as L from '../../as-core/layout';
import { BlockCache } from '../../translator/cache/block-cache';
import { CoreMemory } from '../../translator/cache/core-memory';
import { type Board, fitResistors } from '../boards/board';
import { ColdBoot } from '../chip/boot/cold-boot';
import { OutsideListeners, type Tape, UserAlarms } from '../chip/outside';
import { ChipContext, type ChipRevision, type ChipServices, type ResetCause } from '../chip/unit';
import { Core, type FrameWatcher } from '../chip/cpu/core';
import { coreCallsOf } from './core-calls';
import { Cpu } from '../chip/cpu/cpu';
import type { CutWrite } from '../chip/lasting/lasting-memory';
import { MemoryBus } from '../chip/memory/memory-bus';
import { placeChips } from '../chip/memory/placement';
import { createPortUnits, type PortUnits } from '../chip/peripherals/ports';
import { createSerialPorts, type SerialSystem } from '../chip/peripherals/serial';
import { createSystemUnits, type SystemUnits } from '../chip/peripherals/system';
import { connectStatusPulses } from './status-pulses';
import { createTimerUnits } from '../chip/peripherals/timers';
import { createProtection, type Protection, type Violation } from '../chip/protection';
import { FittedParts } from '../parts/wiring/fitted-parts';
import { IoBanks } from '../parts/wiring/io-banks';
import { losePower } from './power-loss';
import type { RamFill } from './ram-fill';
import { awaitRunaway } from './run/endings';
import { Engines, type Tuning } from './run/engines';
import { IoRouter } from './run/io-router';
import { type Limits, Runner, type StopCause } from './run/runner';

export interface SystemConfig {
  readonly board: Board;
  readonly chip: ChipRevision;
  readonly watchdog: boolean;
  readonly fastSerial: boolean;
  readonly stayOn: boolean;
  readonly ramFill?: RamFill;
  readonly tuning: Tuning;
}

/** An explanation for firmware that may otherwise just stay silent. Each kind comes once. */
export interface Notice {
  readonly kind: string;
  readonly message: string;
  readonly pc: number;
}

/** The chip on its board: every part, wired together. `Machine` is its public face. */
export class System implements ChipServices {
  readonly context: ChipContext;
  readonly core: Core;
  readonly cache: BlockCache;
  readonly cpu: Cpu;
  readonly memory: MemoryBus;
  readonly units: SystemUnits;
  readonly ports: PortUnits;
  readonly serial: SerialSystem;
  readonly parts: FittedParts;
  readonly engines: Engines;
  readonly runner: Runner;
  readonly io: IoRouter;
  readonly coldBoot: ColdBoot;
  /** Null on the first silicon. */
  readonly protection: Protection | null;
  readonly userAlarms: UserAlarms;

  readonly notices = new OutsideListeners<Notice>(this);
  readonly violations = new OutsideListeners<Violation>(this);
  readonly resets = new OutsideListeners<{ cause: ResetCause }>(this);
  /** The CPU has run into blank memory, for the first time since a reset. */
  readonly runaways = new OutsideListeners<string>(this);
  /** Where the CPU was when the last reset came. */
  resetAt = { pc: 0, xpc: 0 };
  /** The writes that the last power cut broke off. */
  cutWrites: readonly CutWrite[] = [];
  /** Whether a jump-to-self leaves the board running. */
  stayOn: boolean;
  /** Called when the machine has been put into another state. */
  readonly restores = new Set<() => void>();
  frameWatcher: FrameWatcher | null = null;
  /** Set while a debugger keeps a history. */
  tape: Tape | null = null;
  /** Asked at an instruction with MARK_BREAK. True stops in front of it, and must stop the runner too. */
  onBreakMark: (() => boolean) | null = null;

  private readonly noticed = new Set<string>();
  private cutSeed = 0;
  private failure: { error: unknown } | null = null;

  constructor(
    coreModule: WebAssembly.Module,
    readonly config: SystemConfig,
  ) {
    const { board, chip, watchdog, fastSerial, tuning } = config;
    const context = new ChipContext(
      { revision: chip, crystalHz: board.crystalHz, watchdog, fastSerial },
      this,
    );
    const { bases, memorySize } = placeChips(board.memories.map(({ size }) => size));
    const coreMemory = new CoreMemory(memorySize);
    coreMemory.set(L.IS_3000A, Number(context.is3000A));
    coreMemory.set(L.STACK_HIGH, 0x10000);

    this.context = context;
    this.userAlarms = new UserAlarms(context.scheduler, this);
    this.stayOn = config.stayOn;
    this.core = new Core(coreModule, coreMemory, coreCallsOf(this));
    this.cache = new BlockCache(coreMemory, tuning.arenaEnd);
    this.engines = new Engines(this.core, this.cache, tuning, (reason) =>
      this.notice(
        'no-jit',
        `Wasm cannot be compiled at run time here, so the blocks engine carries on: ${reason}`,
      ),
    );
    this.runner = new Runner(context, this.core, this.engines, (cause) => this.reset(cause));
    this.cpu = context.add('cpu', new Cpu(this.core, (logical) => this.memory.peek(logical, 'code')));
    this.memory = new MemoryBus(context, this.core, this.cache, board.memories, bases);

    const { pulses } = createTimerUnits(context);
    this.units = createSystemUnits(context);
    this.ports = createPortUnits(context, pulses);
    this.serial = createSerialPorts(context, pulses);
    const banks = new IoBanks(this.ports.externalIo, this);
    this.io = new IoRouter(this.core, this.runner, context.io, banks);
    connectStatusPulses(this, this.units.outputPins);
    this.protection = createProtection(this);
    this.coldBoot = context.add('coldBoot', new ColdBoot(this));
    fitResistors(board, context.pins);
    this.parts = new FittedParts(board.spec.parts, context, banks, this.serial.deviceBuses);
    context.reset('power');
  }

  /** Throws what a user's callback threw during the run, once the machine is at rest. */
  run(limits: Limits): StopCause {
    const cause = this.runner.run(limits);
    const { failure } = this;
    this.failure = null;
    if (failure) throw failure.error;
    return cause;
  }

  notice(kind: string, message: string): void {
    if (this.noticed.has(kind) || (kind === 'watchdog' && this.coldBoot.awaitsFirstByte)) return;
    this.noticed.add(kind);
    this.notices.emit({ kind, message, pc: this.cpu.registers.pc });
  }

  requestReset(cause: ResetCause): void {
    this.runner.requestReset(cause);
  }

  /** It comes straight back. */
  cutPower(seed: number): void {
    this.cutSeed = seed;
    this.requestReset('power');
  }

  fail(error: unknown): void {
    // Between runs there is no Wasm to unwind through, and the caller is right here.
    if (!this.runner.running) throw error;
    this.failure ??= { error };
    this.runner.stop({ reason: 'stopped' });
  }

  private reset(cause: ResetCause): void {
    const { pc, xpc } = this.cpu.registers;
    this.resetAt = { pc, xpc };
    if (cause === 'power') this.cutWrites = losePower(this, this.cutSeed);
    this.context.reset(cause);
    awaitRunaway(this);
    this.resets.emit({ cause });
  }
}
