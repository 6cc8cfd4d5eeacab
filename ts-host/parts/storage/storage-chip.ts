import type { Endurance, LastingMemory } from '../../chip/lasting/lasting-memory';
import type { WriteKind } from '../../chip/lasting/tearing';
import type { PagedBytes } from '../../chip/paged-bytes';
import type { ResetCause } from '../../chip/unit';
import { flag } from '../../common/fields';
import { fromLatin1, toLatin1 } from '../../common/latin1';
import { control, type Part, type PartValue, type Socket } from '../part';
import type { CardSlot } from './card-slot';

export const ERASED = 0xff;
export const MB = 1024 * 1024;

/** What every chip remembers. `readyAt` is a tick, so being busy needs no alarm. */
const COMMON = { inserted: true, reads: 0, writes: 0, readyAt: 0 };

function pack(bytes: Uint8Array): string {
  const used = bytes.findLastIndex((byte) => byte !== ERASED) + 1;
  return btoa(toLatin1(bytes.subarray(0, used)));
}

/**
 * A memory that keeps its contents without power, behind a small RAM and a command decoder. An operation changes
 * the contents as it begins, and the chip is then busy for its time.
 */
export abstract class StorageChip<Registers extends object = object> implements Part {
  readonly controls: Part['controls'];
  readonly readings: Record<string, () => PartValue> = {
    size: () => this.contents.length,
    busy: () => this.busy,
    reads: () => this.registers.reads,
    writes: () => this.registers.writes,
  };

  protected registers: Registers & typeof COMMON;
  protected readonly ram: Uint8Array;
  private readonly lasting: LastingMemory;

  constructor(
    protected readonly socket: Socket,
    readonly contents: PagedBytes,
    ramBytes: number,
    private readonly atPowerOn: Registers,
    /** A card that spreads its writes by itself has none. */
    endurance: Endurance | undefined,
    /** Given for a card. */
    private readonly slot?: CardSlot,
  ) {
    this.registers = { ...atPowerOn, ...COMMON, inserted: slot?.options.inserted ?? true };
    this.ram = new Uint8Array(ramBytes).fill(ERASED);
    this.lasting = socket.context.lasting.fit(socket.name, contents, endurance);
    Object.assign(this.readings, this.lasting.readings);
    if (!slot) return;
    this.readings.inserted = () => this.registers.inserted;
    this.controls = {
      inserted: control(flag('Whether the card is in its socket.'), (inserted) => {
        this.registers.inserted = inserted;
        if (!inserted) {
          socket.context.lasting.cut(0, [this.lasting]);
          this.losePower();
        }
        this.restored();
      }),
    };
  }

  get state(): { ram: string } {
    return { ...this.registers, ram: pack(this.ram) };
  }

  set state({ ram, ...registers }: { ram: string }) {
    this.registers = registers as Registers & typeof COMMON;
    this.ram.fill(ERASED).set(fromLatin1(atob(ram)));
  }

  /** None of these chips is wired to /RESET. */
  reset(cause: ResetCause): void {
    if (cause === 'power') this.losePower();
    this.restored();
  }

  restored(): void {
    this.slot?.show(this.registers.inserted);
  }

  private losePower(): void {
    this.registers = { ...this.registers, ...this.atPowerOn, readyAt: 0 };
    this.ram.fill(ERASED);
  }

  protected get busy(): boolean {
    return this.socket.context.scheduler.now < this.registers.readyAt;
  }

  protected workFor(seconds: number): void {
    const { scheduler } = this.socket.context;
    this.registers.readyAt = scheduler.now + Math.ceil(seconds * scheduler.main.hz);
  }

  /** Call it in front of the change. */
  protected beginWrite(kind: WriteKind, at: number, length: number, seconds: number): void {
    this.registers.writes++;
    this.workFor(seconds);
    this.lasting.begin(kind, at, length, this.registers.readyAt - this.socket.context.scheduler.now);
  }

  /** The busy times are typical ones, and a driver may just get by on its board. So haste is reported, and obeyed. */
  protected checkReady(what: string): void {
    if (this.busy)
      this.notice('busy', `${what} while it was busy. That works here, but not on a real one: wait for it`);
  }

  protected notice(kind: string, message: string): void {
    const { name, context } = this.socket;
    context.services.notice(`part-${name}-${kind}`, `Part ${name} ${message}`);
  }

  /** Programming only clears bits. */
  protected program(at: number, bytes: Uint8Array, seconds: number): void {
    this.beginWrite('program', at, bytes.length, seconds);
    const old = this.contents.read(at, bytes.length);
    this.contents.write(
      at,
      old.map((byte, index) => byte & bytes[index]),
    );
  }
}
