import { SERIAL_LETTERS, type SerialLetter } from '../../../chip/peripherals/serial/config';
import { type Machine, systemOf } from '../../../machine/machine';
import type { Search, Wanted } from './search';
import { Stream } from './stream';

const RECENT_BYTES = 16_384;

/** The last two count as the console's. */
type Source = SerialLetter | 'simif' | 'printf';

interface Lookout {
  readonly wanted: Wanted;
  /** One for each source, so that no match is made of the bytes of two. */
  readonly searches: Map<Source, Search>;
  readonly hearsHidden: boolean;
  onSeen(): void;
}

/** All that the firmware prints, as bytes. A port in clocked or HDLC mode is a bus, and counts only once it is named. */
export class Transcript {
  /** The last of all sources together. */
  readonly recent = new Stream(RECENT_BYTES);
  /** Told of each byte that is added to a port's stream. */
  onByte: ((port: SerialLetter, byte: number) => void) | null = null;

  readonly ports: Readonly<Record<SerialLetter, Stream>>;
  private readonly unnamed = new Map<SerialLetter, () => void>();
  private lookouts: readonly Lookout[] = [];

  constructor(
    private readonly machine: Machine,
    /** The port that is meant where none is named. */
    readonly console: SerialLetter,
    keepsConsole = false,
  ) {
    const { uses } = systemOf(machine).serial;
    const streams = SERIAL_LETTERS.map((port) => {
      this.unnamed.set(
        port,
        uses[port].channel.asyncListeners.add((byte) => this.add(port, byte)),
      );
      return [port, new Stream(keepsConsole && port === console ? Infinity : undefined)];
    });
    this.ports = Object.fromEntries(streams);
  }

  /** A port that is named is heard in every mode from now on. */
  streamOf(port?: SerialLetter): Stream {
    if (port && this.unnamed.has(port)) {
      this.unnamed.get(port)!();
      this.unnamed.delete(port);
      this.machine.serial[port].onData(([byte]) => this.add(port, byte));
    }
    return this.ports[port ?? this.console];
  }

  add(source: Source, byte: number): void {
    const port = source === 'simif' || source === 'printf' ? this.console : source;
    this.recent.add(byte);
    this.onByte?.(port, byte);
    this.ports[port].add(byte);
    for (const lookout of this.lookouts) this.show(lookout, source, byte);
  }

  /** For Dynamic C's printf when it was not asked for. It is no output, but what must not come must not be in it. */
  addHidden(byte: number): void {
    for (const lookout of this.lookouts) if (lookout.hearsHidden) this.show(lookout, 'printf', byte);
  }

  /** Calls back whenever any source has sent it. Returns the function that stops it. */
  watch(wanted: Wanted, onSeen: () => void, hearsHidden = false): () => void {
    const lookout = { wanted, onSeen, hearsHidden, searches: new Map() };
    this.lookouts = [...this.lookouts, lookout];
    return () => void (this.lookouts = this.lookouts.filter((other) => other !== lookout));
  }

  /** What has come so far is no part of any later match. */
  passOver(): void {
    for (const stream of Object.values(this.ports)) stream.cursor = { read: stream.length, leastEnd: 0 };
    for (const { searches } of this.lookouts) searches.clear();
  }

  /** Returns the function that forgets all that has come since. */
  remember(): () => void {
    const marks = [this.recent, ...Object.values(this.ports)].map((stream) => ({
      stream,
      length: stream.length,
      cursor: stream.cursor,
    }));
    return () => {
      for (const { stream, length, cursor } of marks) {
        stream.shorten(length);
        stream.cursor = cursor;
      }
    };
  }

  /** Starts again from nothing. */
  clear(): void {
    for (const stream of [this.recent, ...Object.values(this.ports)]) {
      stream.shorten(0);
      stream.cursor = { read: 0, leastEnd: 0 };
    }
    for (const { searches } of this.lookouts) searches.clear();
  }

  private show({ wanted, searches, onSeen }: Lookout, source: Source, byte: number): void {
    let search = searches.get(source);
    if (!search) searches.set(source, (search = wanted.search(0)));
    search.feed(byte);
    if (search.end() < 0) return;
    searches.delete(source);
    onSeen();
  }
}
