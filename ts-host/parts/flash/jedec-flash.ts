import type { LastingMemory } from '../../chip/lasting/lasting-memory';
import type { Alarm } from '../../chip/scheduler';
import type { ResetCause, Unit } from '../../chip/unit';
import { hex } from '../../common/hex';
import type { MemoryDevice, Socket } from '../../chip/memory/device';

export interface FlashSpec {
  /** The maker's code, then the device's. */
  readonly id: number;
  readonly sectorBytes: number;
  /** Which pair of /OE and /WE it is on. */
  readonly strobes: number;
}

/** Commands are told by A14-A0 alone. */
const COMMAND_ADDRESS_MASK = 0x7fff;
const COMMAND_ADDRESS = 0x5555;
const UNLOCK = [
  { address: COMMAND_ADDRESS, value: 0xaa },
  { address: 0x2aaa, value: 0x55 },
];

const PROGRAM = 0xa0;
const ERASE = 0x80;
const ERASE_SECTOR = 0x30;
const ERASE_CHIP = 0x10;
const ENTER_ID_MODE = 0x90;
const LEAVE_ID_MODE = 0xf0;
const NO_COMMAND = 0;

const DATA_POLLING_BIT = 0x80;
const TOGGLE_BIT = 0x40;
const ERASED = 0xff;

/** The SST39's typical times. */
const SECONDS = { program: 14e-6, eraseSector: 18e-3, eraseChip: 70e-3 };
const ENDURANCE = 100_000;

const AT_POWER_ON = { unlocked: 0, command: NO_COMMAND, idMode: false, busy: false, status: 0 };

/** A parallel flash chip with the JEDEC command set, as on the SST39 family. */
export class JedecFlash implements MemoryDevice, Unit {
  /**
   * `unlocked` counts the writes of the unlock sequence so far, and `command` is one that needs more writes.
   * An operation changes the contents as it begins, so all that is left of it is `busy` and `status`.
   */
  state = { ...AT_POWER_ON };
  plainReads = true;
  readonly plainWrites = false;
  private readonly done: Alarm;
  private readonly lasting: LastingMemory;

  constructor(
    private readonly socket: Socket,
    private readonly spec: FlashSpec,
  ) {
    const { context } = socket;
    // Two flash chips may share a select, and differ in their strobes.
    const name = `${socket.name}.${spec.strobes}`;
    context.add(name, this);
    this.done = context.scheduler.alarm(name, context.scheduler.main, () => {
      this.state.busy = false;
      this.restored();
    });
    const { bytes } = socket;
    const cells = {
      length: bytes.length,
      read: (at: number, length: number) => bytes.slice(at, at + length),
      write(at: number, given: Uint8Array) {
        bytes.set(given, at);
        socket.contentsChanged(at, at + given.length);
      },
    };
    const isSecond = context.lasting.all.some((other) => other.name === socket.name);
    const endurance = { sectorBytes: spec.sectorBytes, erases: ENDURANCE };
    this.lasting = context.lasting.fit(isSecond ? name : socket.name, cells, endurance);
  }

  get busy(): boolean {
    return this.state.busy;
  }

  /** The chip has no reset pin: an erase goes on, and ID mode stays. */
  reset(cause: ResetCause): void {
    if (cause !== 'power') return;
    this.state = { ...AT_POWER_ON };
    this.done.cancel();
    this.restored();
  }

  restored(): void {
    const plainReads = !this.state.busy && !this.state.idMode;
    if (plainReads === this.plainReads) return;
    this.plainReads = plainReads;
    this.socket.accessChanged();
  }

  read(offset: number): number {
    if (this.state.busy) return (this.state.status ^= TOGGLE_BIT);
    return offset & 1 ? this.spec.id & 0xff : this.spec.id >> 8;
  }

  write(offset: number, value: number): void {
    const { state } = this;
    if (state.busy) return this.explain('flash-busy', offset, 'while it was busy, and was ignored');
    const { unlocked, command } = state;
    const expected = UNLOCK.at(unlocked);
    const unlocks = expected?.address === (offset & COMMAND_ADDRESS_MASK) && expected.value === value;
    if (unlocks && command !== PROGRAM) {
      state.unlocked++;
      return;
    }
    state.unlocked = 0;
    state.command = NO_COMMAND;
    if (command === PROGRAM) this.program(offset, value);
    else if (value === LEAVE_ID_MODE) state.idMode = false;
    else if (expected) this.explain('flash-write', offset, 'without the unlock sequence');
    else this.obey(command, offset, value);
    this.restored();
  }

  private obey(earlier: number, offset: number, code: number): void {
    const { sectorBytes } = this.spec;
    const addressed = (offset & COMMAND_ADDRESS_MASK) === COMMAND_ADDRESS;
    const erasing = earlier === ERASE;
    if (erasing && code === ERASE_SECTOR) this.erase(offset & -sectorBytes, sectorBytes, SECONDS.eraseSector);
    else if (erasing && addressed && code === ERASE_CHIP)
      this.erase(0, this.socket.bytes.length, SECONDS.eraseChip);
    else if (!erasing && addressed && code === ENTER_ID_MODE) this.state.idMode = true;
    else if (!erasing && addressed && (code === PROGRAM || code === ERASE)) this.state.command = code;
    else {
      this.state.idMode = false;
      this.explain('flash-command', offset, `with ${hex(code)}, which is no command there`);
    }
  }

  private program(offset: number, value: number): void {
    this.lasting.begin('program', offset, 1, this.beginBusy(value, SECONDS.program));
    this.socket.bytes[offset] &= value;
    this.socket.contentsChanged(offset, offset + 1);
  }

  private erase(start: number, length: number, seconds: number): void {
    this.lasting.begin('erase', start, length, this.beginBusy(ERASED, seconds));
    this.socket.bytes.fill(ERASED, start, start + length);
    this.socket.contentsChanged(start, start + length);
  }

  /** Returns for how many ticks. */
  private beginBusy(value: number, seconds: number): number {
    const ticks = Math.ceil(seconds * this.done.clock.hz);
    this.state.busy = true;
    this.state.status = ~value & DATA_POLLING_BIT;
    this.done.after(ticks);
    return ticks;
  }

  private explain(kind: string, offset: number, how: string): void {
    this.socket.context.services.notice(
      kind,
      `Firmware wrote to flash ${how} (chip address ${hex(offset, 5)})`,
    );
  }
}
