import { XPC } from '../../../../as-core/layout';
import { buildMachine } from '../../../machine/create-machine';
import { type Machine, systemOf } from '../../../machine/machine';
import type { EngineName, Tuning } from '../../../machine/run/engines';
import type { System } from '../../../machine/system';
import { Dice } from '../dice';
import { addressesOf } from '../registers';
import { type EnginesCase, type Setting, START_REGISTERS } from './case';
import { link, type LinkedRoutine } from './link';
import { CONTROLLERS } from './packet-idioms';
import { SPI_PARTS } from './storage-idioms';
import { PROBE_BANK } from './system-idioms';
import { TWIN_XPC } from './world';

/** Named values, in the order in which they are compared. */
export type Observation = Record<string, number | string | undefined>;

export const CRYSTAL_HZ = 22_118_400;
const NOISE_SIZE = 0x10000;
let noise: Uint8Array | undefined;

function fillWithNoise(bytes: Uint8Array, seed: number): void {
  const dice = noise ? null : new Dice(0);
  noise ??= Uint8Array.from({ length: 2 * NOISE_SIZE }, () => dice!.byte());
  for (let at = 0; at < bytes.length; at += NOISE_SIZE) {
    const start = (seed + at / 0x101) & (NOISE_SIZE - 1);
    bytes.set(noise.subarray(start, start + Math.min(NOISE_SIZE, bytes.length - at)), at);
  }
}

/** One engine's machine, set up for a case. */
export class Contender {
  readonly system: System;
  readonly routines: readonly LinkedRoutine[];
  /** What has happened since the engines were last compared. */
  events: Observation[] = [];
  snapshot: Uint8Array | null = null;
  /** Called once, from within the next write to the probe's bank. */
  onNextWrite: (() => void) | null = null;
  private readonly symbols: Map<string, number>;

  static async create(
    subject: EnginesCase,
    engine: EngineName,
    tuning?: Partial<Tuning>,
  ): Promise<Contender> {
    const memories = [
      { kind: 'flash', sizeKB: subject.flashKB, select: 0 },
      { kind: 'ram', sizeKB: subject.ramKB, select: 1 },
    ] as const;
    const parts = [...(subject.ethernet ? CONTROLLERS : []), ...(subject.spi ? SPI_PARTS : [])];
    const options = {
      board: { chip: subject.chip, crystalHz: CRYSTAL_HZ, memories, parts },
      engine,
      stayOn: true,
    };
    return new Contender(subject, engine, await buildMachine(options, { ...subject.tuning, ...tuning }));
  }

  private constructor(
    readonly subject: EnginesCase,
    readonly engine: EngineName,
    readonly machine: Machine,
  ) {
    const { memory, runner } = (this.system = systemOf(machine));
    const { slice } = runner;
    runner.skipsIdleLoops = slice.bursts.enabled = slice.passesQuietAlarms = engine !== 'interpreter';
    this.symbols = addressesOf(this.system);
    for (const { bytes } of memory.chips) fillWithNoise(bytes, subject.seed);
    this.applySettings();
    this.routines = link(subject.routines, {
      symbols: this.symbols,
      physicalAddress: (logical, xpc) => this.withXpc(xpc, () => memory.physicalAddress(logical, 'code')),
    });
    for (const key of START_REGISTERS) machine.registers[key] = subject.registers[key];
    this.loadCopies();
    this.restart();
    this.listen();
  }

  write({ name, value }: Setting): void {
    const address = this.symbols.get(name);
    if (address !== undefined) this.system.context.io.write(address, value);
  }

  /** Puts a program that has lost its way back at its start. The general registers keep their values. */
  restart(): void {
    const { registers } = this.machine;
    for (const { name } of this.subject.remaps) this.write(this.original(name));
    this.applySettings();
    for (const key of ['sp', 'xpc', 'ip', 'iir', 'eir', 'su'] as const) {
      const value = key === 'su' ? 0 : this.subject.registers[key];
      if (registers[key] !== value) registers[key] = value;
    }
    for (const routine of this.routines) this.load(routine, 0);
    registers.pc = this.routines[0]?.address ?? 0;
  }

  original(name: string): Setting {
    return this.subject.settings.findLast((setting) => setting.name === name) ?? { name, value: 0 };
  }

  get isLost(): boolean {
    const { pc } = this.machine.registers;
    return !this.routines.some(({ address, bytes }) => ((pc - address) & 0xffff) < bytes.length);
  }

  /** Writes a copy of the routine where the present mapping has it, touching only the bytes that differ. */
  load({ address, xpc, bytes, varying }: LinkedRoutine, copy: number): void {
    const { memory } = this.system;
    this.withXpc(xpc, () => {
      bytes.forEach((byte, offset) => {
        const value = copy > 0 && varying.includes(offset) ? (byte + copy) & 0xff : byte;
        const place = memory.locateLogical((address + offset) & 0xffff, 'code');
        if (place && place.chip.bytes[place.offset] !== value)
          memory.load(place.chip, place.offset, Uint8Array.of(value));
      });
    });
  }

  note(event: string, details: Observation = {}): void {
    const { af, bc, de, hl, ix, iy, sp, altAf, altBc, altDe, altHl, xpc, ip } = this.machine.registers;
    const { cycles, instructions } = this.system.core;
    const seen = {
      event,
      af,
      bc,
      de,
      hl,
      ix,
      iy,
      sp,
      altAf,
      altBc,
      altDe,
      altHl,
      xpc,
      ip,
      instructions,
      cycles,
    };
    this.events.push(Object.assign(seen, details));
  }

  watchWrites(location: number): void {
    this.system.memory.watchWrites(location, (logical, physical, value) =>
      this.note('a watched write', { logical, physical, value }),
    );
  }

  private applySettings(): void {
    for (const setting of this.subject.settings) this.write(setting);
  }

  /** Wherever a remap leads, the program goes on in a copy that differs in a few constants. */
  private loadCopies(): void {
    this.subject.remaps.forEach((remap, index) => {
      this.write(remap);
      for (const routine of this.routines) this.load(routine, index + 2);
      this.write(this.original(remap.name));
    });
    for (const routine of this.routines) {
      if (routine.xpc !== undefined) this.load({ ...routine, xpc: routine.xpc ^ TWIN_XPC }, 1);
    }
  }

  private withXpc<T>(xpc: number | undefined, work: () => T): T {
    if (xpc === undefined) return work();
    const { memory } = this.system.core;
    // Only `physicalAddress` looks at it meanwhile, so the page tables need not follow.
    const before = memory.get(XPC);
    memory.set(XPC, xpc);
    const result = work();
    memory.set(XPC, before);
    return result;
  }

  private listen(): void {
    const { machine, system } = this;
    machine.attachIo(PROBE_BANK, {
      read: (address) => {
        this.note('an external read', { address });
        return system.core.cycles & 0xff;
      },
      write: (address, value) => {
        this.note('an external write', { address, value });
        this.onNextWrite?.();
        this.onNextWrite = null;
      },
    });
    system.context.interrupts.watch({ entered: ({ source }) => this.note('an interrupt', { source }) });
    machine.on('notice', ({ message }) => {
      this.events.push({ event: `the notice "${message}"`, cycles: system.core.cycles });
    });
    machine.on('reset', ({ cause }) => this.note('a reset', { cause }));
  }
}
