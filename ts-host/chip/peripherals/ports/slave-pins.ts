import { BITS, type ChipPin, type ChipPins, Signal } from '../../pin';
import { PinWatch } from '../../pin-watch';
import { isSet, levelsOf, pinsOfPort } from './port-pins';

/** The master's side of the slave port's four registers. */
export interface MasterSide {
  readonly attention: boolean;
  peekAsMaster(register: number): number;
  readAsMaster(register: number): number;
  writeAsMaster(register: number, value: number): void;
}

/** The slave port's bus: data on port A, /SWR, /SRD, SA0, SA1 and /SLAVEATTN on port B, and /SCS. */
export class SlavePins {
  /** What each pin carries while the port is on. */
  readonly signals = new Map<ChipPin, Signal>();
  /** Keeps the port's own driver off a pin. */
  readonly input = new Signal(() => null);

  private readonly data: ChipPin[];
  private readonly address: ChipPin[];
  private readonly strobeWatches: PinWatch[];
  private readonly selectWatches: Map<ChipPin, PinWatch>;
  private select: ChipPin | null = null;
  private reading = false;
  private writing = false;

  constructor(
    private readonly pins: ChipPins,
    private readonly port: MasterSide,
  ) {
    this.data = pinsOfPort(pins, 'A');
    this.address = [pins.PB4, pins.PB5];
    for (const bit of BITS) {
      const level = (): boolean | null =>
        this.reading ? isSet(port.peekAsMaster(this.register), bit) : null;
      this.signals.set(this.data[bit], new Signal(level));
    }
    const inputs = [pins.PB2, pins.PB3, ...this.address];
    for (const pin of inputs) this.signals.set(pin, this.input);
    this.signals.set(pins.PB7, new Signal(() => !port.attention));

    const watch = (pin: ChipPin): PinWatch => new PinWatch(pin, () => this.sample());
    this.strobeWatches = inputs.map(watch);
    this.selectWatches = new Map([pins.PE7, pins.PB6].map((pin) => [pin, watch(pin)]));
  }

  /** Follows the bus with that pin as /SCS; null turns the port off. */
  listen(select: ChipPin | null): void {
    this.select = select;
    for (const watch of this.strobeWatches) watch.enable(select !== null);
    for (const [pin, watch] of this.selectWatches) watch.enable(pin === select);
    this.reading = this.isActive(this.pins.PB3);
    this.writing = this.isActive(this.pins.PB2);
    this.changed();
  }

  /** Call when a register or the attention flag has changed. */
  changed(): void {
    this.signals.forEach(announce);
  }

  private get register(): number {
    return levelsOf(this.address);
  }

  private isActive(strobe: ChipPin): boolean {
    return this.select !== null && !this.select.level && !strobe.level;
  }

  /** An access takes effect as it ends. */
  private sample(): void {
    const { reading, writing } = this;
    this.reading = this.isActive(this.pins.PB3);
    this.writing = this.isActive(this.pins.PB2);
    if (writing && !this.writing) this.port.writeAsMaster(this.register, levelsOf(this.data));
    if (reading && !this.reading) this.port.readAsMaster(this.register);
    this.changed();
  }
}

const announce = (signal: Signal): void => signal.changed();
