// Follows SP, and notices when it comes down on bytes that are something else's.
import * as L from '../../../as-core/layout';
import { hex } from '../../common/hex';
import type { System } from '../../machine/system';
import { above } from '../debug/debugger/target';
import { type Stack, Stacks } from '../debug/stacks';
import { type Address, addressOf, type SymbolInfo, type SymbolTable } from '../debug/symbols';
import type { Reporter, StackUse } from './finding';
import { type Forecast, NOWHERE } from './forecast';
import { NO_TERM } from './formula';

/** What a byte of RAM was last used for. */
const [FREE, STACK, DATA, DATA_NEAR_SP] = [0, 1, 2, 3];
/** A pattern this long, that begins this close to the stack, was put there for the stack to grow into. */
const PAINT_BYTES = 32;
const PAINT_PERIOD = 4;

interface Notes {
  /** Its position when it was first seen, and when SP last left it. */
  readonly start: number;
  parked: number;
  /** The variable that it lies in, as a task's does. */
  readonly home: SymbolInfo | undefined;
  /** Whether SP has come back to it, which shows that it is still in use when SP is elsewhere. */
  resumed: boolean;
  overflowed: boolean;
}

export class StackCheck {
  private stacks!: Stacks<Address>;
  private notes = new Map<Stack<Address>, Notes>();
  private latest: Stack<Address> | undefined;
  /** The address that the program last worked out from SP. Loading that into SP is no change of stack. */
  private derived = -1;
  private readonly uses: Uint8Array;
  /** By logical address. */
  private readonly variables: (SymbolInfo | undefined)[] = new Array<undefined>(0x10000).fill(undefined);

  /** With no reporter it only tells `onAllocate` of the bytes that SP passes without writing them. */
  constructor(
    private readonly system: System,
    private readonly forecast: Forecast,
    private readonly symbols: SymbolTable,
    private readonly reporter: Reporter | undefined,
    private readonly onAllocate: (location: number) => void,
  ) {
    this.uses = new Uint8Array(system.core.memory.u8.length);
    for (const symbol of symbols.symbols) {
      const { kind, address, size } = symbol;
      if (
        kind === 'data' &&
        address.xpc === undefined &&
        symbols.symbolAt(address, 'data')?.symbol === symbol
      )
        this.variables.fill(symbol, address.logical, address.logical + size);
    }
    this.begin();
  }

  begin(): void {
    this.stacks = new Stacks(this.system);
    this.notes = new Map();
    this.reset();
  }

  /** What the program kept in RAM before a reset says nothing of where its stacks will lie. */
  reset(): void {
    this.latest = undefined;
    this.derived = -1;
    for (const { base, bytes } of this.system.memory.chips) this.uses.fill(FREE, base, base + bytes.length);
    for (const notes of this.notes.values()) notes.resumed = false;
  }

  get report(): StackUse[] {
    return this.stacks.all
      .filter(({ deepestIn }) => deepestIn)
      .map(({ top, low, topSp, deepestIn }) => ({
        top: topSp,
        bytes: top - low,
        deepestAt: this.symbols.describe(deepestIn!),
      }))
      .sort((a, b) => b.bytes - a.bytes);
  }

  beforeStep(): void {
    const { forecast } = this;
    const { formula, taken } = forecast;
    if (!taken) return;
    const { accesses, spTerm } = formula;
    if (this.reporter && formula.stores)
      for (let at = 0; at < accesses.length; at++) if (accesses[at].write) this.noteWrite(at);
    if (spTerm === NO_TERM) {
      if (formula.derivesFromSp) this.derived = forecast.evaluate()[formula.writes[0].value];
      return;
    }
    const from = this.system.core.memory.get(L.SP);
    const to = forecast.values[spTerm];
    if (formula.readsSp) this.move(from, to, accesses.length === 0);
    else if (accesses.length === 0 && to === this.derived) this.move(from, to, true);
    else this.derived = -1;
  }

