// The CPU stores a wide variable a byte or two at a time, and may leave out the bytes that do not change. This
// follows it from the first byte to the instruction where the store is over.
import { PC, SP } from '../../../as-core/layout';
import { isReplaying } from '../../chip/outside';
import type { System } from '../../machine/system';
import { Forecast } from '../checks/forecast';

/** The bytes of one variable, by their places in the core's memory. */
export type Bytes = readonly number[];

/** No more than this lies between two bytes of one store, but for an interrupt. */
const LONGEST_GAP = 100;
/** A handler that takes more clocks has switched tasks. */
const LONGEST_INTERRUPT = 20_000;
/** A function's own temporaries lie within this of SP. */
const FRAME = 256;

export class WholeStores {
  private variables: readonly Bytes[] = [];
  private readonly watched = new Map<number, () => void>();
  /** The bytes of the store that is under way. */
  private readonly stored = new Set<number>();
  private lastCycles = 0;
  /** While an interrupt has come between the bytes: SP after its return. */
  private returnSp: number | null = null;
  private cancelStep = (): void => {};
  private readonly forecast: Forecast;
  private readonly stopWatching: () => void;

  /** `onStore` is called between instructions. */
  constructor(
    private readonly system: System,
    private readonly onStore: () => void,
  ) {
    this.forecast = new Forecast(system);
    this.stopWatching = system.context.interrupts.watch({
      entered: () => {
        if (this.isUnderWay && !isReplaying(system)) this.returnSp ??= system.core.memory.get(SP) + 2;
      },
    });
  }

  get isUnderWay(): boolean {
    return this.stored.size > 0;
  }

  follow(variables: readonly Bytes[]): void {
    const { watched, system } = this;
    const wanted = new Set((this.variables = variables).flat());
    for (const [location, unwatch] of watched)
      if (!wanted.has(location)) void (unwatch(), watched.delete(location));
    for (const location of wanted) {
      if (watched.has(location)) continue;
      watched.set(
        location,
        system.memory.watchWrites(location, () => this.noteWrite(location)),
      );
      system.core.shortenSlice(0);
    }
  }

  close(): void {
    this.stored.clear();
    this.cancelStep();
    this.stopWatching();
    this.follow([]);
  }

  private noteWrite(location: number): void {
    if (isReplaying(this.system)) return;
    this.stored.add(location);
    this.lastCycles = this.system.core.cycles;
    this.system.runner.afterInstruction(this.decide);
  }

  private readonly decide = (): void => {
    const { runner, userAlarms } = this.system;
    this.cancelStep();
    if (!this.isUnderWay) return;
    if (this.goesOn()) {
      this.cancelStep = userAlarms.schedule(1, () => runner.afterInstruction(this.decide));
      return;
    }
    this.stored.clear();
    this.returnSp = null;
    this.onStore();
  };

  private goesOn(): boolean {
    const { stored } = this;
    const { memory, cycles } = this.system.core;
    if (this.returnSp !== null) {
      if (memory.get(SP) < this.returnSp) return cycles - this.lastCycles < LONGEST_INTERRUPT;
      [this.returnSp, this.lastCycles] = [null, cycles];
    }
    const begun = this.variables.filter((bytes) => bytes.some((location) => stored.has(location)));
    const missing = begun.flat().filter((location) => !stored.has(location));
    if (missing.length === 0 || cycles - this.lastCycles >= LONGEST_GAP) return false;
    // A loop that copies goes upwards.
    const mayLoop = begun.some((bytes) => !stored.has(bytes.at(-1)!));
    return !this.movesOn(missing, mayLoop);
  }

  /** Whether the next instruction belongs to something else: it calls, returns, jumps on, or writes elsewhere. */
  private movesOn(missing: Bytes, mayLoop: boolean): boolean {
    const { forecast } = this;
    const { memory } = this.system.core;
    if (!forecast.look()) return true;
    if (!forecast.taken) return false;
    const { accesses, writes } = forecast.formula;
    const values = forecast.evaluate();
    const stores = accesses.flatMap((access, at) =>
      access.write
        ? { ...access, locations: forecast.locations.subarray(2 * at, 2 * at + access.width) }
        : [],
    );
    const jump = writes.findLast(({ slot }) => slot === PC);
    if (jump && (!mayLoop || writes.some(({ slot }) => slot === SP) || values[jump.value] > memory.get(PC)))
      return true;
    return stores.some(({ space, address, locations }) => {
      if (locations.some((location) => this.stored.has(location))) return true;
      const isTemporary = space !== 'io' && ((values[address] + 2 - memory.get(SP)) & 0xffff) < FRAME;
      return !isTemporary && !locations.some((location) => missing.includes(location));
    });
  }
}
