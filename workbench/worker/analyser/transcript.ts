import type { Annotation, BusLane } from '../../protocol';
import type { Decoded, Decoder } from './decoder';
import type { EdgeLog } from './edge-log';

const CAPACITY = 1 << 15;
/** What begins fewer columns than this after its neighbour has no room for its own text. */
const MIN_COLUMNS = 16;
const MAX_TEXT = 400;
/** A message ends where the bus is quiet for as long as this many bytes take. */
const PAUSE_BYTES = 3;
const MAX_MESSAGE = 32;

/** Joins what is too close to tell apart. A run that holds a fault counts as one. */
function crowd(items: readonly Decoded[], room: number, separator: string): Annotation[] {
  const runs: { -readonly [Key in keyof Annotation]: Annotation[Key] }[] = [];
  items.forEach(({ start, end, kind, text }, at) => {
    const run = runs.at(-1);
    if (!run || start - items[at - 1].start >= room) return runs.push({ start, end, kind, text, count: 1 });
    run.end = end;
    run.count++;
    if (run.kind !== 'error') run.kind = kind === 'error' ? kind : 'data';
    if (run.text.length < MAX_TEXT) run.text += separator + text;
  });
  return runs;
}

function lastMessage(items: readonly Decoded[]): BusLane['latest'] {
  const byte = items.findLast(({ start, end }) => end > start);
  if (!byte) return null;
  const pause = PAUSE_BYTES * (byte.end - byte.start);
  let first = items.length - 1;
  while (first > 0 && items.length - first < MAX_MESSAGE && items[first].start - items[first - 1].end < pause)
    first--;
  return { start: items[first].start, end: items.at(-1)!.end };
}

/** What has been said on one bus. Each look decodes only what is new, and so keeps its place in the bytes. */
export class Transcript {
  private items: Decoded[] = [];

  constructor(
    readonly decoder: Decoder,
    private readonly separator: string,
  ) {}

  forgetAfter(time: number): void {
    this.items.length = this.items.findLastIndex(({ start }) => start <= time) + 1;
  }

  catchUp(logs: readonly EdgeLog[], now: number): void {
    this.forgetAfter(now);
    const from = this.items.findLast(({ standsAlone }) => standsAlone)?.start ?? -Infinity;
    const kept = this.items.findLastIndex(({ start }) => start < from) + 1;
    this.items = this.items
      .slice(0, kept)
      .concat(this.decoder.decode(logs, from, now))
      .slice(-CAPACITY);
  }

  lanes(start: number, end: number, columns: number): Omit<BusLane, 'bus'>[] {
    return this.decoder.lanes.map((name, lane) => {
      const own = this.items.filter((item) => item.lane === lane);
      const inView = own.filter((item) => item.end >= start && item.start <= end);
      const room = ((end - start) * MIN_COLUMNS) / columns;
      return { name, annotations: crowd(inView, room, this.separator), latest: lastMessage(own) };
    });
  }
}
