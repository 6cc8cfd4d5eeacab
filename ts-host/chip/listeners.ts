import { requireFunction } from '../common/arguments';

/** Keeps a user's exception from unwinding through the core, which would leave it mid-instruction. */
export interface CallbackGuard {
  /** Stops the run after this instruction, and rethrows the error to its caller. */
  fail(error: unknown): void;
}

/** Calls a user's function; if it throws, the guard gets the error and `fallback` is the result. */
export function guarded<T>(guard: CallbackGuard, call: () => T, fallback: T): T {
  try {
    return call();
  } catch (error) {
    guard.fail(error);
    return fallback;
  }
}

/** The callbacks of one event. They may add or remove listeners while it is being emitted. */
export class Listeners<T> {
  private listeners: readonly { call: (event: T) => void }[] = [];

  constructor(private readonly guard: CallbackGuard) {}

  get size(): number {
    return this.listeners.length;
  }

  /** Returns the function that removes the listener. */
  add(call: (event: T) => void): () => void {
    requireFunction(call, 'listener');
    const entry = { call };
    this.listeners = [...this.listeners, entry];
    return () => {
      this.listeners = this.listeners.filter((other) => other !== entry);
    };
  }

  emit(event: T): void {
    for (const { call } of this.listeners) {
      try {
        call(event);
      } catch (error) {
        this.guard.fail(error);
      }
    }
  }
}
