import { refuse, requireBoolean, requireFunction, requireInteger } from '../../../common/arguments';
import type { CallbackGuard } from '../../listeners';
import { askDevice, noteRewiring } from '../../outside';
import { NONE } from './buffers';
import type { ClockedDevice } from './types';

const REVERSED = Uint8Array.from({ length: 256 }, (_, byte) => {
  let reversed = 0;
  for (let bit = 0; bit < 8; bit++) reversed |= ((byte >> bit) & 1) << (7 - bit);
  return reversed;
});

/** What the next byte on a bus will do. Unless it is LOUD, it changes no pin, sets no alarm and gives no notice. */
export const Outlook = { UNANSWERED: 0, ANSWERED: 1, LOUD: 2 } as const;
export type Outlook = (typeof Outlook)[keyof typeof Outlook];

/** A part of the board. Its bytes go highest bit first, and it answers below 0 if it is not selected. */
export interface BusPart {
  exchange(byte: number): number;
  outlook(): Outlook;
}

/** The board's parts and the user's devices on one clocked port. */
export class DeviceBus {
  /** Told whether the user has any device here. */
  onUsersChange: ((any: boolean) => void) | null = null;
  /** For a part that acts on a clock within the byte. The port sets this once. */
  bitSeconds = (): number => 0;
  /** Whether the port now sends on, or listens to, its pins of parallel port D (true) or C. The port sets these once. */
  sendsOn: (alternate: boolean) => boolean = () => false;
  listensOn: (alternate: boolean) => boolean = () => false;
  private readonly parts: BusPart[] = [];
  private devices: readonly { device: ClockedDevice }[] = [];

  constructor(private readonly guard: CallbackGuard) {}

  get size(): number {
    return this.devices.length + this.parts.length;
  }

  get outlook(): Outlook {
    const { parts } = this;
    let outlook: Outlook = this.devices.length > 0 ? Outlook.LOUD : Outlook.UNANSWERED;
    for (let i = 0; i < parts.length; i++) {
      const own = parts[i].outlook();
      if (own > outlook) outlook = own;
    }
    return outlook;
  }

  fit(part: BusPart): void {
    this.parts.push(part);
  }

  attach(device: ClockedDevice): () => void {
    if (typeof device !== 'object' || device === null) refuse('device', 'an object', device);
    requireFunction(device.exchange, 'device.exchange');
    requireBoolean(device.msbFirst ?? false, 'device.msbFirst');
    const entry = { device };
    this.devices = [...this.devices, entry];
    this.onUsersChange?.(true);
    noteRewiring(this.guard);
    return () => {
      noteRewiring(this.guard);
      this.devices = this.devices.filter((other) => other !== entry);
      this.onUsersChange?.(this.devices.length > 0);
    };
  }

  /** The byte that comes back, or NONE if no device is selected. Of two that answer, low wins. */
  exchange(byte: number): number {
    const { parts } = this;
    let reply = this.devices.length === 0 ? NONE : this.askUsers(byte);
    for (let i = 0; i < parts.length; i++) {
      const answer = parts[i].exchange(REVERSED[byte]);
      if (answer >= 0) reply &= REVERSED[answer];
    }
    return reply;
  }

  /** Apart from `exchange`, since a function that makes a closure allocates on every call. */
  private askUsers(byte: number): number {
    return askDevice(this.guard, () => this.callDevices(byte));
  }

  private callDevices(byte: number): number {
    let reply = NONE;
    for (const { device } of this.devices) {
      try {
        const answer = device.exchange(device.msbFirst ? REVERSED[byte] : byte);
        if (answer === null) continue;
        requireInteger(answer, "The result of a device's exchange, unless null,", 0, 0xff);
        reply &= device.msbFirst ? REVERSED[answer] : answer;
      } catch (error) {
        this.guard.fail(error);
      }
    }
    return reply;
  }
}
