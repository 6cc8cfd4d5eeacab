import { refuse } from '../common/arguments';
import { type CallbackGuard, Listeners } from './listeners';
import { noteRewiring, OutsideListeners, takeInput } from './outside';

/** High, low, or not driven. */
export type Drive = boolean | null;

/** Of several drivers, low wins. */
export function jointDrive(drives: readonly Drive[]): Drive {
  return drives.includes(false) ? false : drives.includes(true) || null;
}

/** A pin of the chip, as the outside world sees it. */
export interface Pin {
  readonly name: PinName;
  /** The level on the pin. One that nothing drives rests at its pull; of two drivers, low wins. */
  readonly level: boolean;
  /** Drives the pin from outside; null lets go. */
  drive(level: Drive): void;
  /** Calls back on the clock of each change. Returns the function that stops it. */
  onChange(listener: (level: boolean) => void): () => void;
  /** Wires the pin to another of the same machine. Returns the function that cuts the wire. */
  connect(other: Pin): () => void;
}

const PORTS = ['A', 'B', 'C', 'D', 'E', 'F', 'G'] as const;
export const BITS = [0, 1, 2, 3, 4, 5, 6, 7] as const;
const OTHER_PINS = ['CLK', 'STATUS', 'WDTOUT', 'BUFEN', 'IORD', 'IOWR', 'SMODE0', 'SMODE1'] as const;

export type PortLetter = (typeof PORTS)[number];
export type PinName = `P${PortLetter}${(typeof BITS)[number]}` | (typeof OTHER_PINS)[number];

export const PIN_NAMES: readonly PinName[] = [
  ...PORTS.flatMap((port) => BITS.map((bit): PinName => `P${port}${bit}`)),
  ...OTHER_PINS,
];

/**
 * An output of a unit, such as TXA or PWM0. Its level is computed when asked for, so the unit needs
 * alarms for its edges only while `watched` is true, and then calls `changed()` at each.
 */
export class Signal {
  watched = false;
  /** For a regular train of pulses: the share of the time for which it is high. */
  duty: (() => number) | null = null;
  private readonly pins: ChipPin[] = [];

  constructor(
    readonly level: () => Drive,
    private readonly onWatchedChange: () => void = () => {},
  ) {}

  /** Whether any pin carries the signal now. */
  get routed(): boolean {
    return this.pins.length > 0;
  }

  isOn(pin: ChipPin): boolean {
    return this.pins.includes(pin);
  }

  changed(): void {
    if (this.watched) for (const pin of this.pins) pin.refresh();
  }

  route(pin: ChipPin, carried: boolean): void {
    if (carried) this.pins.push(pin);
    else this.pins.splice(this.pins.indexOf(pin), 1);
    this.updateWatched();
  }

  updateWatched(): void {
    const watched = this.pins.some((pin) => pin.watched);
    if (watched === this.watched) return;
    this.watched = watched;
    this.onWatchedChange();
  }
}

/** A pin with its output multiplexer: a unit that has taken it, else its alternate function, else the port. */
export class ChipPin implements Pin {
  /** Told whether the pin is plain: low if its port drives it low, and otherwise high. */
  onPlainChange: ((plain: boolean) => void) | null = null;
  /** Called, while the pin is watched, whenever a driver of its net may have changed. */
  onRefresh: (() => void) | null = null;
  /** The signal that the port's function register can select. Its unit sets this once. */
  alternate: Signal | null = null;
  /** Whether a change on the pin has a listener, here or across a wire. */
  watched = false;
  /** While a snapshot is being restored, the level changes with no edge having happened. */
  muted = false;

  private readonly world = {
    pull: true,
    outside: null as Drive,
    remote: null as Drive,
    board: null as Drive,
    weak: null as Drive,
  };
  private portDrive: Drive = null;
  private alternateSelected = false;
  private openDrain = false;
  private override: Signal | null = null;
  private signal: Signal | null = null;
  private readonly wires: ChipPin[] = [];
  /** This pin and all that wires join it to. */
  private net: ChipPin[] = [this];
  private reportedLevel = true;
  private reportedHeldLevel = true;
  /** Whether a pin of the net has a follower. */
  private followed = false;
  private readonly followers: Listeners<boolean>;
  private readonly units: Listeners<boolean>;
  private readonly users: Listeners<boolean>;

