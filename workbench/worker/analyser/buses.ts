import { SERIAL_CONFIGS } from '../../../ts-host/chip/peripherals/serial/config';
import type { PinName } from '../../../ts-host/chip/pin';
import type { Machine } from '../../../ts-host/machine/machine';
import type { Bus } from '../../protocol';
import { i2cDecoder } from './i2c';
import { spiDecoder } from './spi';
import { Transcript } from './transcript';
import { uartDecoder } from './uart';

const FALLBACK_BAUD = 115_200;

/** That of the serial port which can use the pin. */
function baudOn(machine: Machine, pin: PinName): number {
  const port = SERIAL_CONFIGS.find(({ tx, rx, alternateRx }) => [...tx, rx, alternateRx].includes(pin));
  return (port && machine.serial[port.letter].baudRate) || FALLBACK_BAUD;
}

/** With the rate that a UART is left to find filled in. */
export const settled = (bus: Bus, machine: Machine): Bus =>
  bus.kind === 'UART' ? { ...bus, baud: bus.baud ?? baudOn(machine, bus.pin) } : bus;

/** Takes a settled bus. */
export function transcriptOf(bus: Bus): Transcript {
  if (bus.kind === 'UART') return new Transcript(uartDecoder(bus, bus.baud!), '');
  return new Transcript(bus.kind === 'SPI' ? spiDecoder(bus) : i2cDecoder(bus), ' ');
}
