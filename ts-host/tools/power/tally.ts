// Which of a sweep's cuts have been taken and have passed, in memory that threads can share.

const [NEXT, PASSES, FLAGS] = [0, 1, 2];

export class Tally {
  constructor(readonly cells: Int32Array) {}

  static create(count: number, isShared: boolean): Tally {
    const bytes = (FLAGS + count) * Int32Array.BYTES_PER_ELEMENT;
    return new Tally(new Int32Array(isShared ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes)));
  }

  get count(): number {
    return this.cells.length - FLAGS;
  }

  get passes(): number {
    return Atomics.load(this.cells, PASSES);
  }

  /** The next cut that no thread has. */
  take(): number | undefined {
    const index = Atomics.add(this.cells, NEXT, 1);
    return index < this.count ? index : undefined;
  }

  /** After a failure, later cuts no longer matter. */
  close(): void {
    Atomics.store(this.cells, NEXT, this.count);
  }

  pass(index: number): void {
    if (Atomics.exchange(this.cells, FLAGS + index, 1) === 0) Atomics.add(this.cells, PASSES, 1);
  }

  hasPassed(index: number): boolean {
    return Atomics.load(this.cells, FLAGS + index) === 1;
  }
}
