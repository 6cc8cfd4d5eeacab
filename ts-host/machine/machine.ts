import {
  refuse,
  requireBoolean,
  requireFunction,
  requireInteger,
  requireNonNegative,
  requireOneOf,
  requireOptions,
} from '../common/arguments';
import { saveLasting } from '../boards/lasting-state';
import type { Wear } from '../chip/lasting/lasting-memory';
import type { Listeners } from '../chip/listeners';
import { takeInput } from '../chip/outside';
import type { Pin, PinName } from '../chip/pin';
import type { ResetCause } from '../chip/unit';
import type { Registers } from '../chip/cpu/registers';
import { InputError } from '../common/errors';
import { createHandles, type Handles } from './handles';
import type { Memory } from '../chip/memory/memory-access';
import { runAtFullSpeed, runInRealTime, type RunSlice } from './pacing/pacing';
import { RealTime } from './pacing/real-time';
import type { IoDevice, SlaveMaster } from '../chip/peripherals/ports';
import type { SerialPorts } from '../chip/peripherals/serial';
import type { SupplyEstimate } from '../chip/peripherals/system';
import type { Violation } from '../chip/protection';
import type { EthernetPort } from '../parts/ethernet/cable';
import type { BoardPart } from '../parts/wiring/fitted-parts';
import { ENGINE_NAMES, type EngineName } from './run/engines';
import type { Limits, StopCause } from './run/runner';
import { restoreSnapshot, takeSnapshot } from './snapshot/snapshot';
import type { StorageImage } from './storage';
import type { Notice, System } from './system';

/** Each counts from the start of the run, which ends at the first that is reached. */
export interface RunLimits {
  /** Emulated time. */
  readonly seconds?: number;
  readonly cycles?: number;
  readonly instructions?: number;
}

export interface AsyncRunOptions extends RunLimits {
  /** Keeps emulated time in step with the host's clock. */
  readonly realtime?: boolean;
}

export interface Stop extends StopCause {
  readonly pc: number;
  /** CPU clocks since power-on. */
  readonly cycles: number;
}

export interface Stats {
  /** An instruction with its prefixes counts once, and so does a whole block move. */
  readonly instructions: number;
  readonly cycles: number;
  readonly emulatedSeconds: number;
  /** Time spent inside `run`, compiling included. */
  readonly hostSeconds: number;
  /** Millions of instructions per host second, without the skipped ones. */
  readonly mips: number;
  /** Those of `instructions` that were in idle loops, and were counted instead of run. */
  readonly skippedInstructions: number;
  /** How many instructions each engine ran. */
  readonly instructionsByEngine: Readonly<Record<EngineName, number>>;
  readonly supply: SupplyEstimate;
  /** For each flash chip and EEPROM that has been erased. The one that would wear out first is first. */
  readonly wear: readonly Wear[];
}

export interface MachineEvents {
  notice: Notice;
  reset: { readonly cause: ResetCause };
  violation: Violation;
}

const LIMIT_NAMES = ['seconds', 'cycles', 'instructions'];

const systems = new WeakMap<Machine, System>();

/** The parts behind a machine, for the package's own tools. */
export function systemOf(machine: Machine): System {
  const system = systems.get(machine);
  if (system) return system;
  if (machine instanceof Machine) throw new InputError('The machine has been disposed');
  return refuse('machine', 'what createMachine of this copy of the package resolved to', machine);
}

/** A Rabbit 3000 on its board. `createMachine` makes one. */
export class Machine {
  #hostSeconds = 0;
  #knownHandles: Handles | undefined;
  /** Set while `runAsync` is under way. */
  #asyncRun: { stopped: boolean } | null = null;

  /** @internal */
  constructor(system: System) {
    systems.set(this, system);
    system.context.rememberPowerOn();
  }

  get registers(): Registers {
    return this.#handles.registers;
  }

  get memory(): Memory {
    return this.#handles.memory;
  }

  get serial(): SerialPorts {
    return this.#handles.serial;
  }

  get pins(): Readonly<Record<PinName, Pin>> {
    return this.#handles.pins;
  }

