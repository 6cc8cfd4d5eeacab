import { PRIORITY_BITS } from '../../interrupts';
import type { RegisterField } from '../../io-bus';
import { Listeners } from '../../listeners';
import type { ChipPin, Signal } from '../../pin';
import { priorityField } from '../../register-fields';
import type { ChipContext, Unit } from '../../unit';
import { BOOT_FIELDS, IGNORE_SMODE, smodeOf, smodeSteadyFor, SPCR_ADDRESS } from '../system/identification';
import type { ExternalIo } from './external-io';
import type { ParallelPort } from './parallel-port';
import type { SlavePort } from './slave-port';

// Values of SPCR bits 3-2.
const OUTPUT = 1;
const SLAVE_PORT = 2;
const AUXILIARY_BUS = 3;

const SELECT_ON_PB6 = 0x10;
const SMODE_SLAVE_BOOT = 1;

const SELECT_FIELD: RegisterField = { name: '/SCS pin', bits: [4, 4], values: ['PE7', 'PB6'] };
const MODE_FIELDS: readonly RegisterField[] = [
  { name: 'Port A', bits: [3, 2], values: ['input', 'output', 'slave port', 'auxiliary I/O bus'] },
  priorityField(0, 'Slave port priority'),
];

/** SPCR, which gives ports A and B to plain I/O, the slave port or the auxiliary I/O bus. */
export class PortControl implements Unit {
  /** `slaveBoot`: the SMODE pins turned the slave port on at reset, and SPCR has not yet overruled them. */
  state = { spcr: 0, slaveBoot: false };
  /** Emits each value written to SPCR. Bit 7 ends a cold boot. */
  readonly written: Listeners<number>;

  constructor(
    private readonly context: ChipContext,
    private readonly portA: ParallelPort,
    private readonly slave: SlavePort,
    private readonly external: ExternalIo,
  ) {
    const { io, pins, is3000A, services } = context;
    this.written = new Listeners(services);
    const stored = is3000A ? 0x9f : 0x8f;
    const fields = [...BOOT_FIELDS, ...(is3000A ? [SELECT_FIELD] : []), ...MODE_FIELDS];
    io.register(
      { name: 'SPCR', address: SPCR_ADDRESS, unit: 'Slave port', fields },
      {
        read: () => this.state.spcr | (smodeOf(pins) << 5),
        write: (value) => {
          this.configure(value & stored);
          this.written.emit(value);
        },
        steadyFor: () => smodeSteadyFor(pins),
        repeatable: (value) => (value & stored) === this.state.spcr,
      },
    );
  }

  get slavePortEnabled(): boolean {
    return this.mode === SLAVE_PORT;
  }

  reset(): void {
    this.state = { spcr: 0, slaveBoot: smodeOf(this.context.pins) === SMODE_SLAVE_BOOT };
    this.restored();
  }

  restored(): void {
    const { PB6, PE7 } = this.context.pins;
    const { mode, slavePortEnabled } = this;
    const slaveBus = this.slave.bus;
    const select = this.state.spcr & SELECT_ON_PB6 ? PB6 : PE7;
    const signalOn = (pin: ChipPin, auxiliary: Signal): Signal | null => {
      if (!slavePortEnabled) return mode === AUXILIARY_BUS ? auxiliary : null;
      return pin === select ? slaveBus.input : (slaveBus.signals.get(pin) ?? null);
    };

    // A pin that changes hands is no bus cycle, so the slave port does not listen meanwhile.
    slaveBus.listen(null);
    if (mode === OUTPUT) this.portA.setDirection(0xff);
    // The auxiliary bus has every pin that the slave port may have.
    for (const [pin, auxiliary] of this.external.bus.auxiliarySignals) pin.take(signalOn(pin, auxiliary));
    if (mode !== OUTPUT) this.portA.setDirection(0);
    this.external.auxiliaryBusEnabled = mode === AUXILIARY_BUS;
    if (slavePortEnabled) slaveBus.listen(select);
  }

  private get mode(): number {
    return this.state.slaveBoot ? SLAVE_PORT : (this.state.spcr >> 2) & 3;
  }

  private configure(spcr: number): void {
    const { state } = this;
    const rerouted = ((spcr ^ state.spcr) & ~PRIORITY_BITS) !== 0;
    state.spcr = spcr;
    if (spcr & IGNORE_SMODE) state.slaveBoot = false;
    this.slave.line.setPriority(spcr & PRIORITY_BITS);
    if (rerouted) this.restored();
  }
}
