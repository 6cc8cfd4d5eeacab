// A state that a machine goes back to very often. It looks only at the pages that have ever been written since:
// each of the others is watched until its first write.
import type { PagedBytes } from '../../chip/paged-bytes';
import { awaitRunaway } from '../run/endings';
import type { System } from '../system';
import { type Checkpoint, takeCheckpoint } from './checkpoint';
import { contentsOf } from './contents';
import { holdsPage, PAGE, pageAddresses, writePage } from './pages';
import { loadState, type MachineState } from './state';

/** Gives what makes copies of plain data, several times as fast as parsing it again. */
function copierOf<T>(value: T): () => T {
  const own = value as Record<string, unknown>;
  const inner = Object.keys(own).filter((key) => typeof own[key] === 'object' && own[key] !== null);
  const copiers = inner.map((key) => copierOf(own[key]));
  return () => {
    const copy = (Array.isArray(own) ? own.slice() : { ...own }) as Record<string, unknown>;
    for (let at = 0; at < inner.length; at++) copy[inner[at]] = copiers[at]();
    return copy as T;
  };
}

export class RestorePoint {
  private readonly copyState: () => MachineState;
  private readonly contents: readonly PagedBytes[];
  private readonly checkpoint: Checkpoint;
  /** By address in the core's memory: the page's number in the checkpoint. */
  private readonly numbers: ReadonlyMap<number, number>;
  private readonly written = new Set<number>();

  /** It lasts as long as the machine. */
  constructor(private readonly system: System) {
    const { memory, context, resets } = system;
    this.checkpoint = takeCheckpoint(system);
    this.copyState = copierOf(JSON.parse(this.checkpoint.state) as MachineState);
    this.contents = contentsOf(system).map(([, bytes]) => bytes);
    this.numbers = new Map(pageAddresses(system).map((address, number) => [address, number]));
    const note = (location: number, length: number): void => {
      for (let page = location - (location % PAGE); page < location + length; page += PAGE)
        this.written.add(page);
    };
    for (const { base, bytes, wiring } of memory.chips)
      if (wiring.kind === 'ram')
        memory.watchFirstWrites(base, base + bytes.length, (page) => this.written.add(page));
    const flashes = memory.chips.filter(({ wiring }) => wiring.kind === 'flash');
    context.lasting.watchers.add((written, { at, length }) => {
      for (const { name, base, bytes } of flashes)
        if (written.name.startsWith(name)) note(base + at, Math.min(length, bytes.length - at));
    });
    memory.loads.add(({ location, length }) => note(location, length));
    resets.add(
      ({ cause }) => cause === 'power' && memory.chips.forEach(({ base, bytes }) => note(base, bytes.length)),
    );
  }

  /** How many pages a restore looks at. */
  get pageCount(): number {
    return this.written.size;
  }

  restore(): void {
    const { system, checkpoint } = this;
    this.contents.forEach((bytes, index) => bytes.thaw(checkpoint.contents[index]));
    loadState(system, this.copyState());
    for (const address of this.written) {
      const page = checkpoint.pages[this.numbers.get(address)!];
      if (!holdsPage(system, address, page)) writePage(system, address, page);
    }
    awaitRunaway(system);
  }
}
