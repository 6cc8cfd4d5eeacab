// A BIOS that runs its program in fast RAM first copies flash there, over the places of the variables too. Such a
// byte is as good as written where it serves as code or as a constant, but not as a variable.
import { SEGSIZE, XPC_WINDOW } from '../../../as-core/layout';
import type { System } from '../../machine/system';

/** Such a copy keeps each byte's offset in its chip, and so in a page. A shorter run is a variable's first value. */
const [PAGE, SHORTEST_IMAGE] = [0x1000, 0x4000];

export class ImageCopy {
  /** In the core's memory. */
  lastFlashLoad = 0;

  /** By location: 1 where nothing but the copy has written. */
  private readonly copied: Uint8Array;
  private run = { start: 0, end: 0 };

  constructor(private readonly system: System) {
    this.copied = new Uint8Array(system.core.memory.u8.length);
  }

  forget(): void {
    if (this.run.end > 0)
      for (const { base, bytes } of this.system.memory.chips) this.copied.fill(0, base, base + bytes.length);
    this.run = { start: 0, end: 0 };
  }

  noteStore(location: number, wasUnwritten: boolean): void {
    const { copied, run } = this;
    copied[location] = 0;
    // The load of a word has got one byte further.
    if (!wasUnwritten || ((this.lastFlashLoad - location) & (PAGE - 1)) > 1) return;
    if (location !== run.end) this.run = { start: location, end: location + 1 };
    else if (++run.end - run.start >= SHORTEST_IMAGE)
      copied.fill(1, run.end - run.start === SHORTEST_IMAGE ? run.start : location, run.end);
  }

  /** Whether that load is of a variable which only the copy has written. It says so once. */
  takeVariable(location: number, logical: number): boolean {
    if (this.copied[location] === 0) return false;
    const dataSegment = (this.system.core.memory.get(SEGSIZE) & 0x0f) << 12;
    if (logical < dataSegment || logical >= XPC_WINDOW) return false;
    this.copied[location] = 0;
    return true;
  }
}
