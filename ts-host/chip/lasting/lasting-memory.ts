// A memory that keeps its contents without power. A write changes them as it begins, so that the end of a run
// completes it. What it replaced is kept while the chip is busy, in case the power goes.
import { fromLatin1, toLatin1 } from '../../common/latin1';
import type { Scheduler } from '../scheduler';
import { tear, type WriteKind } from './tearing';

export interface Cells {
  readonly length: number;
  /** A copy. */
  read(at: number, length: number): Uint8Array;
  write(at: number, bytes: Uint8Array): void;
}

/** The smallest piece that is erased, and how often its data sheet allows that. */
export interface Endurance {
  readonly sectorBytes: number;
  readonly erases: number;
}

export interface Write {
  readonly kind: WriteKind;
  readonly at: number;
  readonly length: number;
  readonly startTick: number;
  /** Until then its voltage rises, and no cell changes. */
  readonly risenTick: number;
  readonly endTick: number;
  /** The offsets from `at` that it changes, if not all. */
  readonly only?: readonly number[];
}

/** A write that the power went in. */
export interface CutWrite extends Write {
  readonly memory: string;
  /** If not, it had changed nothing yet. */
  readonly isTorn: boolean;
}

/** The most erased sector of a flash chip or an EEPROM. */
export interface Wear {
  /** The part's name, or for parallel flash `flash` and the number of its chip select. */
  readonly memory: string;
  /** Where the sector starts in the chip. */
  readonly offset: number;
  readonly erases: number;
  /** How many it is rated for. */
  readonly endurance: number;
  /** How long a new chip would last at this rate. */
  readonly lifeSeconds: number;
}

export interface StoredMemory {
  /** `old` is in base64. */
  readonly write: (Write & { readonly old: string }) | null;
  /** By the sector's number. */
  readonly erases: Record<number, number>;
}

/** Of a longer erase, only this much can be torn. It bounds a snapshot. */
const LONGEST_TORN = 1 << 20;
/** A write's voltage takes the shorter of these to rise. */
const RISE = { seconds: 20e-6, share: 0.1 };

export class LastingMemory {
  private latest: { write: Write; old: Uint8Array } | null = null;
  private erases: Record<number, number> = {};

  constructor(
    readonly name: string,
    private readonly cells: Cells,
    readonly endurance: Endurance | undefined,
    private readonly scheduler: Scheduler,
    private readonly onWrite: (write: Write) => void,
  ) {}

  get underWay(): Write | null {
    return this.latest && this.scheduler.now < this.latest.write.endTick ? this.latest.write : null;
  }

  get stored(): StoredMemory {
    const write = this.underWay;
    return { write: write && { ...write, old: btoa(toLatin1(this.latest!.old)) }, erases: this.erases };
  }

  set stored({ write, erases }: StoredMemory) {
    this.erases = erases;
    this.latest = null;
    if (!write) return;
    const { old, ...rest } = write;
    this.latest = { write: rest, old: fromLatin1(atob(old)) };
  }

  /** Call it in front of the change. */
  begin(kind: WriteKind, at: number, length: number, ticks: number, only?: readonly number[]): void {
    const startTick = this.scheduler.now;
    const risenTick =
      startTick + Math.floor(Math.min(RISE.seconds * this.scheduler.main.hz, RISE.share * ticks));
    const write = { kind, at, length, startTick, risenTick, endTick: startTick + ticks, only };
    this.latest = { write, old: this.cells.read(at, Math.min(length, LONGEST_TORN)) };
    if (kind !== 'program' && this.endurance) {
      const { sectorBytes } = this.endurance;
      for (let sector = Math.floor(at / sectorBytes); sector * sectorBytes < at + length; sector++)
        this.erases[sector] = (this.erases[sector] ?? 0) + 1;
    }
    this.onWrite(write);
  }

  /** For a change from outside, which a cut must not undo. */
  finishWrite(): void {
    this.latest = null;
  }

  /** Tears the write that is under way, if there is one. */
  cut(noise: () => number): CutWrite | null {
    const { underWay: write, latest, cells } = this;
    this.latest = null;
    // An image of another size may have been loaded since.
    if (!write || write.at + write.length > cells.length) return null;
    const { kind, at, risenTick, endTick } = write;
    const bytes = cells.read(at, latest!.old.length);
    const offsets = write.only ?? [...bytes.keys()];
    const [old, wanted] = [latest!.old, bytes].map((all) =>
      Uint8Array.from(offsets, (offset) => all[offset]),
    );
    const { now } = this.scheduler;
    const torn =
      now > risenTick ? tear(kind, old, wanted, (now - risenTick) / (endTick - risenTick), noise) : null;
    (torn ?? old).forEach((byte, index) => (bytes[offsets[index]] = byte));
    cells.write(at, bytes);
    return { ...write, memory: this.name, isTorn: torn !== null || write.length > LONGEST_TORN };
  }

  /** Null while nothing has been erased. Of sectors that are as worn, it gives the first. */
  get wear(): Wear | null {
    let [sector, erases] = [0, 0];
    for (const key in this.erases)
      if (this.erases[key] > erases) [sector, erases] = [Number(key), this.erases[key]];
    if (erases === 0) return null;
    const { sectorBytes, erases: endurance } = this.endurance!;
    const lifeSeconds = (this.scheduler.seconds * endurance) / erases;
    return { memory: this.name, offset: sector * sectorBytes, erases, endurance, lifeSeconds };
  }

  /** For the part that it is in. */
  get readings(): Record<string, () => number> {
    if (!this.endurance) return {};
    return {
      mostErases: () => this.wear?.erases ?? 0,
      mostErasedAt: () => this.wear?.offset ?? 0,
      lifeSeconds: () => this.wear?.lifeSeconds ?? Infinity,
    };
  }
}
