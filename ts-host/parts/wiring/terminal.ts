import type { ChipPin, Drive } from '../../chip/pin';

/** A terminal of a latch or an input port, which rests high. Its level is worked out only when it is asked for. */
export class Terminal {
  /** What its own part drives. */
  source: () => Drive = () => null;

  private strong: Drive = null;
  private weak: Drive = null;
  private reportedLevel = true;
  private isAsked = false;
  private listeners: readonly ((level: boolean) => void)[] = [];
  private onFollowed: (() => void) | null = null;

  /** The pins are muted together while a snapshot is restored, so any of them tells. */
  constructor(private readonly anyPin: ChipPin) {}

  get heldLevel(): boolean {
    return this.heldDrive ?? this.weak ?? true;
  }

  get heldDrive(): Drive {
    // Latches that enable each other would ask without end.
    if (this.strong === false || this.isAsked) return this.strong;
    this.isAsked = true;
    const own = this.source();
    this.isAsked = false;
    return own ?? this.strong;
  }

  shareDriven(level: boolean): number {
    return Number(this.heldDrive === level);
  }

  follow(listener: (level: boolean) => void): () => void {
    this.listeners = [...this.listeners, listener];
    this.announceFollower();
    return () => (this.listeners = this.listeners.filter((other) => other !== listener));
  }

  /** Calls back once, as soon as the terminal has a follower. Until then it needs no `refresh`. */
  whenFollowed(callback: () => void): void {
    this.onFollowed = callback;
    if (this.listeners.length > 0) this.announceFollower();
  }

  driveFromBoard(strong: Drive, weak: Drive): void {
    this.strong = strong;
    this.weak = weak;
    this.refresh();
  }

  /** Tells the followers if the level has changed. */
  refresh(): void {
    const level = this.heldLevel;
    if (level === this.reportedLevel) return;
    this.reportedLevel = level;
    if (!this.anyPin.muted) for (const listener of this.listeners) listener(level);
  }

  settle(): void {
    this.reportedLevel = this.heldLevel;
  }

  private announceFollower(): void {
    const { onFollowed } = this;
    this.onFollowed = null;
    onFollowed?.();
  }
}
