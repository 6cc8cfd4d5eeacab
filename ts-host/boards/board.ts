import { quoted, refuse } from '../common/arguments';
import type { ChipPins, PinName } from '../chip/pin';
import type { ChipRevision } from '../chip/unit';
import { InputError } from '../common/errors';
import type { ChipWiring, MemoryDevice } from '../chip/memory/device';
import { type BoardDescription, type BoardSpec, checkDescription, type MemorySpec } from './description';
import { JedecFlash } from '../parts/flash/jedec-flash';
import { nearestName } from '../common/nearest-name';
import { type Preset, PRESETS } from './presets';

/** What is around the chip. */
export interface Board {
  readonly name: string;
  readonly chip: ChipRevision;
  readonly crystalHz: number;
  /** In the order of `spec.memories`. */
  readonly memories: readonly ChipWiring[];
  /** Plain JSON, from which `resolveBoard` makes the same board again. */
  readonly spec: BoardSpec;
}

const SRAM: MemoryDevice = { plainReads: true, plainWrites: true };

function wire(memory: MemorySpec): ChipWiring {
  const { kind, sizeKB, select, strobes } = memory;
  return {
    kind,
    size: sizeKB * 1024,
    select,
    strobes,
    create: (socket) => (memory.kind === 'ram' ? SRAM : new JedecFlash(socket, memory)),
  };
}

export function findPreset(name: string): Preset {
  const wanted = name.toLowerCase();
  const preset = PRESETS.find(({ description }) => description.name === wanted);
  if (preset) return preset;
  const names = PRESETS.map(({ description }) => description.name);
  const advice = `The nearest is ${nearestName(wanted, names)}; "r3k boards" lists them all`;
  throw new InputError(`No board is named ${quoted(name)}. ${advice}`);
}

export function resolveBoard(board: string | BoardDescription = 'generic'): Board {
  if (typeof board !== 'string' && (typeof board !== 'object' || board === null))
    refuse('board', "a preset's name or a description", board);
  const spec = checkDescription(typeof board === 'string' ? findPreset(board).description : board);
  const { name, chip, crystalHz } = spec;
  return { name, chip, crystalHz, memories: spec.memories.map(wire), spec };
}

export function fitResistors({ spec }: Board, pins: ChipPins): void {
  for (const [name, level] of Object.entries(spec.pins)) {
    pins[name as PinName].pull = level;
    pins[name as PinName].refresh();
  }
}
