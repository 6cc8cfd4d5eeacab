import type { Channel } from './channel';
import { encode, type Encoding, ENCODINGS, EXTERNAL_CELL, INTERNAL_CELL } from './hdlc-bits';
import type { LineDriver } from './line-driver';
import { HdlcOption } from './registers';

/** How HDLC's bits look on the line, as the port's registers give it. */
export class HdlcFormat {
  encoding: Encoding = 'nrz';
  cell = INTERNAL_CELL;
  irda = false;

  update(channel: Channel): void {
    this.encoding = ENCODINGS[channel.state.extended >> 5];
    this.cell = channel.internalClock ? INTERNAL_CELL : EXTERNAL_CELL;
    this.irda = channel.option(HdlcOption.IRDA) && channel.internalClock && this.encoding === 'nrz';
  }

  /** Whether a bit is told by comparing the two halves of its cell. */
  get comparesHalves(): boolean {
    return this.encoding === 'space' || this.encoding === 'mark';
  }

  /** How far into its cell a bit is known. */
  get sampleOffset(): number {
    return this.comparesHalves ? this.cell : this.cell / 2;
  }

  /** Puts bits on a line, and returns the pulse at which they end. `irdaIdle` is the level between flashes. */
  send(line: LineDriver, start: number, bits: number, length: number, irdaIdle: boolean): number {
    const { cell } = this;
    if (this.irda) line.send(start, bits, length, cell, irdaIdle, cell / 4);
    else {
      const halves = encode(this.encoding, bits, length, Number(line.state.rest));
      line.send(start, halves, 2 * length, cell / 2, halves >> (2 * length - 1) === 1);
    }
    return start + length * cell;
  }
}
