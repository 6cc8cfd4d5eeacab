import type { PinName } from '../../../ts-host/chip/pin';
import { type VcdSignal, VcdWriter } from '../../../ts-host/tools/waveform/vcd-writer';
import { Seen } from '../../protocol';
import { type EdgeLog, UNKNOWN } from './edge-log';
import { Walk } from './walk';

/** Plays the logs to the writer, up to that time, as if they were pins. */
export function exportVcd(
  logs: ReadonlyMap<PinName, EdgeLog>,
  until: number,
  ticksPerSecond: number,
): string {
  const names = [...logs.keys()];
  const walk = new Walk([...logs.values()], -Infinity, until);
  const listeners: ((level: boolean | null) => void)[] = [];
  const levelOf = (at: number): boolean | null =>
    walk.states[at] === UNKNOWN ? null : walk.states[at] === Seen.HIGH;
  const pinAt = (at: number): VcdSignal => ({
    get level() {
      return levelOf(at);
    },
    onChange(listener: (typeof listeners)[number]) {
      listeners[at] = listener;
      return () => {};
    },
  });

  let seconds = walk.step() ? walk.time : until;
  let text = '';
  const writer = new VcdWriter({
    pins: Object.fromEntries(names.map((name, at) => [name, pinAt(at)])),
    names,
    time: { ticksPerSecond, now: () => Math.round(seconds * ticksPerSecond) },
    sink: (piece) => (text += piece),
  });
  while (walk.step()) {
    seconds = walk.time;
    listeners.forEach((listener, at) => walk.states[at] !== walk.earlier[at] && listener(levelOf(at)));
  }
  seconds = until;
  writer.close();
  return text;
}
