import { refuse, requireFunction, requireInteger } from '../../../common/arguments';
import { OPEN_BUS } from '../../io-bus';
import { askDevice, type Border, noteRewiring } from '../../outside';
import type { ChipContext, ChipServices, ExternalBus, Unit } from '../../unit';
import { InputError } from '../../../common/errors';
import { EmptyReads } from './empty-reads';
import { ExternalIoPins, READ } from './external-io-pins';
import * as IBxCR from './io-bank';

/** Something on the external I/O bus. `offset` is the address within its 8 KB bank. */
export interface IoDevice {
  /** Returns a byte. Without this method the bank reads as if empty. */
  read?(offset: number): number;
  write?(offset: number, value: number): void;
}

const IB0CR_ADDRESS = 0x80;
const OFFSET = (1 << IBxCR.BANK_SHIFT) - 1;
const AUXILIARY_ADDRESS = 0x3f;
const NOT_SAMPLED = -1;

/** The eight banks of the space that IOE reaches. */
export class ExternalIo implements Unit, ExternalBus {
  state = { control: new Array<number>(IBxCR.BANKS).fill(0), auxiliaryAddress: 0 };
  /** Follows SPCR. */
  auxiliaryBusEnabled = false;
  readonly bus: ExternalIoPins;
  private readonly devices = new Array<IoDevice | null>(IBxCR.BANKS).fill(null);
  private readonly services: ChipServices & Border;
  /** What the auxiliary bus held as the last cycle's strobe ended, if the pins played it. */
  private sampled = NOT_SAMPLED;
  private readonly emptyReads: EmptyReads;
  private explainedInhibit = false;

  constructor(context: ChipContext) {
    this.services = context.services;
    this.emptyReads = new EmptyReads(context.services);
    this.bus = new ExternalIoPins(context, this);
    const stored = context.is3000A ? 0xff : ~IBxCR.ADDED_BY_3000A;
    const fields = context.is3000A ? IBxCR.BANK_FIELDS_3000A : IBxCR.BANK_FIELDS;
    for (let bank = 0; bank < IBxCR.BANKS; bank++) {
      context.io.register(
        { name: `IB${bank}CR`, address: IB0CR_ADDRESS + bank, unit: 'External I/O', fields },
        {
          write: (value) => {
            this.state.control[bank] = value & stored;
            this.bus.bankChanged(bank);
          },
          repeatable: (value) => (value & stored) === this.state.control[bank],
        },
      );
    }
  }

  /** Returns the function that takes the device off again. */
  attach(bank: number, device: IoDevice): () => void {
    requireInteger(bank, 'bank', 0, IBxCR.BANKS - 1);
    if (!device?.read && !device?.write) refuse('device', 'an object with a read or write method', device);
    if (device.read) requireFunction(device.read, 'device.read');
    if (device.write) requireFunction(device.write, 'device.write');
    if (this.devices[bank]) throw new InputError(`I/O bank ${bank} already has a device`);
    this.devices[bank] = device;
    noteRewiring(this.services);
    let attached = true;
    return () => {
      noteRewiring(this.services);
      if (attached) this.devices[bank] = null;
      attached = false;
    };
  }

  get watched(): boolean {
    return this.bus.watched;
  }

  waitStates(address: number): number {
    return IBxCR.WAIT_STATES[this.state.control[address >> IBxCR.BANK_SHIFT] >> 6];
  }

  /**
   * Starts a cycle on its first clock; `value` is absent for a read. `read` or `write` ends it.
   * Without this call the pins make the same edges, but all on the cycle's last clock.
   */
  begin(address: number, value = READ): void {
    const bank = address >> IBxCR.BANK_SHIFT;
    const auxiliary = this.usesAuxiliaryBus(bank);
    if (auxiliary) this.state.auxiliaryAddress = address & AUXILIARY_ADDRESS;
    if (this.bus.watched) this.bus.begin(bank, value, auxiliary);
  }

  read(address: number): number {
    this.finishCycle(address);
    const device = this.devices[address >> IBxCR.BANK_SHIFT];
    if (device?.read) return this.ask(device, address & OFFSET, READ);
    const value = this.undriven(address);
    // Whoever watches the strobes may be answering on the pins.
    if (value === OPEN_BUS && !this.bus.watched) this.emptyReads.note(address);
    return value;
  }

  write(address: number, value: number): void {
    const bank = address >> IBxCR.BANK_SHIFT;
    this.finishCycle(address, value);
    const device = this.devices[bank];
    if (!device?.write) return;
    if ((this.state.control[bank] & IBxCR.WRITE_ENABLE) === 0) return this.explainInhibit(bank);
    this.ask(device, address & OFFSET, value);
  }

  /** In place of `read`, for whoever answers it instead. */
  finishCycle(address: number, value = READ): void {
    if (!this.bus.inCycle) this.begin(address, value);
    this.sampled = this.bus.inCycle ? this.bus.end() : NOT_SAMPLED;
  }

  /** What the read that has just finished gives if no device answers. */
  undriven(address: number): number {
    if (!this.usesAuxiliaryBus(address >> IBxCR.BANK_SHIFT)) return OPEN_BUS;
    return this.sampled === NOT_SAMPLED ? this.bus.data : this.sampled;
  }

  reset(): void {
    this.state.control.fill(0);
    this.state.auxiliaryAddress = 0;
    this.bus.refresh();
  }

  restored(): void {
    this.bus.refresh();
  }

  private ask(device: IoDevice, offset: number, value: number): number {
    return this.services.tape ? this.askOnTape(device, offset, value) : this.call(device, offset, value);
  }

  /** Apart from `ask`, since a function that makes a closure allocates on every call. */
  private askOnTape(device: IoDevice, offset: number, value: number): number {
    return askDevice(this.services, () => this.call(device, offset, value));
  }

  private call(device: IoDevice, offset: number, value: number): number {
    try {
      if (value !== READ) return (device.write!(offset, value), 0);
      const byte = device.read!(offset);
      const isByte = typeof byte === 'number' && (byte & 0xff) === byte;
      return isByte ? byte : requireInteger(byte, "The result of an I/O device's read", 0, 0xff);
    } catch (error) {
      this.services.fail(error);
      return OPEN_BUS;
    }
  }

  usesAuxiliaryBus(bank: number): boolean {
    return this.auxiliaryBusEnabled && (this.state.control[bank] & IBxCR.MEMORY_BUS) === 0;
  }

  private explainInhibit(bank: number): void {
    if (this.explainedInhibit) return;
    this.explainedInhibit = true;
    this.services.notice(
      'io-write-inhibited',
      `A write did not reach the device in I/O bank ${bank}, because bit 3 of IB${bank}CR is clear`,
    );
  }
}