  /** The CPU has pushed its return address. */
  interrupted(): void {
    const sp = this.system.core.memory.get(L.SP);
    this.move((sp + 2) & 0xffff, sp, false);
  }

  private noteWrite(access: number): void {
    const { forecast, uses } = this;
    const { space, width, address } = forecast.formula.accesses[access];
    if (space !== 'data' && space !== 'physical') return;
    const depth = above(this.system.core.memory.get(L.SP), forecast.values[address]);
    const use = space === 'data' && depth > 0 && depth <= PAINT_BYTES ? DATA_NEAR_SP : DATA;
    for (let byte = 0; byte < width; byte++) {
      const location = forecast.locations[2 * access + byte];
      if (uses[location] !== STACK) uses[location] = use;
    }
  }

  private move(from: number, to: number, allocates: boolean): void {
    const { stacks, forecast, uses } = this;
    const { memory } = this.system.core;
    const distance = above(to, from);
    stacks.locate(from);
    const notes = this.notesOfCurrent(from);
    const { position } = stacks;
    const isNewLow = position + distance < stacks.current.low;
    stacks.moveOn(from, to, isNewLow ? addressOf(memory.get(L.PC), memory.get(L.XPC)) : undefined);
    notes.parked = stacks.position;
    for (let offset = 0; offset < distance; offset++) uses[forecast.locate((from + offset) & 0xffff)] = FREE;
    for (let offset = -1; offset >= distance; offset--) {
      const logical = (from + offset) & 0xffff;
      const location = forecast.locate(logical);
      if (allocates) this.onAllocate(location);
      if (this.reporter && !notes.overflowed && (isNewLow || uses[location] >= DATA))
        this.complain(notes, this.obstacleAt(notes, logical, location, position + offset));
      uses[location] = STACK;
    }
  }

  private notesOfCurrent(sp: number): Notes {
    const { current, position } = this.stacks;
    let notes = this.notes.get(current);
    if (notes) notes.resumed ||= current !== this.latest;
    else {
      const home = this.variables[(sp - 1) & 0xffff];
      notes = { start: position, parked: position, home, resumed: false, overflowed: false };
      for (const known of this.notes.keys()) if (!this.stacks.all.includes(known)) this.notes.delete(known);
      this.notes.set(current, notes);
    }
    this.latest = current;
    return notes;
  }

  private obstacleAt(notes: Notes, logical: number, location: number, position: number): string | undefined {
    const at = `at ${hex(logical, 4)}`;
    const kind = this.system.memory.locateLogical(logical, 'data')?.chip.wiring.kind;
    if (kind !== 'ram') return `${location === NOWHERE ? 'a bank with no memory' : 'flash'} ${at}`;
    const variable = this.variables[logical];
    if (variable && variable !== notes.home) return `the variable ${variable.name} ${at}`;
    for (const [{ top }, other] of this.notes)
      if (other !== notes && other.resumed && position >= other.parked && position < top)
        return `another stack ${at}`;
    if (variable || this.uses[location] < DATA) return undefined;
    const isNearStack = this.uses[location] === DATA_NEAR_SP || notes.start - position <= PAINT_BYTES;
    return isNearStack && this.takePaint(location) ? undefined : `data ${at}`;
  }

  /** Frees the bytes from there down, if they are a fill: zeros, or a pattern that shows how deep the stack goes. */
  private takePaint(top: number): boolean {
    const { u8 } = this.system.core.memory;
    let low = top - PAINT_PERIOD;
    while (this.uses[low] >= DATA && u8[low] === u8[low + PAINT_PERIOD]) low--;
    if (top - low < PAINT_BYTES) return false;
    this.uses.fill(FREE, low + 1, top + 1);
    return true;
  }

  private complain(notes: Notes, obstacle: string | undefined): void {
    if (obstacle === undefined) return;
    notes.overflowed = true;
    const { current, position } = this.stacks;
    const depth = `${current.top - position} bytes below ${hex(current.topSp, 4)}`;
    this.reporter!.report(this.reporter!.capture(`the stack runs into ${obstacle}, ${depth}`));
  }
}
