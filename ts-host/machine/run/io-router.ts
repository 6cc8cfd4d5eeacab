import { INTERNAL_IO, IO_OBSERVED } from '../../../as-core/layout';
import { type IoBus, OPEN_BUS } from '../../chip/io-bus';
import type { IoWatcher, WatchedIo } from '../../chip/io-watcher';
import { SEGMENT_REGISTERS } from '../../chip/memory/mmu';
import type { ExternalBus } from '../../chip/unit';
import type { Core } from '../../chip/cpu/core';
import type { Runner } from './runner';

/** The clocks of an access that the core has charged before it calls. */
const ACCESS_CLOCKS = 2;

/** Takes the CPU's IOI and IOE accesses to their bus, at their exact clock. */
export class IoRouter implements WatchedIo {
  private watchers: readonly IoWatcher[] = [];

  constructor(
    private readonly core: Core,
    private readonly runner: Runner,
    private readonly internal: IoBus,
    private readonly external: ExternalBus,
  ) {}

  watch(watcher: IoWatcher): () => void {
    this.setWatchers([...this.watchers, watcher]);
    return () => this.setWatchers(this.watchers.filter((other) => other !== watcher));
  }

  read(space: number, address: number): number {
    const { idle } = this.runner;
    const external = space !== INTERNAL_IO;
    let value = OPEN_BUS;
    if (this.begin(external, address)) {
      if (idle.watching && !external) idle.noteRead(this.internal.at(address));
      value = external ? this.external.read(address) : this.internal.read(address);
    }
    this.end(external, address, false, value);
    return value;
  }

  write(space: number, address: number, value: number): void {
    const { idle } = this.runner;
    const external = space !== INTERNAL_IO;
    if (this.begin(external, address, value)) {
      if (idle.watching && !external) idle.noteWrite(this.internal.at(address), value);
      if (external) this.external.write(address, value);
      else this.internal.write(address, value);
      for (const watcher of this.watchers)
        if (!external && watcher.writesTo?.includes(address))
          watcher.accessed?.({ external, address, write: true, value });
    }
    this.end(external, address, true, value);
  }

  /** Moves the time to the access's last clock, and says whether it may happen. A read has no `value`. */
  private begin(external: boolean, address: number, value?: number): boolean {
    const { core, runner } = this;
    // The pins show an external cycle from its first clock.
    if (external) core.charge(-ACCESS_CLOCKS);
    runner.catchUp();
    const permitted = this.watchers.every(
      (watcher) => watcher.permits?.(external, address, value !== undefined) ?? true,
    );
    if (external) {
      if (permitted) this.external.begin(address, value);
      core.charge(ACCESS_CLOCKS + this.external.waitStates(address));
      runner.catchUp();
    }
    if (external || !permitted) runner.idle.disturb();
    return permitted;
  }

  private end(external: boolean, address: number, write: boolean, value: number): void {
    for (const watcher of this.watchers) {
      if (watcher.writesTo || !watcher.accessed) continue;
      this.runner.idle.disturb();
      watcher.accessed({ external, address, write, value });
    }
    this.runner.reviewSlice();
  }

  private setWatchers(watchers: readonly IoWatcher[]): void {
    this.watchers = watchers;
    const seesSegments = ({ accessed, writesTo = SEGMENT_REGISTERS }: IoWatcher): boolean =>
      accessed !== undefined && writesTo.some((address) => SEGMENT_REGISTERS.includes(address));
    this.core.memory.set(IO_OBSERVED, Number(watchers.some(seesSegments)));
  }
}
