import type { InterruptLine } from '../../interrupts';
import type { RegisterField, RegisterHooks } from '../../io-bus';
import { type PinName, Signal } from '../../pin';
import type { PulseTrain } from '../../pulses';
import { field, priorityField } from '../../register-fields';
import type { Alarm } from '../../scheduler';
import type { ChipContext, Unit } from '../../unit';

const UNIT = 'PWM';
const PWL0R = 0x88;
const PWM0R = 0x89;
const PINS: readonly PinName[] = ['PF4', 'PF5', 'PF6', 'PF7'];
/** Where the 3000A can also put channels 0 and 1. */
const ALTERNATE_PINS: readonly PinName[] = ['PG3', 'PG7'];

const SPREAD = 0x01;
/** The bits of PWLxR that the first silicon has. */
const BITS_OF_3000 = 0xc1;

const QUADRANT = 256;
const FRAME = 1024;
/** Suppression repeats after eight frames. */
const PATTERN = 8 * FRAME;
/** By a suppression field's value: one frame of this many is active. */
const FRAMES_PER_ACTIVE = [1, 8, 4, 2];
const SUPPRESSION = ['every cycle', '1 cycle of 8', '1 cycle of 4', '1 cycle of 2'];
/** By quadrant: the least value of the width's two LSBs that gives it one count more. */
const EXTRA_COUNT_FROM = [0, 2, 1, 3];

interface Width {
  lsb: number;
  msb: number;
}

/** The length of the stretches that each start with a pulse. */
function stretchOf({ lsb }: Width): number {
  return lsb & SPREAD ? QUADRANT : FRAME;
}

/** The length of the pulse that starts the stretch in which `position` lies. */
function pulseLength({ lsb, msb }: Width, position: number): number {
  if ((position >> 10) & (FRAMES_PER_ACTIVE[(lsb >> 4) & 3] - 1)) return 0;
  if (!(lsb & SPREAD)) return ((msb << 2) | (lsb >> 6)) + 1;
  return msb + (lsb >> 6 >= EXTRA_COUNT_FROM[(position >> 8) & 3] ? 1 : 0);
}

function isHigh(width: Width, position: number): boolean {
  return (position & (stretchOf(width) - 1)) < pulseLength(width, position);
}

function dutyOf(width: Width): number {
  let high = 0;
  for (let position = 0; position < PATTERN; position += stretchOf(width))
    high += pulseLength(width, position);
  return high / PATTERN;
}

/** Infinity for an output that is always high. */
function countsToEdge(width: Width, from: number): number {
  const level = isHigh(width, from);
  const stretch = stretchOf(width);
  for (let position = from; position <= from + PATTERN;) {
    const offset = position & (stretch - 1);
    position += (level ? pulseLength(width, position) : stretch) - offset;
    if (isHigh(width, position) !== level) return position - from;
  }
  return Infinity;
}

function lsbFields(channel: number, is3000A: boolean): RegisterField[] {
  const fields = [field('spread', 0, 0), field('width 1:0', 7, 6)];
  if (!is3000A) return fields;
  const interruptFields = [priorityField(1), field('interrupt', 2, 1, SUPPRESSION)].slice(
    channel,
    channel + 1,
  );
  return [...fields, field('output', 5, 4, SUPPRESSION), ...interruptFields];
}

/** Four pulse width modulators on one 10-bit counter, which Timer A9 clocks. */
export class Pwm implements Unit {
  state = {
    /** A9's count at the start of the first frame. */
    origin: 1,
    widths: PINS.map((): Width => ({ lsb: 0, msb: 0 })),
  };

  private readonly signals: Signal[] = [];
  /** Set only while a pin is watched, so they are no part of a snapshot. */
  private readonly edgeAlarms: Alarm[] = [];
  private readonly line: InterruptLine;
  private readonly interruptAlarm: Alarm;

  constructor(
    { io, scheduler, interrupts, pins, is3000A }: ChipContext,
    private readonly a9: PulseTrain,
  ) {
    this.line = interrupts.line('pwm');
    // Digi's audio driver counts one entry per request, though its handler often writes no register.
    this.line.onAcknowledge = () => this.clearInterrupt();
    this.interruptAlarm = scheduler.alarm('pwm', scheduler.peripheral, () => this.line.request(true));
    a9.onChange(() => this.scheduleAll());

    PINS.forEach((pin, channel) => {
      const signal = new Signal(
        () => isHigh(this.state.widths[channel], this.positionAt(a9.count)),
        () => this.scheduleEdge(channel),
      );
      signal.duty = () =>
        a9.timeOf(a9.count + 1) < Infinity ? dutyOf(this.state.widths[channel]) : Number(signal.level());
      this.signals.push(signal);
      this.edgeAlarms.push(scheduler.alarm(null, scheduler.peripheral, () => this.updateOutput(channel)));
      pins[pin].alternate = signal;
      if (is3000A && channel < ALTERNATE_PINS.length) pins[ALTERNATE_PINS[channel]].alternate = signal;

      io.register(
        {
          name: `PWL${channel}R`,
          address: PWL0R + 2 * channel,
          unit: UNIT,
          fields: lsbFields(channel, is3000A),
        },
        this.widthHooks(channel, 'lsb', is3000A ? 0xff : BITS_OF_3000),
      );
      io.register(
        {
          name: `PWM${channel}R`,
          address: PWM0R + 2 * channel,
          unit: UNIT,
          fields: [field('width 9:2', 7, 0)],
        },
        this.widthHooks(channel, 'msb', 0xff),
      );
    });
  }

  reset(): void {
    this.state = { origin: this.a9.count + 1, widths: PINS.map(() => ({ lsb: 0, msb: 0 })) };
    this.clearInterrupt();
    PINS.forEach((_, channel) => this.updateOutput(channel));
  }

  restored(): void {
    PINS.forEach((_, channel) => this.scheduleEdge(channel));
  }

  private get priority(): number {
    return (this.state.widths[0].lsb >> 1) & 3;
  }

  private widthHooks(channel: number, half: keyof Width, mask: number): RegisterHooks {
    return {
      write: (value) => {
        this.state.widths[channel][half] = value & mask;
        this.clearInterrupt();
        this.updateOutput(channel);
      },
      repeatable: (value) => (value & mask) === this.state.widths[channel][half] && !this.line.requested,
    };
  }

  private positionAt(a9Count: number): number {
    return (a9Count - this.state.origin) & (PATTERN - 1);
  }

  private clearInterrupt(): void {
    this.line.request(false);
    this.line.setPriority(this.priority);
    this.scheduleInterrupt();
  }

  private scheduleInterrupt(): void {
    if (this.priority === 0 || this.line.requested) return this.interruptAlarm.cancel();
    const { count } = this.a9;
    const interval = FRAME * FRAMES_PER_ACTIVE[(this.state.widths[1].lsb >> 1) & 3];
    this.interruptAlarm.at(this.a9.timeOf(count + interval - (this.positionAt(count) % interval)));
  }

  private updateOutput(channel: number): void {
    this.scheduleEdge(channel);
    this.signals[channel].changed();
  }

  private scheduleEdge(channel: number): void {
    const alarm = this.edgeAlarms[channel];
    if (!this.signals[channel].watched) return alarm.cancel();
    const { count } = this.a9;
    alarm.at(this.a9.timeOf(count + countsToEdge(this.state.widths[channel], this.positionAt(count))));
  }

  private scheduleAll(): void {
    this.scheduleInterrupt();
    for (let channel = 0; channel < PINS.length; channel++) this.scheduleEdge(channel);
  }
}
