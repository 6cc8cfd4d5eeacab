import type { EventSource, Tape } from '../../../chip/outside';
import type { System } from '../../../machine/system';
import type { Occasion, Recording } from './recording';

export interface RecorderEvents {
  /** The user is about to change a machine that is at rest. */
  changing(): void;
  rewired(): void;
  /** The recording has grown enough for a new one to be started. */
  full(): void;
}

const FULL_BYTES = 0x40000;

/** Writes a running machine's inputs into a recording, or plays them from it in place of the user's code. */
export class Recorder implements Tape {
  replaying = false;

  private recording: Recording | null = null;
  private occasion: Occasion | null = null;
  private readonly latest = new Map<Occasion['source'], Occasion>();
  private releases: (() => void)[] = [];

  constructor(
    private readonly system: System,
    private readonly events: RecorderEvents,
  ) {}

  /** Null records nothing. */
  record(recording: Recording | null): void {
    for (const release of this.releases) release();
    this.releases = [];
    this.latest.clear();
    this.recording = recording;
    this.replaying = false;
  }

  /** The machine must be where the recording began. */
  replay(recording: Recording): void {
    this.record(recording);
    this.replaying = true;
    recording.rewind();
    for (const source of recording.sources) if (typeof source === 'object') this.releases.push(source.hold());

    const { scheduler } = this.system.context;
    const ticks = recording.alarmTicks.reverse();
    const alarm = scheduler.alarm(null, scheduler.main, () => {
      alarm.at(ticks.pop() ?? Infinity);
      this.ring(() => {});
    });
    alarm.at(ticks.pop() ?? Infinity);
    this.releases.push(() => alarm.cancel());
  }

  input(apply: () => void): void {
    if (!this.system.runner.running) this.events.changing();
    else if (this.occasion) this.recording?.addInput(this.occasion, apply);
    // It comes from a callback that no replay could stand in for.
    else this.events.rewired();
    apply();
  }

  tell(source: EventSource, callListeners: () => void): void {
    this.callUser(source, callListeners);
  }

  ask(callDevice: () => number): number {
    let answer = 0;
    this.callUser('device', () => (answer = callDevice()));
    if (this.replaying) return this.recording!.replayAnswer();
    this.recording?.addAnswer(answer);
    return answer;
  }

  ring(callback: () => void): void {
    this.callUser('alarm', callback);
  }

  rewired(): void {
    this.events.rewired();
  }

  private callUser(source: Occasion['source'], call: () => void): void {
    const { recording, occasion: outer } = this;
    if (!recording || !this.system.runner.running) return this.replaying ? undefined : call();
    const tick = this.system.context.scheduler.now;
    const last = this.latest.get(source);
    // A replay has one alarm for all the callbacks of a tick.
    const ordinal = last?.tick === tick && source !== 'alarm' ? last.ordinal + 1 : 0;
    const occasion = { tick, source, ordinal };
    this.latest.set(source, occasion);
    if (this.replaying) return recording.replayInputs(occasion);
    this.occasion = occasion;
    try {
      call();
    } finally {
      this.occasion = outer;
    }
    if (recording.bytes > FULL_BYTES) this.events.full();
  }
}
