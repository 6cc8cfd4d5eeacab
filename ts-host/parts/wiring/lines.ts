// The wires of a board: the chip's pins, and the terminals of parts such as latches.
import { type ChipPin, type ChipPins, type Drive, jointDrive, type PinName } from '../../chip/pin';
import { Terminal } from './terminal';

/** What a line ends on: a pin of the chip, or a terminal. */
type End = Pick<ChipPin, 'heldLevel' | 'heldDrive' | 'shareDriven' | 'follow' | 'driveFromBoard'>;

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
  private readonly terminals = new Map<string, Terminal>();

  constructor(private readonly pins: ChipPins) {}

  /** The name has been checked with the board. */
  get(name: string): Line {
    let line = this.byName.get(name);
    if (!line) {
      line = new Line(name.includes('.') ? this.terminal(name) : this.pins[name as PinName]);
      this.byName.set(name, line);
    }
    return line;
  }

  terminal(name: string): Terminal {
    if (!this.terminals.has(name)) this.terminals.set(name, new Terminal(this.pins.CLK));
    return this.terminals.get(name)!;
  }

  /** Call once a snapshot has been restored, which is no edge. */
  settle(): void {
    for (const terminal of this.terminals.values()) terminal.settle();
  }
}