  /** The board's parts, by name. */
  get parts(): Readonly<Record<string, BoardPart>> {
    return this.#handles.parts;
  }

  /** The far end of the board's Ethernet cable, or null if it has no controller. */
  get ethernet(): EthernetPort | null {
    return this.#handles.ethernet;
  }

  /** What each serial flash, NAND flash, card and EEPROM holds, by the part's name. */
  get storage(): Readonly<Record<string, StorageImage>> {
    return this.#handles.storage;
  }

  /** The slave port, as its master sees it. */
  get slavePort(): SlaveMaster {
    return this.#handles.slavePort;
  }

  /** May be changed between runs. No result depends on it. */
  get engine(): EngineName {
    return systemOf(this).engines.name;
  }

  set engine(name: EngineName) {
    this.#atRest('engine').engines.name = requireOneOf(name, 'engine', ENGINE_NAMES);
  }

  /** CPU clocks since power-on; in a callback, up to the event. */
  get cycles(): number {
    const { scheduler } = systemOf(this).context;
    return scheduler.cpu.countAt(scheduler.now);
  }

  /** Emulated time since power-on; in a callback, up to the event. */
  get seconds(): number {
    return systemOf(this).context.scheduler.seconds;
  }

  get stats(): Stats {
    const { core, runner, units, context } = systemOf(this);
    const { instructionsRun, compiledInstructions: jit, interpretedInstructions: interpreter } = core;
    const hostSeconds = this.#hostSeconds;
    return {
      instructions: core.instructions,
      cycles: core.cycles,
      emulatedSeconds: this.seconds,
      hostSeconds,
      mips: hostSeconds > 0 ? instructionsRun / hostSeconds / 1e6 : 0,
      skippedInstructions: runner.idle.skippedInstructions,
      instructionsByEngine: { interpreter, blocks: instructionsRun - jit - interpreter, jit },
      supply: units.supply.estimate(),
      wear: context.lasting.all
        .flatMap(({ wear }) => wear ?? [])
        .sort((a, b) => a.lifeSeconds - b.lifeSeconds),
    };
  }

  /** Runs until a limit is reached or something ends the run. It stops between instructions. */
  run(limits: RunLimits = {}): Stop {
    requireOptions(limits, 'limits', LIMIT_NAMES);
    return this.#runTo(this.#absolute(limits));
  }

