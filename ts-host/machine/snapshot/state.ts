// All of a machine but its memory chips' bytes, as JSON text.
import type { Drive, PinName } from '../../chip/pin';
import type { SchedulerState } from '../../chip/scheduler';
import { InputError } from '../../common/errors';
import type { System } from '../system';
import { requireSameKeys } from './keys';

/** What must be the same in the machine that takes a snapshot over. */
type Hardware = Record<string, string>;

export interface MachineState {
  readonly hardware: Hardware;
  readonly scheduler: SchedulerState;
  /** The pins that something drives from outside. */
  readonly drives: Partial<Record<PinName, Drive>>;
  readonly units: Record<string, object>;
}

export function hardwareOf({ config, memory }: System): Hardware {
  return {
    board: config.board.name,
    chip: config.chip,
    crystal: `${config.board.crystalHz} Hz`,
    memory: memory.chips.map(({ name, bytes }) => `${name} of ${bytes.length / 1024} KB`).join(' and '),
    parts: config.board.spec.parts.map(({ name, type }) => `${name} (${type})`).join(', ') || 'none',
    'fast serial': config.fastSerial ? 'on' : 'off',
  };
}

/** It shares objects with the units, until they are given new ones. */
export function liveState(system: System): MachineState {
  const { scheduler, pins, units } = system.context;
  const state: MachineState = {
    hardware: hardwareOf(system),
    scheduler: scheduler.save(),
    drives: {},
    units: {},
  };
  for (const { name, outside } of Object.values(pins)) if (outside !== null) state.drives[name] = outside;
  for (const [name, unit] of units) state.units[name] = unit.state;
  return state;
}

export const saveState = (system: System): string => JSON.stringify(liveState(system));

/** Refuses the state of other hardware. */
export function requireFit(system: System, { hardware, units }: MachineState): void {
  for (const [part, here] of Object.entries(hardwareOf(system))) {
    if (hardware[part] !== here)
      throw new InputError(`The snapshot is of a machine with ${part} ${hardware[part]}, not ${here}`);
  }
  const own = system.context.units;
  const missing = [...own.keys()].find((name) => !(name in units));
  if (missing) throw new InputError(`The snapshot has no state for this machine's unit ${missing}`);
  const extra = Object.keys(units).find((name) => !own.has(name));
  if (extra) throw new InputError(`The snapshot has a unit ${extra}, which this machine lacks`);
}

/** The units keep the objects in `state`. No listener hears of the change. */
export function loadState(system: System, state: MachineState): void {
  const { context, userAlarms, runner } = system;
  const pins = Object.values(context.pins);
  userAlarms.suspend();
  for (const pin of pins) pin.muted = true;
  try {
    for (const pin of pins) pin.outside = state.drives[pin.name] ?? null;
    context.scheduler.restore(state.scheduler);
    for (const [name, unit] of context.units) unit.state = state.units[name];
    for (const unit of context.units.values()) unit.restored?.();
    system.parts.settle();
    for (const pin of pins) pin.settle();
    runner.idle.schedule.nextProbeAt = 0;
  } finally {
    for (const pin of pins) pin.muted = false;
    userAlarms.resume();
  }
  for (const call of system.restores) call();
}

/** As `loadState`, for a state that a unit may not be able to take. The machine is then as it was. */
export function loadUntrustedState(system: System, state: MachineState): void {
  const before = liveState(system);
  requireSameKeys(system.context.units, before.units, state.units);
  system.userAlarms.suspend();
  try {
    loadState(system, state);
  } catch (error) {
    loadState(system, before);
    throw new InputError(`The snapshot holds a state that this machine cannot take: ${String(error)}`);
  } finally {
    system.userAlarms.resume();
  }
}
