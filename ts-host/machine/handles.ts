// The objects that a machine hands out. Each looks its part up afresh, so it shows nothing but its public
// members, refuses work once the machine is disposed, and keeps none of its memory alive.
import { refuse } from '../common/arguments';
import { type Drive, type Pin, PIN_NAMES, type PinName } from '../chip/pin';
import { REGISTER_KEYS, type Registers } from '../chip/cpu/registers';
import { createMemoryAccess, type Memory } from '../chip/memory/memory-access';
import type { SlaveMaster } from '../chip/peripherals/ports';
import type { SerialPorts } from '../chip/peripherals/serial';
import { SERIAL_LETTERS } from '../chip/peripherals/serial/config';
import { firstCable } from '../parts/ethernet/adapter';
import type { EthernetPort } from '../parts/ethernet/cable';
import type { BoardPart } from '../parts/wiring/fitted-parts';
import { createStorageImages, type StorageImage } from './storage';
import type { System } from './system';

type FindSystem = () => System;

const PORT_VALUES = ['baudRate', 'queuedBytes'];
const PORT_METHODS = ['onData', 'onDrain', 'write', 'attach', 'onFrame', 'writeFrame'];

function forward<Part>(find: () => Part, values: readonly string[], methods: readonly string[]): Part {
  const part = find as () => Record<string, (...args: unknown[]) => unknown>;
  const handle: Record<string, unknown> = {};
  for (const name of values) {
    Object.defineProperty(handle, name, {
      enumerable: true,
      get: () => part()[name],
      set: (value) => (part()[name] = value),
    });
  }
  for (const name of methods) handle[name] = (...args: unknown[]) => part()[name](...args);
  return Object.freeze(handle) as Part;
}

function byName<Name extends string, T>(names: readonly Name[], make: (name: Name) => T): Record<Name, T> {
  return Object.freeze(Object.fromEntries(names.map((name) => [name, make(name)]))) as Record<Name, T>;
}

class PinHandle implements Pin {
  readonly #system: FindSystem;

  constructor(
    readonly name: PinName,
    system: FindSystem,
  ) {
    this.#system = system;
    Object.freeze(this);
  }

  get #pin(): Pin {
    return this.#system().context.pins[this.name];
  }

  get level(): boolean {
    return this.#pin.level;
  }

  drive(level: Drive): void {
    this.#pin.drive(level);
  }

  onChange(listener: (level: boolean) => void): () => void {
    return this.#pin.onChange(listener);
  }

  connect(other: Pin): () => void {
    if (!(other instanceof PinHandle) || other.#system() !== this.#system())
      refuse('other', 'a pin of the same machine (a Circuit wires two machines)', other);
    return this.#pin.connect(other.#pin);
  }
}

/** It has no prototype, so that any name but a part's gives undefined. */
function partHandles(system: FindSystem): Handles['parts'] {
  const handles = Object.create(null) as Record<string, BoardPart>;
  system().parts.all.forEach(({ name, type, controls, readings }, index) => {
    const methods = forward(() => system().parts.all[index], [], ['set', 'get']);
    handles[name] = Object.freeze({ name, type, controls, readings, set: methods.set, get: methods.get });
  });
  return Object.freeze(handles);
}

export interface Handles {
  readonly registers: Registers;
  readonly memory: Memory;
  readonly serial: SerialPorts;
  readonly pins: Readonly<Record<PinName, Pin>>;
  readonly parts: Readonly<Record<string, BoardPart>>;
  readonly ethernet: EthernetPort | null;
  readonly storage: Readonly<Record<string, StorageImage>>;
  readonly slavePort: SlaveMaster;
}

export function createHandles(system: FindSystem): Handles {
  const cable = (): EthernetPort | null => firstCable(system().parts.all);
  return {
    registers: forward(() => system().cpu.registers, REGISTER_KEYS, ['toJSON']),
    memory: forward(() => createMemoryAccess(system().memory, system()), [], ['read', 'write']),
    serial: byName(SERIAL_LETTERS, (letter) =>
      forward(() => system().serial.ports[letter], PORT_VALUES, PORT_METHODS),
    ) as SerialPorts,
    pins: byName(PIN_NAMES, (name) => new PinHandle(name, system)),
    parts: partHandles(system),
    ethernet: cable() && forward(() => cable()!, ['link', 'queuedFrames'], ['onFrame', 'onArrival', 'write']),
    storage: createStorageImages(system),
    slavePort: forward(
      () => system().ports.slaveMaster,
      ['enabled', 'attention'],
      ['read', 'write', 'onAttention'],
    ),
  };
}
