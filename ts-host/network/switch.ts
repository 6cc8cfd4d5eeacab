import { get48 } from './bytes';
import { ETHERNET_HEADER } from './frames';

/** A flood of made-up senders pushes out the oldest, whose frames then go to every port. */
const TABLE_SIZE = 1024;

/** A learning switch. It only decides where a frame goes. */
export class Switch {
  private readonly portOf = new Map<number, number>();

  constructor(
    private readonly portCount: number,
    private readonly deliver: (frame: Uint8Array, from: number, to: number) => void,
  ) {}

  take(frame: Uint8Array, from: number): void {
    if (frame.length < ETHERNET_HEADER) return;
    const { portOf } = this;
    const isFromOneStation = (frame[6] & 1) === 0;
    if (isFromOneStation) portOf.set(get48(frame, 6), from);
    if (portOf.size > TABLE_SIZE) portOf.delete(portOf.keys().next().value!);
    const known = portOf.get(get48(frame, 0));
    for (let to = 0; to < this.portCount; to++)
      if (to !== from && (known ?? to) === to) this.deliver(frame, from, to);
  }
}