  /** `run`, with turns for the event loop. */
  async runAsync(options: AsyncRunOptions = {}): Promise<Stop> {
    requireOptions(options, 'options', [...LIMIT_NAMES, 'realtime']);
    const realtime = requireBoolean(options.realtime ?? false, 'realtime');
    const end = this.#absolute(options);
    if (this.#asyncRun) throw new InputError('runAsync is already under way');
    const { core, context } = this.#atRest('runAsync');
    const { scheduler } = context;
    const run = (this.#asyncRun = { stopped: false });
    let stop!: Stop;
    const pace = (runSlice: RunSlice): Promise<void> =>
      realtime ? runInRealTime(runSlice, new RealTime(this)) : runAtFullSpeed(runSlice);
    try {
      await pace((seconds) => {
        if (run.stopped) {
          stop = { ...stop, reason: 'stopped' };
          return false;
        }
        stop = this.#runTo({ ...end, tick: Math.min(end.tick, scheduler.now + this.#ticks(seconds)) });
        const ended =
          core.cycles >= end.cycles || core.instructions >= end.instructions || scheduler.now >= end.tick;
        return !ended && stop.reason === 'limit';
      });
      return stop;
    } finally {
      this.#asyncRun = null;
    }
  }

  /** Ends the run after the current instruction: from a callback, or at any time during `runAsync`. */
  stop(): void {
    systemOf(this).runner.stop({ reason: 'stopped' });
    if (this.#asyncRun) this.#asyncRun.stopped = true;
  }

  /** Pulses /RESET. Memory and the real-time clock keep their contents. */
  reset(): void {
    const system = systemOf(this);
    takeInput(system, () => system.requestReset('pin'));
  }

  /**
   * Cuts the power and brings it back. Flash, storage, EEPROMs and what the battery keeps stay, and a write to one
   * of them that is under way is left torn. The moment and `seed` decide how.
   */
  cutPower(options: { readonly seed?: number } = {}): void {
    const system = systemOf(this);
    requireOptions(options, 'options', ['seed']);
    const seed = requireInteger(options.seed ?? 0, 'seed', 0, 0xffffffff);
    takeInput(system, () => system.cutPower(seed));
  }

  /** Holds /RESET low, or lets it go. Time passes meanwhile. */
  holdReset(held: boolean): void {
    const system = systemOf(this);
    requireBoolean(held, 'held');
    takeInput(system, () => system.coldBoot.holdReset(held));
  }

  /** The flash chips' contents, for the `flash` option of a later machine. */
  saveFlash(): Uint8Array {
    return saveLasting(systemOf(this), 'flash');
  }

  /** Battery-backed RAM and the real-time clock, for the `battery` option of a later machine. */
  saveBattery(): Uint8Array {
    return saveLasting(systemOf(this), 'battery');
  }

  /** The whole machine as bytes, which `restore` takes on any engine and platform. */
  snapshot(): Uint8Array {
    return takeSnapshot(this.#atRest('snapshot'));
  }

  /** Refuses a damaged snapshot, or one of another board or chip, and then changes nothing. */
  restore(snapshot: Uint8Array): void {
    restoreSnapshot(this.#atRest('restore'), snapshot);
  }

  /** Calls back once, after that much emulated time. Returns the function that cancels it. */
  schedule(seconds: number, callback: () => void): () => void {
    const ticks = this.#ticks(requireNonNegative(seconds, 'seconds'));
    requireFunction(callback, 'callback');
    return systemOf(this).userAlarms.schedule(ticks, callback);
  }

  /**
   * Puts a device on one of the eight 8 KB banks of external I/O, in place of the board's parts there.
   * Returns the function that takes it off.
   */
  attachIo(bank: number, device: IoDevice): () => void {
    return systemOf(this).parts.attachIo(requireInteger(bank, 'bank', 0, 7), device);
  }

  /** Returns the function that removes the listener. */
  on<Name extends keyof MachineEvents>(
    name: Name,
    listener: (event: MachineEvents[Name]) => void,
  ): () => void {
    const system = systemOf(this);
    const events: { [N in keyof MachineEvents]: Listeners<MachineEvents[N]> } = {
      notice: system.notices,
      reset: system.resets,
      violation: system.violations,
    };
    requireOneOf(name, 'event', Object.keys(events));
    return events[name].add(listener);
  }

  /** Gives the machine's memory back. Nothing can be done with it afterwards. */
  dispose(): void {
    if (!systems.has(this)) return;
    this.#atRest('dispose').engines.jit.enabled = false;
    this.stop();
    systems.delete(this);
  }

  get #handles(): Handles {
    systemOf(this);
    return (this.#knownHandles ??= createHandles(() => systemOf(this)));
  }

  #absolute(limits: RunLimits): Limits {
    const { core, context } = systemOf(this);
    const limit = (name: keyof RunLimits): number => requireNonNegative(limits[name] ?? Infinity, name);
    return {
      cycles: core.cycles + Math.ceil(limit('cycles')),
      instructions: core.instructions + Math.ceil(limit('instructions')),
      tick: context.scheduler.now + this.#ticks(limit('seconds')),
    };
  }

  #runTo(limits: Limits): Stop {
    const system = this.#atRest('run');
    const started = performance.now();
    try {
      const cause = system.run(limits);
      const { pc } = system.cpu.registers;
      const { cycles } = system.core;
      // Spreading costs more than the rest of a short run.
      return cause.reason === 'limit' ? { reason: 'limit', pc, cycles } : { ...cause, pc, cycles };
    } finally {
      this.#hostSeconds += (performance.now() - started) / 1000;
    }
  }

  #ticks(seconds: number): number {
    return Math.round(seconds * systemOf(this).context.scheduler.main.hz);
  }

  #atRest(member: string): System {
    const system = systemOf(this);
    if (system.runner.running)
      throw new InputError(`${member} cannot be used from a callback of a running machine`);
    return system;
  }
}
