import type { RegisterField, RegisterHooks } from '../../io-bus';
import { BITS, type ChipPin } from '../../pin';
import type { PulseTrain, TimerPulses } from '../../pulses';
import type { Alarm } from '../../scheduler';
import type { ChipContext, Unit } from '../../unit';
import type { PortConfig } from './port-configs';
import { isSet, pinsOfPort } from './port-pins';

const TRANSFER_CLOCKS = ['perclk/2', 'Timer A1', 'Timer B1', 'Timer B2'];
const CONTROL_FIELDS: readonly RegisterField[] = [
  { name: 'Upper nibble clock', bits: [5, 4], values: TRANSFER_CLOCKS },
  { name: 'Lower nibble clock', bits: [1, 0], values: TRANSFER_CLOCKS },
];

/** The registers with one bit per pin: each one's name after the port's, and what a bit means. */
const PIN_SETTINGS = [
  { key: 'function', suffix: 'FR', values: ['port', 'alternate'] },
  { key: 'openDrain', suffix: 'DCR', values: ['push-pull', 'open drain'] },
  { key: 'direction', suffix: 'DDR', values: ['input', 'output'] },
] as const;

const nibbleMask = (nibble: number): number => 0x0f << (nibble * 4);

/** One of ports A to G. A write fills `preload`; each nibble reaches `output` on its transfer clock. */
export class ParallelPort implements Unit {
  state = { preload: 0, output: 0, control: 0, function: 0, openDrain: 0, direction: 0 };
  private readonly pins: ChipPin[];
  /** By the value of a control field. With null the transfer is at once. */
  private readonly transferClocks: readonly (PulseTrain | null)[];
  private readonly transfers: Alarm[] = [];
  /** A bit for each pin whose level the registers alone do not give. A read asks only those pins. */
  private contested = 0;

  /** `alsoWrites` is another port that answers to this one's addresses. */
  constructor(
    private readonly context: ChipContext,
    private readonly config: PortConfig,
    timers: TimerPulses,
    private readonly alsoWrites: ParallelPort | null = null,
  ) {
    this.pins = pinsOfPort(context.pins, config.letter);
    for (const bit of BITS) {
      this.pins[bit].onPlainChange = (plain) => {
        this.contested = plain ? this.contested & ~(1 << bit) : this.contested | (1 << bit);
      };
    }
    this.transferClocks = [null, timers.A1, timers.B1, timers.B2];
    this.registerData();
    if (config.control !== undefined) this.registerControl(config.control);
    this.registerPinSettings();
    if (config.bits !== undefined) this.registerBits(config.bits);
  }

  write(value: number): void {
    const { state } = this;
    state.preload = value;
    if (state.control === 0) this.transfer(0xff);
    else this.scheduleTransfers();
  }

  /** For the unit that owns the direction of a port with no such register. */
  setDirection(outputs: number): void {
    this.setPinSetting('direction', outputs);
  }

  reset(): void {
    const { resetData = 0, resetDirection: direction = 0 } = this.config;
    this.state = { preload: resetData, output: resetData, control: 0, function: 0, openDrain: 0, direction };
    for (const alarm of this.transfers) alarm.cancel();
    this.drive(0xff);
  }

  restored(): void {
    this.drive(0xff);
  }

  private register(
    suffix: string,
    address: number,
    reset: number | undefined,
    fields: readonly RegisterField[],
    hooks: RegisterHooks & Required<Pick<RegisterHooks, 'write' | 'repeatable'>>,
  ): void {
    const { letter } = this.config;
    const other = this.alsoWrites;
    const aliased: RegisterHooks | null = other && {
      write: (value) => {
        hooks.write(value);
        other.write(value);
      },
      repeatable: (value) => hooks.repeatable(value) && value === other.state.preload,
    };
    this.context.io.register(
      { name: `P${letter}${suffix}`, address, unit: `Port ${letter}`, reset, fields },
      { ...hooks, ...aliased },
    );
  }

  private pinField(bit: number, values: readonly string[] = ['low', 'high']): RegisterField {
    return { name: this.pins[bit].name, bits: [bit, bit], values };
  }

