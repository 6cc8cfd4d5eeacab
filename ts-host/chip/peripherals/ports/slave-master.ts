import { requireInteger } from '../../../common/arguments';
import { OPEN_BUS } from '../../io-bus';
import { type Border, OutsideListeners, takeInput } from '../../outside';
import type { PortControl } from './port-control';
import { type SlavePort, STATUS } from './slave-port';

/** The master's end of the slave port. Registers 0 to 2 are SPD0R to SPD2R, and 3 is SPSR. */
export interface SlaveMaster {
  /** Whether the chip has the port turned on. While it is off, reads give 0xFF and writes are lost. */
  readonly enabled: boolean;
  /** True from the firmware's write to SPD0R until the master's write to SPSR: /SLAVEATTN is low. */
  readonly attention: boolean;
  read(register: number): number;
  /** A write to register 0 requests the slave port interrupt. */
  write(register: number, value: number): void;
  /** Calls back on the clock at which `attention` becomes true. Returns the function that stops it. */
  onAttention(listener: () => void): () => void;
}

export function createSlaveMaster(port: SlavePort, control: PortControl, border: Border): SlaveMaster {
  const attentionListeners = new OutsideListeners<void>(border);
  port.attentionChanged.add((attention) => {
    if (attention && control.slavePortEnabled) attentionListeners.emit();
  });
  return {
    get enabled(): boolean {
      return control.slavePortEnabled;
    },
    get attention(): boolean {
      return control.slavePortEnabled && port.attention;
    },
    read(register): number {
      requireInteger(register, 'register', 0, STATUS);
      let value = OPEN_BUS;
      if (control.slavePortEnabled) takeInput(border, () => (value = port.readAsMaster(register)));
      return value;
    },
    write(register, value): void {
      requireInteger(register, 'register', 0, STATUS);
      requireInteger(value, 'value', 0, 0xff);
      if (control.slavePortEnabled) takeInput(border, () => port.writeAsMaster(register, value));
    },
    onAttention(listener): () => void {
      return attentionListeners.add(listener);
    },
  };
}