  constructor(
    readonly name: PinName,
    private readonly guard: CallbackGuard,
  ) {
    this.followers = new Listeners(guard);
    this.units = new Listeners(guard);
    this.users = new OutsideListeners(guard, () => this.onChange(() => {}));
  }

  /** The level when nothing drives the pin. */
  get pull(): boolean {
    return this.world.pull;
  }

  set pull(level: boolean) {
    this.world.pull = level;
    this.reportPlain();
  }

  /** What the outside world drives. */
  get outside(): Drive {
    return this.world.outside;
  }

  set outside(level: Drive) {
    this.world.outside = level;
    this.reportPlain();
  }

  /** What other machines drive, across a circuit's wires. */
  get remote(): Drive {
    return this.world.remote;
  }

  set remote(level: Drive) {
    this.world.remote = level;
    this.reportPlain();
  }

  /** What the chip itself puts on the pin. */
  get output(): Drive {
    const drive = this.signal ? this.signal.level() : this.portDrive;
    return drive === true && this.openDrain ? null : drive;
  }

  get level(): boolean {
    return this.levelWith(true);
  }

  /** The level if signals drove nothing. It changes only at writes and inputs. */
  get heldLevel(): boolean {
    return this.levelWith(false);
  }

  /** What drives the net, leaving out signals, pulls and weak outputs. */
  get heldDrive(): Drive {
    return jointDrive(
      this.net.flatMap(({ signal, output, world }) => [
        signal ? null : output,
        world.outside,
        world.remote,
        world.board,
      ]),
    );
  }

  /** What drives the net on this machine's side of a circuit's wires. */
  get localDrive(): Drive {
    return jointDrive(this.net.flatMap(({ output, outside, world }) => [output, outside, world.board]));
  }

  /** Whether the level changes only at alarms and writes: no unwatched signal is computing it. */
  get steady(): boolean {
    return this.watched || this.net.every((pin) => pin.signal === null);
  }

  /** The share of the time for which the net is driven to that level: 0 or 1, unless it carries pulses. */
  shareDriven(level: boolean): number {
    const { heldDrive } = this;
    const pulsed = heldDrive === false ? undefined : this.net.find(({ signal }) => signal?.duty);
    if (!pulsed) return Number(jointDrive([heldDrive, this.localDrive]) === level);
    const duty = pulsed.signal!.duty!();
    return level ? (pulsed.openDrain && !heldDrive ? 0 : duty) : 1 - duty;
  }

  /** The port's side of the multiplexer. */
  configure(drive: Drive, alternateSelected = false, openDrain = false): void {
    this.portDrive = drive;
    this.alternateSelected = alternateSelected;
    this.openDrain = openDrain;
    this.selectSignal();
  }

  /** For an output whose settings stay. */
  driveFromPort(level: boolean): void {
    this.portDrive = level;
    if (this.followed || this.watched) this.refresh();
  }

  /** Lets a unit take the pin whatever the port's registers say; null gives it back. */
  take(signal: Signal | null): void {
    this.override = signal;
    this.selectSignal();
  }

  drive(level: Drive): void {
    if (level !== null && typeof level !== 'boolean') refuse('level', 'true, false or null', level);
    takeInput(this.guard, () => {
      this.outside = level;
      this.refresh();
    });
  }

  /** What the board's parts drive. The weak drive counts only while nothing else drives the net. */
  driveFromBoard(strong: Drive, weak: Drive): void {
    this.world.board = strong;
    this.world.weak = weak;
    this.reportPlain();
    this.refresh();
  }

  /** Calls back when `heldLevel` changes. Unlike a listener, a follower makes no signal work out its edges. */
  follow(listener: (level: boolean) => void): () => void {
    if (this.followers.size === 0) this.reportedHeldLevel = this.heldLevel;
    const remove = this.followers.add(listener);
    this.updateFollowed();
    return () => {
      remove();
      this.updateFollowed();
    };
  }

  onChange(listener: (level: boolean) => void): () => void {
    return this.listen(this.users, listener);
  }

  /** `onChange` for a unit of the chip, which hears a change before any user does, and in a replay too. */
  sense(listener: (level: boolean) => void): () => void {
    return this.listen(this.units, listener);
  }

