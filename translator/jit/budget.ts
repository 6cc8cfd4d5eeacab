// How much may be compiled, and how hot a block must be. All counts are of instructions.

export interface BudgetTuning {
  /** How often a block runs before it is compiled. */
  readonly hotAfter: number;
  /** Uncompiled instructions that pay for the compiling of one. Without it, all hot code is compiled at once. */
  readonly compilePrice?: number;
}

/** The compiler is itself slow until V8 has optimised it, so its first instructions cost this many times more. */
const COLD_PRICE = 3;
const COLD_INSTRUCTIONS = 4000;

/** V8 copes badly with many small modules, and a large one arrives late. */
const SMALLEST_BATCH = 300;
const LARGEST_BATCH = 8000;
/** The most that is saved up while nothing is hot. */
const MOST_SAVED = 1500;
/** A batch waits until it can be this share of all that has been compiled. */
const BATCH_SHARE = 0.05;

/** The profile is flat if, over a stretch this long, more than this share still ran uncompiled. */
const STRETCH = 3e6;
const FLAT_SHARE = 0.8;
/** Compiling all of a large image takes seconds, which a run must first show that it may repay. */
const FLAT_AFTER = 30e6;
/** It has settled once less than this share does. */
const SETTLED_SHARE = 0.1;
/** No block of a flat profile gets hot soon, yet nearly all will. Each such stretch halves heat and price, this often. */
const MOST_FLAT_HALVINGS = 5;
/** More than this measured no faster. */
const MOST_FAMILIAR_HALVINGS = 6;

/** Compiling is paid for by the slow running that it ends, so that it cannot take over a short run. */
export class CompileBudget {
  private spent = 0;
  private saved = 0;
  private paidUpTo = 0;
  private flatHalvings = 0;
  private familiarHalvings = 0;
  private stretchStart = { all: 0, uncompiled: 0 };

  constructor(private readonly tuning: BudgetTuning) {}

  get hotAfter(): number {
    return Math.ceil(this.tuning.hotAfter / 2 ** this.halvings);
  }

  get isFlat(): boolean {
    return this.flatHalvings > 0;
  }

  /** What a batch may hold now; 0 until there is enough for one. */
  get room(): number {
    if (!this.tuning.compilePrice) return LARGEST_BATCH;
    const enough = Math.min(Math.max(SMALLEST_BATCH, this.spent * BATCH_SHARE), LARGEST_BATCH);
    return this.saved >= enough ? this.saved : 0;
  }

  /** Firmware that that many machines have run will be run by more. Returns whether `hotAfter` has fallen. */
  noteUsers(machines: number): boolean {
    const { halvings } = this;
    const earned = Math.min(Math.floor(Math.log2(machines ** 2)), MOST_FAMILIAR_HALVINGS);
    this.familiarHalvings = Math.max(this.familiarHalvings, this.tuning.compilePrice ? earned : 0);
    return this.halvings > halvings;
  }

  /** Takes the counts since the start. Returns whether `hotAfter` has fallen. */
  earn(all: number, uncompiled: number, anyIsHot: boolean): boolean {
    const { compilePrice } = this.tuning;
    if (!compilePrice) return false;
    const isCold = this.spent < COLD_INSTRUCTIONS && this.familiarHalvings === 0;
    const price = (compilePrice / 2 ** this.halvings) * (isCold ? COLD_PRICE : 1);
    this.saved += (uncompiled - this.paidUpTo) / price;
    this.saved = Math.min(this.saved, anyIsHot ? LARGEST_BATCH : MOST_SAVED);
    this.paidUpTo = uncompiled;

    const { stretchStart, halvings } = this;
    if (all - stretchStart.all < STRETCH) return false;
    const share = (uncompiled - stretchStart.uncompiled) / (all - stretchStart.all);
    const step = share > FLAT_SHARE && uncompiled > FLAT_AFTER ? 1 : share < SETTLED_SHARE ? -1 : 0;
    this.flatHalvings = Math.min(Math.max(this.flatHalvings + step, 0), MOST_FLAT_HALVINGS);
    this.stretchStart = { all, uncompiled };
    return this.halvings > halvings;
  }

  spend(instructions: number): void {
    this.spent += instructions;
    this.saved -= instructions;
  }

  private get halvings(): number {
    return Math.max(this.flatHalvings, this.familiarHalvings);
  }
}
