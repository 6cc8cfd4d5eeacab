import type { PinName } from '../../../ts-host/chip/pin';
import { type Machine, systemOf } from '../../../ts-host/machine/machine';
import { type Bus, type BusLane, type Plot, Seen, type TimeWindow } from '../../protocol';
import { settled, transcriptOf } from './buses';
import { EdgeLog, UNKNOWN } from './edge-log';
import { exportVcd } from './export-vcd';
import type { Transcript } from './transcript';

interface Probe {
  log: EdgeLog;
  /** Set while the pin has our listener. */
  release?: () => void;
}

const stateOf = (level: boolean): number => (level ? Seen.HIGH : Seen.LOW);

/** The logic analyser's capture. It listens to the chosen pins, and to those only while it records. */
export class Analyser {
  private probes = new Map<PinName, Probe>();
  private plotted: readonly PinName[] = [];
  private buses: readonly Bus[] = [];
  /** By the JSON of each settled bus, so that a new baud rate decodes afresh. */
  private transcripts = new Map<string, Transcript>();

  constructor(private readonly machine: Machine) {}

  /** A new pin's trace starts at the next `record`. */
  choose(plotted: readonly PinName[], buses: readonly Bus[]): void {
    const decoded = buses.flatMap((bus) => transcriptOf(settled(bus, this.machine)).decoder.pins);
    const pins = [...plotted, ...decoded];
    [this.plotted, this.buses] = [plotted, buses];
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
    for (const transcript of this.transcripts.values()) transcript.forgetAfter(this.machine.seconds);
  }

  clear(): void {
    this.transcripts.clear();
    for (const [name, probe] of this.probes) {
      probe.log = new EdgeLog();
      if (probe.release) probe.log.add(this.machine.seconds, stateOf(this.machine.pins[name].level));
    }
  }

  plot({ end: wanted, span, columns }: TimeWindow): Plot {
    const end = Math.min(wanted ?? Infinity, this.machine.seconds);
    const traces = this.plotted.map((pin) => ({
      pin,
      columns: this.logOf(pin).columns(end - span, end, columns),
      wave: this.logOf(pin).wave(end - span, end),
    }));
    return { end, span, traces, lanes: this.lanes(end - span, end, columns) };
  }

  /** All that is kept of every pin, up to the present. */
  vcd(): string {
    const { scheduler } = systemOf(this.machine).context;
    const logs = new Map(Array.from(this.probes, ([pin, { log }]) => [pin, log]));
    return exportVcd(logs, scheduler.seconds, scheduler.main.hz);
  }

  private logOf(pin: PinName): EdgeLog {
    return this.probes.get(pin)!.log;
  }

  private lanes(start: number, end: number, columns: number): BusLane[] {
    const earlier = this.transcripts;
    this.transcripts = new Map();
    return this.buses.flatMap((chosen, at) => {
      const bus = settled(chosen, this.machine);
      const key = JSON.stringify(bus);
      const transcript = earlier.get(key) ?? transcriptOf(bus);
      this.transcripts.set(key, transcript);
      transcript.catchUp(
        transcript.decoder.pins.map((pin) => this.logOf(pin)),
        this.machine.seconds,
      );
      return transcript.lanes(start, end, columns).map((lane) => ({ ...lane, bus: at }));
    });
  }
}
