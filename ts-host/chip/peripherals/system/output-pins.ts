import type { RegisterDefinition } from '../../io-bus';
import { type ChipPins, Signal } from '../../pin';
import type { Alarm } from '../../scheduler';
import type { ChipContext, ResetCause, Unit } from '../../unit';
import { ClockOutput } from './clock-output';

const GOCR: RegisterDefinition = {
  name: 'GOCR',
  address: 0x0e,
  unit: 'Output pins',
  fields: [
    { name: 'CLK', bits: [7, 6], values: ['peripheral clock', 'peripheral clock / 2', 'low', 'high'] },
    { name: 'STATUS', bits: [5, 4], values: ['opcode fetch', 'interrupt acknowledge', 'low', 'high'] },
    { name: '/WDTOUT', bits: [3, 3], values: ['watchdog', 'pulse low'] },
    { name: '/BUFEN', bits: [1, 0], values: ['external I/O', 'data memory access', 'low', 'high'] },
  ],
};

// Values of the two-bit fields.
const CLK_HALVED = 1;
const STATUS_FETCH = 0;
const STATUS_ACKNOWLEDGE = 1;
const BUFEN_EXTERNAL_IO = 0;
const LOW = 2;

const PULSE_WDTOUT = 0x08;
/** The second edge of the 32 kHz clock is between one and two periods away. */
const FORCED_PULSE_EDGES = 2;
const ACKNOWLEDGE_CLOCKS = 2;

/** CLK, STATUS, /WDTOUT and /BUFEN. The external I/O unit supplies /BUFEN's alternate signal. */
export class OutputPins implements Unit {
  state = { gocr: 0 };
  /** Told whether STATUS shows opcode fetches to a listener, and so needs `pulseStatus` for each. */
  onFetchesWatched: ((watched: boolean) => void) | null = null;
  private readonly pins: ChipPins;
  private readonly clock: ClockOutput;
  private readonly watchdogPulseEnd: Alarm;
  private readonly statusPulseEnd: Alarm;

  constructor({ io, pins, scheduler }: ChipContext) {
    this.pins = pins;
    this.clock = new ClockOutput(scheduler, () => this.state.gocr >> 6 === CLK_HALVED);
    pins.CLK.alternate = this.clock.signal;
    this.watchdogPulseEnd = scheduler.alarm('wdtout', scheduler.slow, () => this.drivePulses());
    this.statusPulseEnd = scheduler.alarm('status', scheduler.cpu, () => this.drivePulses());
    const fetches = new Signal(
      () => !this.statusPulseEnd.isSet,
      () => this.onFetchesWatched?.(fetches.watched),
    );
    pins.STATUS.alternate = fetches;
    io.register(GOCR, {
      write: (value) => {
        this.state.gocr = value;
        if (value & PULSE_WDTOUT) this.watchdogPulseEnd.after(FORCED_PULSE_EDGES);
        this.restored();
      },
      repeatable: (value) => value === this.state.gocr && (value & PULSE_WDTOUT) === 0,
    });
  }

  /** Takes /WDTOUT low until that many edges of the 32 kHz clock have passed. */
  pulseWatchdogOutput(edges: number): void {
    this.watchdogPulseEnd.after(edges);
    this.drivePulses();
  }

  /** The CPU calls this as it begins to enter an interrupt. */
  acknowledgeInterrupt(): void {
    if (this.statusMode === STATUS_ACKNOWLEDGE) this.pulseStatus(ACKNOWLEDGE_CLOCKS);
  }

  pulseStatus(cpuClocks: number): void {
    this.statusPulseEnd.after(cpuClocks);
    this.drivePulses();
  }

  reset(cause: ResetCause): void {
    this.state = { gocr: 0 };
    this.statusPulseEnd.cancel();
    if (cause !== 'watchdog') this.watchdogPulseEnd.cancel();
    this.restored();
  }

  restored(): void {
    const clk = this.state.gocr >> 6;
    const bufen = this.state.gocr & 3;
    this.pins.CLK.configure(clk !== LOW, clk < LOW);
    this.clock.update();
    this.pins.BUFEN.configure(bufen !== LOW, bufen === BUFEN_EXTERNAL_IO);
    this.drivePulses();
  }

  private get statusMode(): number {
    return (this.state.gocr >> 4) & 3;
  }

  private drivePulses(): void {
    const mode = this.statusMode;
    this.pins.STATUS.configure(mode !== LOW && !this.statusPulseEnd.isSet, mode === STATUS_FETCH);
    this.pins.WDTOUT.configure(!this.watchdogPulseEnd.isSet);
  }
}
