import { InterruptController } from './interrupts';
import { IoBus } from './io-bus';
import { LastingMemories } from './lasting/lasting-memories';
import type { CallbackGuard } from './listeners';
import { type ChipPins, createPins } from './pin';
import { Scheduler } from './scheduler';

export const CHIP_REVISIONS = ['3000', '3000a'] as const;
export type ChipRevision = (typeof CHIP_REVISIONS)[number];

/** `power` is power-on, the first time or after a cut; `pin` is /RESET. */
export type ResetCause = 'power' | 'pin' | 'watchdog';

/** A part of the chip or the board that holds state. */
export interface Unit {
  /**
   * All that the unit remembers, as plain JSON data (no Infinity, undefined or typed array). A snapshot copies
   * it and later assigns it back, so its keys are a stored format, and nothing may keep a reference into it.
   * Named alarms, interrupt lines and the clocks' rates are saved for the unit.
   */
  state: object;
  /** The keys of `state` whose values vary in shape, such as a table by address. A restore checks the rest. */
  readonly freeForm?: readonly string[];
  /** Called once before the first instruction too. Interrupt lines are already clear; alarms are not. */
  reset(cause: ResetCause): void;
  /** Rebuilds what follows from `state`, such as pin routing, after every unit's state has been replaced. */
  restored?(): void;
}

/**
 * A register that moves bytes to or from a buffer. It offers only those accesses that do nothing else, and
 * whose time does not matter as long as no alarm or other access comes between them.
 */
export interface DataPort {
  /** Puts what the next reads would give at the start of `into`, and returns how many. It changes nothing. */
  preview(into: Uint8Array): number;
  /** The first `count` of those reads have been made. */
  skip(count: number): void;
  /** How many writes may wait. */
  room(): number;
  /** Makes that many of them. */
  put(bytes: Uint8Array, count: number): void;
}

/** What an IOE instruction reaches. */
export interface ExternalBus {
  /** Whether anyone can see the pins during a cycle. If not, `begin` may be left out. */
  readonly watched: boolean;
  /** An access takes 2 clocks plus these. The clock has moved past them when `read` or `write` is called. */
  waitStates(address: number): number;
  /** Called on the access's first clock. A read has no `value`. */
  begin(address: number, value?: number): void;
  read(address: number): number;
  write(address: number, value: number): void;
  /** What such an access reaches now, if that is a data port. */
  dataPort?(address: number, write: boolean): DataPort | null;
}

export interface ChipOptions {
  readonly revision: ChipRevision;
  readonly crystalHz: number;
  /** False keeps the watchdog from ever resetting the chip. */
  readonly watchdog: boolean;
  readonly fastSerial: boolean;
}

/** What a unit can ask of the machine around it. */
export interface ChipServices extends CallbackGuard {
  /** Explains silent firmware to the user, once per `kind`. The machine adds the PC. */
  notice(kind: string, message: string): void;
  /** Resets the chip once the current instruction has ended. */
  requestReset(cause: ResetCause): void;
}

/** All that a unit is built from. */
export class ChipContext {
  readonly scheduler: Scheduler;
  readonly interrupts: InterruptController;
  readonly io = new IoBus();
  readonly pins: ChipPins;
  readonly lasting: LastingMemories;
  readonly units = new Map<string, Unit>();
  private atPowerOn = '{}';

  constructor(
    readonly options: ChipOptions,
    readonly services: ChipServices,
  ) {
    this.scheduler = new Scheduler(options.crystalHz);
    this.interrupts = new InterruptController(this.scheduler);
    this.pins = createPins(services);
    this.add('interrupts', this.interrupts);
    this.add('io', this.io);
    this.lasting = this.add('lasting', new LastingMemories(this.scheduler));
  }

  get is3000A(): boolean {
    return this.options.revision === '3000a';
  }

  /** Units are reset in the order in which they were added. The name is their key in a snapshot. */
  add<T extends Unit>(name: string, unit: T): T {
    if (this.units.has(name)) throw new Error(`Two units are named ${name}`);
    this.units.set(name, unit);
    return unit;
  }

  /** Call once the machine has been built. A unit that comes later, such as the simulator interface, is left out. */
  rememberPowerOn(): void {
    this.atPowerOn = JSON.stringify(
      Object.fromEntries(Array.from(this.units, ([name, { state }]) => [name, state])),
    );
  }

  /** By unit, and a new copy each time. */
  statesAtPowerOn(): Record<string, object> {
    return JSON.parse(this.atPowerOn) as Record<string, object>;
  }

  reset(cause: ResetCause): void {
    for (const unit of this.units.values()) unit.reset(cause);
  }
}
