import { ADDRESS, LONG_STOP } from './buffers';
import type { Channel } from './channel';
import type { LineDriver } from './line-driver';
import { AsyncOption, Control } from './registers';

/** The shape of an async character, as the port's registers give it. */
export class AsyncFormat {
  dataBits = 8;
  pulsesPerBit = 16;
  /** The pulses in an IrDA flash, or 0. */
  flash = 0;

  update(channel: Channel): void {
    const { boot, control } = channel.state;
    const fastClock = boot !== null || channel.option(AsyncOption.CLOCK_8X);
    this.dataBits = boot === null && control & Control.SEVEN_BITS ? 7 : 8;
    this.pulsesPerBit = fastClock ? 8 : 16;
    this.flash = channel.option(AsyncOption.IRDA) ? (fastClock ? 1 : 3) : 0;
  }

  dataOf(word: number): number {
    return word & ((1 << this.dataBits) - 1);
  }

  /** Puts a character on a line that idles at `idle`, and returns the pulse at which its stop bit ends. */
  send(line: LineDriver, start: number, word: number, idle: boolean): number {
    const { dataBits } = this;
    const ending = word & ADDRESS ? 0b10 : 0b11;
    const length = dataBits + (word & (ADDRESS | LONG_STOP) ? 3 : 2);
    const bits = (this.dataOf(word) | (ending << dataBits)) << 1;
    line.send(start, bits, length, this.pulsesPerBit, idle, this.flash);
    return start + length * this.pulsesPerBit;
  }
}
