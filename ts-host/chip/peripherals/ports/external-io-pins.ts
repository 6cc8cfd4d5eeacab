import { BITS, type ChipPin, Signal } from '../../pin';
import type { Alarm } from '../../scheduler';
import type { ChipContext } from '../../unit';
import { ACTIVE_HIGH, READ_STROBE, SHORT_READ, WAIT_STATES, WRITE_ENABLE, WRITE_STROBE } from './io-bank';
import { isSet, levelsOf, pinsOfPort } from './port-pins';

/** In place of a byte to write. */
export const READ = -1;
const NO_BANK = -1;

/** What the pins show between cycles. */
export interface BankRegisters {
  readonly state: { readonly control: readonly number[]; readonly auxiliaryAddress: number };
}

/** The pins of an external I/O cycle: port E's strobes, /IORD, /IOWR, /BUFEN and the auxiliary bus. */
export class ExternalIoPins {
  /** What ports A and B carry while the auxiliary bus is on. */
  readonly auxiliarySignals = new Map<ChipPin, Signal>();
  /** Whether anyone can see a cycle. If not, it need not be played. */
  watched = false;

  private readonly signals: Signal[] = [];
  private readonly dataPins: ChipPin[];
  private readonly dataSignals: Signal[];
  private readonly addressSignals: Signal[];
  private readonly bankSignals: Signal[];
  private readonly sharedStrobes: Signal[];
  private readonly nextPhase: Alarm;

  // The cycle under way. None outlasts its instruction, so a snapshot needs none of this.
  private bank = NO_BANK;
  private value = READ;
  private auxiliary = false;
  private phase: 'address' | 'strobe' | 'hold' = 'address';
  private drivingData = false;
  private sampled = 0;

  constructor(
    { pins, scheduler }: ChipContext,
    private readonly registers: BankRegisters,
  ) {
    this.nextPhase = scheduler.alarm('externalIo', scheduler.cpu, () => this.advance());
    this.dataPins = pinsOfPort(pins, 'A');
    this.dataSignals = this.dataPins.map((pin, bit) =>
      this.auxiliarySignal(pin, () => (this.drivingData ? isSet(this.value, bit) : null)),
    );
    this.addressSignals = pinsOfPort(pins, 'B')
      .slice(2)
      .map((pin, bit) => this.auxiliarySignal(pin, () => isSet(registers.state.auxiliaryAddress, bit)));

    const portE = pinsOfPort(pins, 'E');
    this.bankSignals = BITS.map((bank) => (portE[bank].alternate = this.signal(() => this.bankLevel(bank))));
    const read = this.signal(() => (this.activeStrobe & READ_STROBE) === 0);
    const write = this.signal(() => (this.activeStrobe & WRITE_STROBE) === 0);
    const buffers = this.signal(() => this.phase !== 'strobe');
    pins.IORD.take(read);
    pins.IOWR.take(write);
    pins.BUFEN.alternate = buffers;
    this.sharedStrobes = [buffers, read, write];
  }

  get inCycle(): boolean {
    return this.bank !== NO_BANK;
  }

  /** The byte on the auxiliary data bus, now. */
  get data(): number {
    return levelsOf(this.dataPins);
  }

  /** The start of T1: the address, then the chip select. The strobe follows a clock later. */
  begin(bank: number, value: number, auxiliary: boolean): void {
    announce(this.addressSignals);
    this.bank = bank;
    this.value = value;
    this.auxiliary = auxiliary;
    this.bankChanged(bank);
    this.nextPhase.after(1);
  }

  /** The end of T2. Returns the byte that the auxiliary bus held as the strobe ended. */
  end(): number {
    const { bank } = this;
    while (this.phase !== 'hold') this.advance();
    this.nextPhase.cancel();
    this.phase = 'address';
    this.bank = NO_BANK;
    this.bankChanged(bank);
    this.driveData(false);
    return this.sampled;
  }

  /** Call when that bank's register has changed. */
  bankChanged(bank: number): void {
    this.bankSignals[bank].changed();
  }

  /** Call when all the registers have been replaced. */
  refresh(): void {
    announce(this.signals);
  }

  private advance(): void {
    const control = this.registers.state.control[this.bank];
    if (this.phase === 'address') {
      this.driveData(this.auxiliary && this.value !== READ);
      this.phase = 'strobe';
      if (this.value === READ && control & SHORT_READ) this.nextPhase.after(WAIT_STATES[control >> 6]);
    } else {
      this.sampled = this.data;
      this.phase = 'hold';
    }
    announce(this.sharedStrobes);
    this.bankChanged(this.bank);
  }

  private driveData(driving: boolean): void {
    if (driving === this.drivingData) return;
    this.drivingData = driving;
    announce(this.dataSignals);
  }

  /** READ_STROBE, WRITE_STROBE or 0. */
  private get activeStrobe(): number {
    if (this.phase !== 'strobe') return 0;
    if (this.value === READ) return READ_STROBE;
    return this.registers.state.control[this.bank] & WRITE_ENABLE ? WRITE_STROBE : 0;
  }

  private bankLevel(bank: number): boolean {
    const control = this.registers.state.control[bank];
    const strobes = control & (READ_STROBE | WRITE_STROBE);
    const active = bank === this.bank && (strobes === 0 || (strobes & this.activeStrobe) !== 0);
    return active === ((control & ACTIVE_HIGH) !== 0);
  }

  private signal(level: () => boolean | null): Signal {
    const signal = new Signal(level, () => {
      this.watched = this.signals.some(({ watched }) => watched);
    });
    this.signals.push(signal);
    return signal;
  }

  private auxiliarySignal(pin: ChipPin, level: () => boolean | null): Signal {
    const signal = this.signal(level);
    this.auxiliarySignals.set(pin, signal);
    return signal;
  }
}

function announce(signals: readonly Signal[]): void {
  for (let i = 0; i < signals.length; i++) signals[i].changed();
}
