import type { PinName } from '../chip/pin';
import { ChipContext, type ChipOptions, type ResetCause } from '../chip/unit';

/** Units on the chip's buses with no CPU: the test makes the accesses and moves the time. */
export function createRig<T>(build: (context: ChipContext) => T, options: Partial<ChipOptions> = {}) {
  const notices: string[] = [];
  const resets: ResetCause[] = [];
  const context = new ChipContext(
    { revision: '3000a', crystalHz: 22_118_400, watchdog: true, fastSerial: false, ...options },
    {
      notice: (kind) => notices.push(kind),
      requestReset: (cause) => resets.push(cause),
      fail: (error) => {
        throw error;
      },
    },
  );
  const units = build(context);
  context.reset('power');
  const { io, scheduler, pins, interrupts } = context;
  const register = (name: string) => io.registers.find(({ definition }) => definition.name === name);
  const addressOf = (name: string) => {
    const found = register(name);
    if (!found) throw new Error(`No register is named ${name}`);
    return found.definition.address;
  };
  const write = (name: string, value: number) => io.write(addressOf(name), value);
  const allUnits = [...context.units.values()];
  return {
    context,
    units,
    pins,
    scheduler,
    interrupts,
    notices,
    resets,
    read: (name: string) => io.read(addressOf(name)),
    write,
    /** Writes registers, in order. */
    set: (values: Record<string, number>) => {
      for (const [name, value] of Object.entries(values)) write(name, value);
    },
    /** The register's hooks, if this chip has it. */
    register,
    /** Collects the peripheral clock of each change on a pin from now on. */
    edges: (name: PinName) => {
      const times: number[] = [];
      pins[name].onChange(() => times.push(scheduler.peripheralCount));
      return times;
    },
    /** The time and every unit's state, as JSON, which is how a snapshot carries them. */
    save: () => JSON.stringify([scheduler.save(), ...allUnits.map(({ state }) => state)]),
    restore: (saved: string) => {
      const [time, ...states] = JSON.parse(saved);
      allUnits.forEach((unit, index) => (unit.state = states[index]));
      scheduler.restore(time);
      for (const unit of allUnits) unit.restored?.();
    },
    /** Moves on by peripheral clocks. */
    advance: (clocks: number) =>
      scheduler.advanceTo(scheduler.peripheral.tickOf(scheduler.peripheralCount + clocks)),
    /** Moves on by periods of the 32.768 kHz clock. */
    advanceSlow: (clocks: number) => scheduler.advanceTo(scheduler.slow.tickOf(scheduler.slowCount + clocks)),
  };
}
