import type { PinName } from '../chip/pin';
import type { ChipOptions } from '../chip/unit';
import { createPortUnits } from '../chip/peripherals/ports';
import { createSerialPorts } from '../chip/peripherals/serial';
import { createTimerUnits } from '../chip/peripherals/timers';
import { createRig } from './rig';

/** The serial ports with the timers and the parallel ports that they need. */
export function createSerialRig(options: Partial<ChipOptions> = {}) {
  const rig = createRig((context) => {
    const { pulses } = createTimerUnits(context);
    createPortUnits(context, pulses);
    return createSerialPorts(context, pulses);
  }, options);
  const { pins, scheduler } = rig;
  const until = (done: () => unknown, limit = 100_000) => {
    for (let clocks = 0; !done(); clocks++) {
      if (clocks === limit) throw new Error(`Nothing happened in ${limit} clocks`);
      rig.advance(1);
    }
    return scheduler.peripheralCount;
  };
  return {
    ...rig,
    ...rig.units,
    /** Moves on until the condition holds, and returns the peripheral clock's count. */
    until,
    /** Enables the TX pins, and makes every baud timer pulse on each peripheral clock. */
    powerUp: () => rig.set({ TAPR: 0, TACSR: 1, PCFR: 0x55, PGFR: 0x44, PGDDR: 0x44 }),
    /** Collects the bytes that a port sends, each with its clock. */
    output: (letter: keyof typeof rig.units.ports) => {
      const sent: [number, number][] = [];
      rig.units.ports[letter].onData(([byte]) => sent.push([byte, scheduler.peripheralCount]));
      return sent;
    },
    /** A pin's level now and at each further step, as a string of bits. */
    sample: (name: PinName, count: number, step: number) =>
      Array.from({ length: count }, () => {
        const { level } = pins[name];
        rig.advance(step);
        return Number(level);
      }).join(''),
    driveBits: (name: PinName, bits: string, step: number) => {
      for (const bit of bits.replaceAll(' ', '')) {
        pins[name].drive(bit === '1');
        rig.advance(step);
      }
    },
    /** Polls a port for that many bytes, and gives each with the receiver's status bits above it. */
    receive: (letter: string, count: number) =>
      Array.from({ length: count }, () => {
        until(() => rig.read(`S${letter}SR`) & 0x80);
        return ((rig.read(`S${letter}SR`) & 0x71) << 8) | rig.read(`S${letter}DR`);
      }),
    /** Takes on another rig's state. */
    restoreFrom: (other: { save(): string }) => {
      rig.restore(other.save());
      for (const pin of Object.values(pins)) pin.settle();
    },
  };
}

/** A rig whose baud timers pulse on each peripheral clock, with those registers written. */
export function createRunningRig(registers: Record<string, number> = {}, options: Partial<ChipOptions> = {}) {
  const rig = createSerialRig(options);
  rig.powerUp();
  rig.set(registers);
  return rig;
}
