import { keyOf } from './address';
import type { Address, Definition, SymbolInfo } from './model';

/** How far a label is taken to reach when its file gives no bound: with a symbol after it, and without. */
const LONGEST_GAP = 0x2000;
const LAST_REACH = 0x100;

/** Things in the order of their addresses. */
export class AddressIndex<Item extends { readonly address: Address }> {
  readonly items: readonly Item[];
  private readonly keys: Int32Array;

  constructor(items: readonly Item[]) {
    this.items = [...items].sort((a, b) => keyOf(a.address) - keyOf(b.address));
    this.keys = Int32Array.from(this.items, ({ address }) => keyOf(address));
  }

  /** The last item at or below the key. */
  floor(key: number): Item | undefined {
    let [low, high] = [0, this.keys.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.keys[middle] <= key) low = middle + 1;
      else high = middle;
    }
    return this.items[low - 1];
  }
}

/** Joins what several files say about one symbol. */
function merge(definitions: readonly Definition[]): Definition[] {
  const merged = new Map<string, Definition>();
  for (const next of definitions) {
    const identity = `${keyOf(next.address)} ${next.name}`;
    const known = merged.get(identity) ?? next;
    // Only a debug record gives a size, and it knows the kind better than an area's name does.
    const [best, other] = known.size === undefined && next.size !== undefined ? [next, known] : [known, next];
    merged.set(identity, {
      ...best,
      kind: best.kind ?? other.kind,
      room: best.room ?? other.room,
      locals: best.locals?.length ? best.locals : other.locals,
    });
  }
  return [...merged.values()];
}

/** Gives each symbol its size. `outer` leaves out constants, and labels that lie inside another symbol. */
export function layOut(definitions: readonly Definition[]): { all: SymbolInfo[]; outer: SymbolInfo[] } {
  const sorted = merge(definitions).sort(
    (a, b) => keyOf(a.address) - keyOf(b.address) || (b.size ?? 0) - (a.size ?? 0),
  );
  const starts = [...new Set(sorted.filter(({ kind }) => kind !== 'constant').map((d) => keyOf(d.address)))];
  const nextStart = new Map(starts.map((key, index) => [key, starts[index + 1] as number | undefined]));
  const [all, outer]: SymbolInfo[][] = [[], []];
  // With separate I and D space, code and data have the same logical addresses.
  const coveredTo = { code: 0, data: 0 };
  for (const { name, address, kind = 'code', size: stated, room, locals = [] } of sorted) {
    const key = keyOf(address);
    const gap = (nextStart.get(key) ?? Infinity) - key;
    const reach = room ?? (gap <= LONGEST_GAP ? gap : LAST_REACH);
    const size = kind === 'constant' ? 0 : (stated ?? Math.min(gap, reach));
    const symbol = { name, kind, address, size, locals };
    all.push(symbol);
    if (kind === 'constant' || (key < coveredTo[kind] && stated === undefined)) continue;
    outer.push(symbol);
    coveredTo[kind] = key + size;
  }
  return { all, outer };
}
