// The border between the machine and its user's code. What crosses it can be recorded, and played back.
import { type CallbackGuard, guarded, Listeners } from './listeners';
import type { Alarm, Scheduler } from './scheduler';

/** An event that the user can listen to. */
export interface EventSource {
  /** Keeps the event coming even with no listener. Returns the function that lets go. */
  hold(): () => void;
}

/** Records what the user's code does to a running machine. In a replay it stands in for that code. */
export interface Tape {
  readonly replaying: boolean;
  input(apply: () => void): void;
  tell(source: EventSource, callListeners: () => void): void;
  ask(callDevice: () => number): number;
  ring(callback: () => void): void;
  /** A wire or a device has come or gone, so the past would not repeat. */
  rewired(): void;
}

export interface Border extends CallbackGuard {
  readonly tape?: Tape | null;
}

/** Whether a debugger is running through its history again. Traces, profiles and coverage count nothing then. */
export const isReplaying = ({ tape }: Border): boolean => tape?.replaying ?? false;

/** Makes a change that the user asked for. `apply` may be called again, so it must own its data. */
export function takeInput({ tape }: Border, apply: () => void): void {
  if (tape) tape.input(apply);
  else apply();
}

/** Calls a user's device. A write to one answers 0. */
export function askDevice({ tape }: Border, call: () => number): number {
  return tape ? tape.ask(call) : call();
}

export function noteRewiring({ tape }: Border): void {
  tape?.rewired();
}

/** The user's listeners, which a replay does not call. */
export class OutsideListeners<T> extends Listeners<T> implements EventSource {
  constructor(
    private readonly border: Border,
    readonly hold: () => () => void = () => this.add(() => {}),
  ) {
    super(border);
  }

  override emit(event: T): void {
    const { tape } = this.border;
    if (tape && this.size > 0) tape.tell(this, () => super.emit(event));
    else super.emit(event);
  }
}

/** The user's scheduled callbacks. They are no part of a snapshot: across a restore each keeps the time it had left. */
export class UserAlarms {
  /** The ticks that each has left, while they are suspended. */
  private readonly pending = new Map<Alarm, number>();
  private suspensions = 0;

  constructor(
    private readonly scheduler: Scheduler,
    private readonly border: Border,
  ) {}

  /** Returns the function that cancels it. */
  schedule(ticks: number, callback: () => void): () => void {
    const { scheduler, border, pending } = this;
    const call = (): void => guarded(border, callback, undefined);
    const alarm = scheduler.alarm(null, scheduler.main, () => {
      pending.delete(alarm);
      if (border.tape) border.tape.ring(call);
      else call();
    });
    pending.set(alarm, ticks);
    if (this.suspensions === 0) alarm.after(ticks);
    return () => {
      pending.delete(alarm);
      alarm.cancel();
    };
  }

  suspend(): void {
    if (this.suspensions++ > 0) return;
    for (const alarm of this.pending.keys()) {
      this.pending.set(alarm, alarm.due - this.scheduler.now);
      alarm.cancel();
    }
  }

  resume(): void {
    if (--this.suspensions === 0) for (const [alarm, ticks] of this.pending) alarm.after(ticks);
  }
}
