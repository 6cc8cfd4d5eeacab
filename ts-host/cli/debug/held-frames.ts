import type { Wire } from '../../network/wire';

/** Beyond these, frames that wait for the present are lost, as on a crowded network. */
const MOST_HELD = 1024;

/** A frame that reached the machine in the past would drop all that was recorded after it. So it waits. */
export class HeldFrames {
  inPast = (): boolean => false;

  private readonly held: (() => void)[] = [];

  holdBack(wire: Wire): Wire {
    const { held } = this;
    return {
      ...wire,
      write: (frame) => {
        if (held.length === 0 && !this.inPast()) return wire.write(frame);
        const copy = frame.slice();
        if (held.length < MOST_HELD) held.push(() => wire.write(copy));
      },
    };
  }

  deliver(): void {
    for (const write of this.held.splice(0)) write();
  }
}
