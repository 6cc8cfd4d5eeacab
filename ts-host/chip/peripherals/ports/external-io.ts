import { refuse, requireFunction, requireInteger } from '../../../common/arguments';
import { OPEN_BUS } from '../../io-bus';
import { guarded } from '../../listeners';
import { askDevice, noteRewiring } from '../../outside';
import type { ChipContext, ChipServices, ExternalBus, Unit } from '../../unit';
import { InputError } from '../../../common/errors';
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

/** The eight banks of the space that IOE reaches. */
export class ExternalIo implements Unit, ExternalBus {
  state = { control: new Array<number>(IBxCR.BANKS).fill(0), auxiliaryAddress: 0 };
  /** Follows SPCR. */
  auxiliaryBusEnabled = false;
  readonly bus: ExternalIoPins;
  private readonly devices = new Array<IoDevice | null>(IBxCR.BANKS).fill(null);
  private readonly services: ChipServices;
  private explainedInhibit = false;

  constructor(context: ChipContext) {
    this.services = context.services;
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
    const bank = address >> IBxCR.BANK_SHIFT;
    const sampled = this.finishCycle(address, READ);
    const device = this.devices[bank];
    if (!device?.read) return this.usesAuxiliaryBus(bank) ? (sampled ?? this.bus.data) : OPEN_BUS;
    return this.callDevice(() =>
      requireInteger(device.read!(address & OFFSET), "The result of an I/O device's read", 0, 0xff),
    );
  }

  write(address: number, value: number): void {
    const bank = address >> IBxCR.BANK_SHIFT;
    this.finishCycle(address, value);
    const device = this.devices[bank];
    if (!device?.write) return;
    if ((this.state.control[bank] & IBxCR.WRITE_ENABLE) === 0) return this.explainInhibit(bank);
    this.callDevice(() => (device.write!(address & OFFSET, value), 0));
  }

  reset(): void {
    this.state.control.fill(0);
    this.state.auxiliaryAddress = 0;
    this.bus.refresh();
  }

  restored(): void {
    this.bus.refresh();
  }

  private callDevice(call: () => number): number {
    return askDevice(this.services, () => guarded(this.services, call, OPEN_BUS));
  }

  private usesAuxiliaryBus(bank: number): boolean {
    return this.auxiliaryBusEnabled && (this.state.control[bank] & IBxCR.MEMORY_BUS) === 0;
  }

  /** Returns the byte sampled from the auxiliary bus, if the pins played the cycle. */
  private finishCycle(address: number, value: number): number | null {
    if (!this.bus.inCycle) this.begin(address, value);
    return this.bus.inCycle ? this.bus.end() : null;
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
