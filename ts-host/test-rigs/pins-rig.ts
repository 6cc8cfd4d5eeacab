import type { PinName, PortLetter } from '../chip/pin';
import type { ChipOptions } from '../chip/unit';
import { createPortUnits } from '../chip/peripherals/ports';
import { pinsOfPort } from '../chip/peripherals/ports/port-pins';
import { createSystemUnits } from '../chip/peripherals/system';
import { createTimerUnits } from '../chip/peripherals/timers';
import { createRig } from './rig';

/** The system units and the ports, with the timers that clock them. */
export function createPinsRig(options: Partial<ChipOptions> = {}) {
  const rig = createRig(
    (context) => ({
      ...createSystemUnits(context),
      ...createPortUnits(context, createTimerUnits(context).pulses),
    }),
    options,
  );
  const { pins, scheduler } = rig;
  const pinsOf = (port: string) => pinsOfPort(pins, port as PortLetter);
  return {
    ...rig,
    ...rig.units,
    writeAll: (name: string, ...values: number[]) => values.forEach((value) => rig.write(name, value)),
    levels: (port: string) => pinsOf(port).reduce((byte, pin, bit) => byte | (Number(pin.level) << bit), 0),
    drivePort: (port: string, byte: number | null) =>
      pinsOf(port).forEach((pin, bit) => pin.drive(byte === null ? null : ((byte >> bit) & 1) === 1)),
    /** Collects edges as "PE0 low @3", timed in peripheral clocks from now. */
    record: (...names: PinName[]) => {
      const start = scheduler.peripheralCount;
      const edges: string[] = [];
      for (const name of names) {
        pins[name].onChange((high) =>
          edges.push(`${name} ${high ? 'high' : 'low'} @${scheduler.peripheralCount - start}`),
        );
      }
      return edges;
    },
    /** A new rig with this one's state. */
    copy: (): unknown => {
      const copy = createPinsRig(options);
      copy.restore(rig.save());
      return copy;
    },
  };
}
