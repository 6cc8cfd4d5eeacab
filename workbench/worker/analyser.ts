import type { PinName } from '../../ts-host/chip/pin';
import type { Machine } from '../../ts-host/machine/machine';
import { type Plot, Seen, type TimeWindow } from '../protocol';
import { EdgeLog, UNKNOWN } from './edge-log';

interface Probe {
  log: EdgeLog;
  /** Set while the pin has our listener. */
  release?: () => void;
}

const stateOf = (level: boolean): number => (level ? Seen.HIGH : Seen.LOW);

/** The logic analyser's capture. It listens to the chosen pins, and to those only while it records. */
export class Analyser {
  private probes = new Map<PinName, Probe>();

  constructor(private readonly machine: Machine) {}

  /** A new pin's trace starts at the next `record`. */
  choose(pins: readonly PinName[]): void {
    for (const [pin, probe] of this.probes) if (!pins.includes(pin)) probe.release?.();
    this.probes = new Map(pins.map((pin) => [pin, this.probes.get(pin) ?? { log: new EdgeLog() }]));
  }

  record(on: boolean): void {
    const { machine } = this;
    for (const [name, probe] of this.probes) {
      if (on === (probe.release !== undefined)) continue;
      const pin = machine.pins[name];
      probe.release?.();
      probe.release = on
        ? pin.onChange((level) => probe.log.add(machine.seconds, stateOf(level)))
        : undefined;
      probe.log.add(machine.seconds, on ? stateOf(pin.level) : UNKNOWN);
    }
  }

  forgetFuture(): void {
    for (const { log } of this.probes.values()) log.forgetAfter(this.machine.seconds);
  }

  clear(): void {
    for (const [name, probe] of this.probes) {
      probe.log = new EdgeLog();
      if (probe.release) probe.log.add(this.machine.seconds, stateOf(this.machine.pins[name].level));
    }
  }

  plot({ end: wanted, span, columns }: TimeWindow): Plot {
    const end = Math.min(wanted ?? Infinity, this.machine.seconds);
    const traces = Array.from(this.probes, ([pin, { log }]) => ({
      pin,
      columns: log.columns(end - span, end, columns),
      wave: log.wave(end - span, end),
    }));
    return { end, span, traces };
  }
}
