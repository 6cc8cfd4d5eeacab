import type { ChipPin, Signal } from '../../pin';

/** A serial port's hold on one input pin: it listens to the pin, or drives it in the host's name. */
export class PinLink {
  private pin: ChipPin | null = null;
  private signal: Signal | null = null;
  private release: (() => void) | null = null;

  constructor(private readonly onEdge: (level: boolean) => void) {}

  /** An input that is cut off idles high. */
  get level(): boolean {
    return this.pin?.level ?? true;
  }

  /** Listens, or drives if a signal is given. Never both, or the port would count as a watcher of that signal. */
  connect(pin: ChipPin | null, signal: Signal | null = null): void {
    if (pin === this.pin && signal === this.signal) return;
    const { release } = this;
    this.pin = pin;
    this.signal = signal;
    this.release = null;
    release?.();
    if (!pin) return;
    this.release = signal ? () => pin.take(null) : pin.sense(this.onEdge);
    if (signal) pin.take(signal);
  }
}
