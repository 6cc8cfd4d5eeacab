// What a board keeps without power, in the two stored formats that docs/boards.md lays out.
import { refuse } from '../common/arguments';
import { InputError } from '../common/errors';
import type { MemoryBus, MemoryChip } from '../chip/memory/memory-bus';
import type { Board } from './board';
import type { MemorySpec } from './description';

export type LastingKind = 'flash' | 'battery';

interface PoweredParts {
  readonly config: { readonly board: Board };
  readonly memory: MemoryBus;
  readonly units: { readonly rtc: { count: number } };
}

const KINDS: Record<LastingKind, { magic: string; keeps(memory: MemorySpec): boolean }> = {
  flash: { magic: 'R3KFLASH', keeps: ({ kind }) => kind === 'flash' },
  battery: { magic: 'R3KBATTY', keeps: (memory) => memory.kind === 'ram' && memory.battery },
};

const VERSION = 1;
const HEADER_SIZE = 64;
const AT = { version: 8, rtc: 16, chipSizes: 24 };
const MAX_CHIPS = 6;
const RTC_MODULUS = 2 ** 48;

function chipsOf({ memory, config }: PoweredParts, kind: LastingKind): MemoryChip[] {
  return memory.chips.filter((_, index) => KINDS[kind].keeps(config.board.spec.memories[index]));
}

const sizeOf = (chips: readonly MemoryChip[]): number =>
  chips.reduce((size, { bytes }) => size + bytes.length, HEADER_SIZE);

const describeSizes = (sizes: readonly number[]): string =>
  `${sizes.map((size) => size / 1024).join(' + ') || 0} KB`;

export function saveLasting(system: PoweredParts, kind: LastingKind): Uint8Array {
  const chips = chipsOf(system, kind);
  const saved = new Uint8Array(sizeOf(chips));
  const view = new DataView(saved.buffer);
  saved.set(new TextEncoder().encode(KINDS[kind].magic));
  view.setUint32(AT.version, VERSION, true);
  if (kind === 'battery') view.setBigUint64(AT.rtc, BigInt(system.units.rtc.count), true);
  chips.forEach(({ bytes }, index) => {
    view.setUint32(AT.chipSizes + 4 * index, bytes.length, true);
    saved.set(bytes, sizeOf(chips.slice(0, index)));
  });
  return saved;
}

/** An InputError about saved contents. `problem` reads on from their name, which the command knows better. */
export class LastingStateError extends InputError {
  constructor(
    readonly kind: LastingKind,
    readonly problem: string,
  ) {
    super(`${kind} ${problem}`);
  }
}

export function savedKindOf(bytes: Uint8Array): LastingKind | undefined {
  const magic = String.fromCharCode(...bytes.subarray(0, AT.version));
  return (Object.keys(KINDS) as LastingKind[]).find((kind) => KINDS[kind].magic === magic);
}

function findProblem(saved: Uint8Array, kind: LastingKind, chips: readonly MemoryChip[]): string | undefined {
  if (savedKindOf(saved) !== kind)
    return `is not a saved ${kind}: it does not begin with ${KINDS[kind].magic}`;
  const wrongLength = `has ${saved.length} bytes, where ${sizeOf(chips)} were expected`;
  if (saved.length < HEADER_SIZE) return wrongLength;
  const view = new DataView(saved.buffer, saved.byteOffset);
  const version = view.getUint32(AT.version, true);
  if (version !== VERSION) return `has format version ${version}, and this release reads version ${VERSION}`;
  const sizes = Array.from({ length: MAX_CHIPS }, (_, i) => view.getUint32(AT.chipSizes + 4 * i, true));
  const [held, fitted] = [sizes.filter(Boolean), chips.map(({ bytes }) => bytes.length)].map(describeSizes);
  if (held !== fitted)
    return `is from a board of another size: it holds ${held}, and this board has ${fitted}`;
  if (saved.length !== sizeOf(chips)) return wrongLength;
  return view.getBigUint64(AT.rtc, true) < RTC_MODULUS ? undefined : 'has an RTC count of more than 48 bits';
}

export function loadLasting(system: PoweredParts, kind: LastingKind, saved: Uint8Array): void {
  if (!(saved instanceof Uint8Array)) refuse(kind, 'a Uint8Array', saved);
  const chips = chipsOf(system, kind);
  const problem = findProblem(saved, kind, chips);
  if (problem) throw new LastingStateError(kind, problem);
  chips.forEach((chip, index) => {
    const start = sizeOf(chips.slice(0, index));
    system.memory.load(chip, 0, saved.subarray(start, start + chip.bytes.length));
  });
  if (kind === 'battery')
    system.units.rtc.count = Number(new DataView(saved.buffer, saved.byteOffset).getBigUint64(AT.rtc, true));
}
