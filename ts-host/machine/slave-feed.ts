import { type Machine, systemOf } from './machine';
import type { SerialPort } from '../chip/peripherals/serial';

/** Port A's input side, with a master in front that gives the bytes to the slave port while it is being booted. */
export function slaveBootFeed(machine: Machine): Pick<SerialPort, 'write' | 'onDrain' | 'queuedBytes'> {
  const port = machine.serial.A;
  const { coldBoot } = systemOf(machine);
  return {
    get queuedBytes(): number {
      return port.queuedBytes;
    },
    onDrain: (listener) => port.onDrain(listener),
    write(bytes: Uint8Array): void {
      let sent = 0;
      while (sent < bytes.length && coldBoot.state.source === 'slave')
        machine.slavePort.write(0, bytes[sent++]);
      port.write(bytes.subarray(sent));
    },
  };
}
