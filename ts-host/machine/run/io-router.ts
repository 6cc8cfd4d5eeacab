import { BURST_WRITES, IO_OBSERVED } from '../../../as-core/layout';
import type { Core } from '../../chip/cpu/core';
import { type IoBus, OPEN_BUS, type Register } from '../../chip/io-bus';
import type { IoWatcher, WatchedIo } from '../../chip/io-watcher';
import { SEGMENT_REGISTERS } from '../../chip/memory/mmu';
import type { ExternalBus } from '../../chip/unit';
import type { IdleSkipper } from './idle-skipper';
import type { Runner } from './runner';
import type { Slice } from './slice';

/** The clocks of an access that the core has charged before it calls. */
const ACCESS_CLOCKS = 2;

/** Takes the CPU's IOI and IOE accesses to their bus, at their exact clock. Firmware makes millions a second. */
export class IoRouter implements WatchedIo {
  private watchers: readonly IoWatcher[] = [];
  // The same, sorted by what they want.
  private gates: readonly IoWatcher[] = [];
  private observers: readonly IoWatcher[] = [];
  private readonly writeObservers = new Map<number, IoWatcher[]>();
  /** Whether there are gates or observers. */
  private isWatched = false;
  private readonly hasWriteObservers: Uint8Array;
  private lastExternalAccess = -1;
  private readonly slice: Slice;
  private readonly idle: IdleSkipper;

  constructor(
    private readonly core: Core,
    private readonly runner: Runner,
    private readonly internal: IoBus,
    private readonly external: ExternalBus,
  ) {
    this.slice = runner.slice;
    this.idle = runner.idle;
    this.hasWriteObservers = new Uint8Array(internal.written.length);
  }

  watch(watcher: IoWatcher): () => void {
    this.setWatchers([...this.watchers, watcher]);
    return () => this.setWatchers(this.watchers.filter((other) => other !== watcher));
  }

  readInternal(address: number): number {
    const { slice, idle } = this;
    const register = this.internal.at(address);
    if (this.isWatched || idle.watching) return this.readInternalWatched(address, register);
    if (register?.keepsQuiet) slice.enterToPoll();
    else slice.enterHost();
    const value = register?.read ? register.read() : OPEN_BUS;
    slice.leaveHost();
    return value;
  }

  writeInternal(address: number, value: number): void {
    const { slice, idle, internal } = this;
    slice.enterHost();
    if (!this.isWatched || this.permits(false, address, true)) {
      if (idle.watching && this.observers.length === 0) idle.noteWrite(internal.at(address), value);
      internal.write(address, value);
      if (address < this.hasWriteObservers.length && this.hasWriteObservers[address])
        this.tellWrite(address, value);
    }
    if (this.isWatched) this.tell(false, address, true, value);
    slice.leaveHost();
  }

  readExternal(address: number): number {
    const value = this.playCycle(address, undefined) ? this.external.read(address) : OPEN_BUS;
    if (this.isWatched) this.tell(true, address, false, value);
    else this.noteExternal(address);
    this.slice.leaveHost();
    return value;
  }

  writeExternal(address: number, value: number): void {
    if (this.playCycle(address, value)) this.external.write(address, value);
    if (this.isWatched) this.tell(true, address, true, value);
    else this.noteExternal(address | BURST_WRITES);
    this.slice.leaveHost();
  }

  private readInternalWatched(address: number, register: Register | undefined): number {
    const { slice, idle } = this;
    let value = OPEN_BUS;
    slice.enterHost();
    if (this.permits(false, address, false)) {
      if (idle.watching && this.observers.length === 0) idle.noteRead(register);
      value = this.internal.read(address);
    }
    this.tell(false, address, false, value);
    slice.leaveHost();
    return value;
  }

  /** The same access twice in a row is most likely the start of a packet. */
  private noteExternal(access: number): void {
    if (access === this.lastExternalAccess) this.offerBurst(access);
    this.lastExternalAccess = access;
  }

  private offerBurst(access: number): void {
    const { external } = this;
    const { bursts } = this.slice;
    if (!bursts.enabled || this.runner.stepper !== null || this.idle.watching || external.watched) return;
    const address = access & ~BURST_WRITES;
    const port = external.dataPort?.(address, access !== address);
    if (port) bursts.open(port, access, external.waitStates(address));
  }

  /** Enters the host at an external access's last clock, and says whether it may happen. A read has no `value`. */
  private playCycle(address: number, value: number | undefined): boolean {
    const { external } = this;
    const waits = external.waitStates(address);
    this.core.charge(waits);
    const isUnseen = !this.isWatched && !external.watched && this.slice.enterIfNoAlarm();
    return isUnseen || this.playSlowly(address, value, waits);
  }

  /** From the cycle's first clock, since someone may see the pins meanwhile. */
  private playSlowly(address: number, value: number | undefined, waits: number): boolean {
    const { core, slice, external } = this;
    core.charge(-ACCESS_CLOCKS - waits);
    slice.enterHost();
    const permitted = this.permits(true, address, value !== undefined);
    if (permitted) external.begin(address, value);
    core.charge(ACCESS_CLOCKS + waits);
    slice.enterHost();
    return permitted;
  }

  private permits(external: boolean, address: number, write: boolean): boolean {
    const { gates } = this;
    for (let i = 0; i < gates.length; i++) if (!gates[i].permits!(external, address, write)) return false;
    return true;
  }

  private tell(external: boolean, address: number, write: boolean, value: number): void {
    const { observers } = this;
    for (let i = 0; i < observers.length; i++) observers[i].accessed!({ external, address, write, value });
  }

  private tellWrite(address: number, value: number): void {
    for (const watcher of this.writeObservers.get(address)!)
      watcher.accessed!({ external: false, address, write: true, value });
  }

  private setWatchers(watchers: readonly IoWatcher[]): void {
    const { writeObservers, hasWriteObservers } = this;
    this.watchers = watchers;
    this.gates = watchers.filter(({ permits }) => permits);
    this.observers = watchers.filter(({ accessed, writesTo }) => accessed && !writesTo);
    this.isWatched = this.gates.length + this.observers.length > 0;
    writeObservers.clear();
    hasWriteObservers.fill(0);
    for (const watcher of watchers) {
      for (const address of (watcher.accessed && watcher.writesTo) || []) {
        writeObservers.set(address, [...(writeObservers.get(address) ?? []), watcher]);
        hasWriteObservers[address] = 1;
      }
    }
    const seesSegments =
      this.observers.length > 0 || SEGMENT_REGISTERS.some((address) => writeObservers.has(address));
    this.core.memory.set(IO_OBSERVED, Number(seesSegments));
  }
}
