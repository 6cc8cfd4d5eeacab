import * as L from '../../../as-core/layout';
import type { ChipContext, Unit } from '../unit';
import { IGNORE_SMODE, smodeOf, SPCR_ADDRESS } from '../peripherals/system/identification';
import type { Core } from '../cpu/core';
import type { MemoryBus } from '../memory/memory-bus';
import type { PortUnits } from '../peripherals/ports';
import type { SerialSystem } from '../peripherals/serial';

/** In the order of SMODE 1, 2 and 3. */
export const BOOT_SOURCES = ['slave', 'clocked', 'serial'] as const;
export type BootSource = (typeof BOOT_SOURCES)[number];

const SERIAL_MODES = { slave: null, clocked: 'clocked', serial: 'async' } as const;
const TO_IO = 0x8000;
const WIDE_IO_ADDRESSES = 0x80;
const WDTCR = 0x08;
const WDTTR = 0x09;
const RESTART_WATCHDOG = 0x5a;
const STOP_WATCHDOG = [0x51, 0x54];

interface BootParts {
  readonly context: ChipContext;
  readonly core: Core;
  readonly memory: MemoryBus;
  readonly ports: PortUnits;
  readonly serial: SerialSystem;
  readonly runner: { cpuHeld: boolean };
}

/** What keeps the CPU from its first instruction: /RESET held low, and then the boot ROM. */
export class ColdBoot implements Unit {
  /** `source` is null once the program runs. `triplet` holds the bytes of the one under way. */
  state = { resetHeld: false, source: null as BootSource | null, triplet: [] as number[], begun: false };

  constructor(private readonly parts: BootParts) {
    const { slavePort } = parts.ports;
    parts.serial.bootInput.onByte((byte) => this.take(byte));
    slavePort.received.add(() => {
      if (this.state.source === 'slave') this.take(slavePort.readAsSlave(0));
    });
  }

  /** While no byte has come, the watchdog's resets are the normal way of waiting. */
  get awaitsFirstByte(): boolean {
    return this.state.source !== null && !this.state.begun;
  }

  holdReset(held: boolean): void {
    if (held === this.state.resetHeld) return;
    this.state.resetHeld = held;
    this.parts.context.services.requestReset('pin');
  }

  /** Must follow the reset of every other unit. */
  reset(): void {
    const { state } = this;
    state.triplet = [];
    state.begun = false;
    // The reset at the pin's release starts it again.
    if (state.resetHeld) for (const code of STOP_WATCHDOG) this.parts.context.io.write(WDTTR, code);
    this.samplePins();
  }

  restored(): void {
    this.parts.runner.cpuHeld = this.state.resetHeld || this.state.source !== null;
  }

  /** The ROM does this before each triplet. */
  private samplePins(): void {
    const { io, pins } = this.parts.context;
    const ignored = this.state.resetHeld || io.written[SPCR_ADDRESS] & IGNORE_SMODE;
    const source = (!ignored && BOOT_SOURCES[smodeOf(pins) - 1]) || null;
    this.state.source = source;
    this.parts.serial.bootInput.select(source && SERIAL_MODES[source]);
    this.restored();
  }

  private take(byte: number): void {
    const { state } = this;
    state.begun = true;
    this.parts.context.io.write(WDTCR, RESTART_WATCHDOG);
    if (state.triplet.push(byte) < 3) return;
    const [high, low, value] = state.triplet.splice(0);
    this.store((high << 8) | low, value);
    this.samplePins();
  }

  private store(address: number, value: number): void {
    const { context, core, memory } = this.parts;
    if (address & TO_IO) {
      const mask = core.memory.get(L.MMIDR) & WIDE_IO_ADDRESSES ? TO_IO - 1 : 0xff;
      return context.io.write(address & mask, value);
    }
    const physical = memory.physicalAddress(address, 'data');
    memory.write(address, physical, core.exports.quadrantOf(address, physical), value);
    const place = memory.locateLogical(address, 'data');
    if (place) memory.noteLoad(place.chip, place.offset, 1);
  }
}

/** Sets the SMODE pins as a programming cable does, before the power comes on. */
export function selectBootSource(context: ChipContext, source: BootSource): void {
  const smode = BOOT_SOURCES.indexOf(source) + 1;
  context.pins.SMODE0.drive((smode & 1) !== 0);
  context.pins.SMODE1.drive((smode & 2) !== 0);
  context.reset('power');
}