  private pinFields(values?: readonly string[]): RegisterField[] {
    return BITS.map((bit) => this.pinField(7 - bit, values));
  }

  private registerData(): void {
    this.register('DR', this.config.data, this.config.resetData, this.pinFields(), {
      read: () => this.read(),
      write: (value) => this.write(value),
      steadyFor: () => (this.contested === 0 || this.pins.every(isSteady) ? Infinity : 0),
      repeatable: (value) => value === this.state.preload,
    });
  }

  private registerControl(address: number): void {
    const { scheduler } = this.context;
    for (const nibble of [0, 1]) {
      const name = `port${this.config.letter}.nibble${nibble}`;
      this.transfers.push(
        scheduler.alarm(name, scheduler.peripheral, () => this.transfer(nibbleMask(nibble))),
      );
    }
    for (const pulses of this.transferClocks) {
      pulses?.onChange(() => {
        if (this.state.preload !== this.state.output) this.scheduleTransfers();
      });
    }
    this.register('CR', address, 0, CONTROL_FIELDS, {
      write: (value) => {
        this.state.control = value & 0x33;
        this.scheduleTransfers();
      },
      repeatable: (value) => (value & 0x33) === this.state.control,
    });
  }

  private registerPinSettings(): void {
    for (const { key, suffix, values } of PIN_SETTINGS) {
      const address = this.config[key];
      if (address === undefined) continue;
      const reset = key === 'direction' ? this.config.resetDirection : 0;
      this.register(suffix, address, reset, this.pinFields(values), {
        write: (value) => this.setPinSetting(key, value),
        repeatable: (value) => value === this.state[key],
      });
    }
  }

  private registerBits(firstAddress: number): void {
    for (const bit of BITS) {
      const mask = 1 << bit;
      this.register(`B${bit}R`, firstAddress + bit, 0, [this.pinField(bit)], {
        write: (value) => this.write((this.state.preload & ~mask) | (value & mask)),
        repeatable: (value) => ((value ^ this.state.preload) & mask) === 0,
      });
    }
  }

  private read(): number {
    const { readsOutput = 0 } = this.config;
    const { contested, state } = this;
    let value = (state.output | ~state.direction) & ~contested & 0xff;
    for (let bit = 0; contested >> bit !== 0; bit++) {
      if (!isSet(contested, bit)) continue;
      const pin = this.pins[bit];
      if (isSet(readsOutput, bit) ? pin.output !== false : pin.level) value |= 1 << bit;
    }
    return value;
  }

  private setPinSetting(key: (typeof PIN_SETTINGS)[number]['key'], value: number): void {
    const changed = this.state[key] ^ value;
    this.state[key] = value;
    this.drive(changed);
  }

  private scheduleTransfers(): void {
    const { state } = this;
    for (let nibble = 0; nibble < 2; nibble++) {
      const alarm = this.transfers[nibble];
      const pulses = this.transferClocks[(state.control >> (nibble * 4)) & 3];
      const mask = nibbleMask(nibble);
      if (pulses === null || ((state.preload ^ state.output) & mask) === 0) {
        alarm.cancel();
        this.transfer(mask);
      } else if (alarm.due > this.context.scheduler.peripheralCount) {
        // An alarm that is due now stays: a timer may announce a change on the very pulse that it waits for.
        alarm.at(pulses.timeOf(pulses.count + 1));
      }
    }
  }

  private transfer(mask: number): void {
    const { state } = this;
    const changed = (state.preload ^ state.output) & mask;
    state.output ^= changed;
    for (let rest = changed & state.direction; rest !== 0; rest &= rest - 1) {
      const lowest = rest & -rest;
      this.pins[31 - Math.clz32(lowest)].driveFromPort((state.output & lowest) !== 0);
    }
  }

  private drive(mask: number): void {
    const { state } = this;
    for (let bit = 0; mask >> bit !== 0; bit++) {
      if (!isSet(mask, bit)) continue;
      const isOutput = isSet(state.direction, bit);
      this.pins[bit].configure(
        isOutput ? isSet(state.output, bit) : null,
        isOutput && isSet(state.function, bit),
        isSet(state.openDrain, bit),
      );
    }
  }
}

const isSteady = (pin: ChipPin): boolean => pin.steady;
