import { noiseFrom, scramble } from '../../common/noise';
import type { Scheduler } from '../scheduler';
import {
  type Cells,
  type CutWrite,
  type Endurance,
  LastingMemory,
  type StoredMemory,
  type Write,
} from './lasting-memory';

/** The board's flash chips, cards and EEPROMs, as one unit. */
export class LastingMemories {
  readonly all: LastingMemory[] = [];
  readonly freeForm = ['memories'];
  /** Each is told of a write as it begins. None may throw. */
  readonly watchers = new Set<(memory: LastingMemory, write: Write) => void>();

  constructor(private readonly scheduler: Scheduler) {}

  /** In the order in which they were fitted. */
  get state(): { memories: StoredMemory[] } {
    return { memories: this.all.map(({ stored }) => stored) };
  }

  set state({ memories }) {
    this.all.forEach((memory, index) => (memory.stored = memories[index]));
  }

  reset(): void {}

  fit(name: string, cells: Cells, endurance?: Endurance): LastingMemory {
    const memory: LastingMemory = new LastingMemory(name, cells, endurance, this.scheduler, (write) => {
      for (const watcher of this.watchers) watcher(memory, write);
    });
    this.all.push(memory);
    return memory;
  }

  /** Tears the writes that are under way. The moment and the seed decide how. */
  cut(seed: number, memories: readonly LastingMemory[] = this.all): CutWrite[] {
    const noise = noiseFrom(scramble(seed) ^ this.scheduler.now);
    return memories.flatMap((memory) => memory.cut(noise) ?? []);
  }
}
