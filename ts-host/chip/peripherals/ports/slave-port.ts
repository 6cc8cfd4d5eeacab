import type { InterruptLine } from '../../interrupts';
import { always, type RegisterDefinition, type RegisterField } from '../../io-bus';
import { Listeners } from '../../listeners';
import type { ChipContext, Unit } from '../../unit';
import type { ParallelPort } from './parallel-port';
import { type MasterSide, SlavePins } from './slave-pins';

/** SPSR's number, after the three data registers. */
export const STATUS = 3;

// SPSR. The "full" bits are those of SPD0R; SPD1R and SPD2R have the next two.
const MASTER_CALLED = 0x80;
const INBOUND_FULL = 0x10;
const ATTENTION = 0x08;
const OUTBOUND_FULL = 0x01;

const unit = 'Slave port';
const SPD0R_ADDRESS = 0x20;
const fullFields = (direction: string, firstBit: number): RegisterField[] =>
  [2, 1, 0].map((index) => ({
    name: `SPD${index}R ${direction}`,
    bits: [firstBit + index, firstBit + index],
    values: ['empty', 'full'],
    only: 'read',
  }));
const SPSR: RegisterDefinition = {
  name: 'SPSR',
  address: SPD0R_ADDRESS + STATUS,
  unit,
  fields: [
    { name: 'Master wrote SPD0R', bits: [7, 7], only: 'read' },
    ...fullFields('from master', 4),
    { name: 'Slave wrote SPD0R (/SLAVEATTN low)', bits: [3, 3], only: 'read' },
    ...fullFields('to master', 0),
  ],
};

/** Three mailbox bytes in each direction between the firmware and an outside master. */
export class SlavePort implements Unit, MasterSide {
  /** `outbound[0]` is unused: that register is port A's output register. */
  state = { status: 0, inbound: [0, 0, 0], outbound: [0, 0, 0] };
  readonly bus: SlavePins;
  readonly line: InterruptLine;
  /** Emits each byte that the master writes to SPD0R. A cold boot takes its bytes from here. */
  readonly received: Listeners<number>;
  readonly attentionChanged: Listeners<boolean>;

  constructor(
    { io, pins, interrupts, services }: ChipContext,
    private readonly portA: ParallelPort,
  ) {
    this.bus = new SlavePins(pins, this);
    this.line = interrupts.line('slavePort');
    this.received = new Listeners(services);
    this.attentionChanged = new Listeners(services);
    for (let index = 0; index < STATUS; index++) {
      io.register(
        {
          name: `SPD${index}R`,
          address: SPD0R_ADDRESS + index,
          unit,
          fields: [{ name: 'Data', bits: [7, 0] }],
        },
        {
          read: () => this.readAsSlave(index),
          peek: () => this.state.inbound[index],
          write: (value) => this.writeAsSlave(index, value),
          steadyFor: () =>
            this.state.status & (INBOUND_FULL << index) || this.line.requested ? 0 : Infinity,
        },
      );
    }
    io.register(SPSR, {
      read: () => this.state.status,
      write: () => {
        this.line.request(false);
        this.setStatus(this.state.status & ~MASTER_CALLED);
      },
      steadyFor: always,
      repeatable: () => (this.state.status & MASTER_CALLED) === 0,
    });
  }

  get attention(): boolean {
    return (this.state.status & ATTENTION) !== 0;
  }

  readAsSlave(index: number): number {
    this.line.request(false);
    this.setStatus(this.state.status & ~(INBOUND_FULL << index));
    return this.state.inbound[index];
  }

  peekAsMaster(register: number): number {
    if (register === STATUS) return this.state.status;
    return register === 0 ? this.portA.state.preload : this.state.outbound[register];
  }

  readAsMaster(register: number): number {
    const value = this.peekAsMaster(register);
    if (register !== STATUS) this.setStatus(this.state.status & ~(OUTBOUND_FULL << register));
    return value;
  }

  writeAsMaster(register: number, value: number): void {
    const { state } = this;
    if (register === STATUS) return this.setStatus(state.status & ~ATTENTION);
    state.inbound[register] = value;
    this.setStatus(state.status | (INBOUND_FULL << register) | (register === 0 ? MASTER_CALLED : 0));
    if (register !== 0) return;
    this.line.request(true);
    this.received.emit(value);
  }

  reset(): void {
    this.state.inbound.fill(0);
    this.state.outbound.fill(0);
    this.setStatus(0);
  }

  private writeAsSlave(index: number, value: number): void {
    if (index === 0) this.portA.write(value);
    else this.state.outbound[index] = value;
    this.line.request(false);
    this.setStatus(this.state.status | (OUTBOUND_FULL << index) | (index === 0 ? ATTENTION : 0));
  }

  private setStatus(status: number): void {
    const { attention } = this;
    this.state.status = status;
    const changed = this.attention !== attention;
    this.bus.changed();
    if (changed) this.attentionChanged.emit(!attention);
  }
}
