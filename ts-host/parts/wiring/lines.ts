// The wires of a board: the chip's pins, and the terminals of parts such as latches.
import { type ChipPin, type ChipPins, type Drive, jointDrive, type PinName } from '../../chip/pin';

/** What a line ends on. A pin of the chip is one. */
type End = Pick<ChipPin, 'heldLevel' | 'heldDrive' | 'follow' | 'driveFromBoard'>;

/** A part's terminal, which rests high. */
class Terminal implements End {
  heldLevel = true;
  heldDrive: Drive = null;
  private listeners: readonly ((level: boolean) => void)[] = [];

  /** The pins are muted together while a snapshot is restored, so any of them tells. */
  constructor(private readonly anyPin: ChipPin) {}

  follow(listener: (level: boolean) => void): () => void {
    this.listeners = [...this.listeners, listener];
    return () => (this.listeners = this.listeners.filter((other) => other !== listener));
  }

  driveFromBoard(strong: Drive, weak: Drive): void {
    this.heldDrive = strong;
    const level = strong ?? weak ?? true;
    if (level === this.heldLevel) return;
    this.heldLevel = level;
    if (!this.anyPin.muted) for (const listener of this.listeners) listener(level);
  }
}

/** One part's output on a line. */
export interface Driver {
  level: Drive;
  readonly weak: boolean;
}

export class Line {
  readonly drivers: Driver[] = [];

  constructor(readonly end: End) {}

  /** Call when a driver has changed. */
  update(): void {
    this.end.driveFromBoard(this.joint(false), this.joint(true));
  }

  private joint(weak: boolean): Drive {
    return jointDrive(this.drivers.map((driver) => (driver.weak === weak ? driver.level : null)));
  }
}

export class Lines {
  private readonly byName = new Map<string, Line>();

  constructor(private readonly pins: ChipPins) {}

  /** The name has been checked with the board. */
  get(name: string): Line {
    let line = this.byName.get(name);
    if (!line) {
      line = new Line(name.includes('.') ? new Terminal(this.pins.CLK) : this.pins[name as PinName]);
      this.byName.set(name, line);
    }
    return line;
  }
}