  connect(other: Pin): () => void {
    if (!(other instanceof ChipPin) || other.guard !== this.guard) {
      refuse('other', 'a pin of the same machine', other);
    }
    this.wires.push(other);
    other.wires.push(this);
    this.rebuildNet();
    let connected = true;
    return () => {
      if (!connected) return;
      connected = false;
      this.wires.splice(this.wires.indexOf(other), 1);
      other.wires.splice(other.wires.indexOf(this), 1);
      this.rebuildNet();
      other.rebuildNet();
    };
  }

  /** Tells the listeners of the net if its level has changed. */
  refresh(): void {
    if (this.followed && !this.muted) for (const pin of this.net) pin.tellFollowers();
    if (!this.watched || this.muted) return;
    for (const pin of this.net) {
      pin.onRefresh?.();
      const { level } = pin;
      if (level === pin.reportedLevel) continue;
      pin.reportedLevel = level;
      pin.units.emit(level);
      pin.users.emit(level);
    }
  }

  /** Takes the present level as known to the listeners: a restored snapshot is no edge. */
  settle(): void {
    this.reportedLevel = this.level;
    if (this.muted) this.reportedHeldLevel = this.heldLevel;
  }

  private levelWith(signals: boolean): boolean {
    let level: Drive = null;
    let weak: Drive = null;
    let pull = true;
    const { net } = this;
    for (let i = 0; i < net.length; i++) {
      const pin = net[i];
      const { world } = pin;
      const output = signals || !pin.signal ? pin.output : null;
      if (output === false || world.outside === false || world.remote === false || world.board === false)
        return false;
      level ??= output ?? world.outside ?? world.remote ?? world.board;
      if (weak !== false) weak = world.weak ?? weak;
      pull &&= world.pull;
    }
    return level ?? weak ?? pull;
  }

  private tellFollowers(): void {
    const level = this.heldLevel;
    if (level === this.reportedHeldLevel) return;
    this.reportedHeldLevel = level;
    this.followers.emit(level);
  }

  private updateFollowed(): void {
    const followed = this.net.some((pin) => pin.followers.size > 0);
    for (const pin of this.net) pin.followed = followed;
  }

  private listen(listeners: Listeners<boolean>, listener: (level: boolean) => void): () => void {
    const remove = listeners.add(listener);
    this.updateWatched();
    return () => {
      remove();
      this.updateWatched();
    };
  }

  private selectSignal(): void {
    const signal = this.override ?? (this.alternateSelected ? this.alternate : null);
    if (signal !== this.signal) {
      this.signal?.route(this, false);
      this.signal = signal;
      this.reportPlain();
      signal?.route(this, true);
    }
    this.refresh();
  }

  private reportPlain(): void {
    const { pull, outside, remote, board, weak } = this.world;
    const undriven = outside === null && remote === null && board === null && weak !== false;
    this.onPlainChange?.(pull && undriven && !this.signal && this.net.length === 1);
  }

  private rebuildNet(): void {
    noteRewiring(this.guard);
    const reached = new Set<ChipPin>([this]);
    for (const pin of reached) for (const other of pin.wires) reached.add(other);
    for (const pin of reached) if (!pin.watched) pin.settle();
    const net = [...reached];
    for (const pin of net) {
      pin.net = net;
      pin.reportPlain();
    }
    this.updateFollowed();
    this.updateWatched(false);
    this.refresh();
  }

  private updateWatched(settle = true): void {
    const watched = this.net.some((pin) => pin.units.size + pin.users.size > 0);
    for (const pin of this.net) {
      if (settle && !pin.watched) pin.settle();
      pin.watched = watched;
    }
    for (const pin of this.net) pin.signal?.updateWatched();
  }
}

export type ChipPins = Readonly<Record<PinName, ChipPin>>;

export function createPins(guard: CallbackGuard): ChipPins {
  const pins = Object.fromEntries(PIN_NAMES.map((name) => [name, new ChipPin(name, guard)])) as ChipPins;
  // With no programming cable both mode pins are low, and the chip starts from memory.
  pins.SMODE0.pull = pins.SMODE1.pull = false;
  return pins;
}
