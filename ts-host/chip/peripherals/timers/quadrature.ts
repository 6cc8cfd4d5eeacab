import type { InterruptLine } from '../../interrupts';
import { always, setting } from '../../io-bus';
import type { ChipPin, ChipPins, PinName } from '../../pin';
import type { PulseTrain } from '../../pulses';
import { controlBit, field, priorityField, statusBit } from '../../register-fields';
import type { ChipContext, Unit } from '../../unit';
import { idleInputs, InputSampler, type SamplerState } from './input-sampler';

const UNIT = 'Quadrature decoder';
const QDCSR = 0x90;
const QDCR = 0x91;
const QDC1R = 0x94;
const QDC1HR = 0x95;

/** Channel 1's bits in QDCSR and QDCR. Channel 2's are four higher. */
const CLEAR_COUNT = 0x01;
const UNDERFLOW = 0x04;
const OVERFLOW = 0x08;
const UPPER_NIBBLE = 0x04;
const INPUTS_ON = 0x08;

const TEN_BITS = 0x20;

const Q = 0;
const I = 1;
/** By channel and nibble: the Q pin and the I pin. */
const PINS: readonly (readonly (readonly [PinName, PinName])[])[] = [
  [
    ['PF0', 'PF1'],
    ['PF4', 'PF5'],
  ],
  [
    ['PF2', 'PF3'],
    ['PF6', 'PF7'],
  ],
];
/** By the levels, with I in bit 1: the place in a cycle in which I leads Q. */
const PHASE = [0, 3, 1, 2];
/** By the change of phase. Two edges in one sample have no direction. */
const STEP = [0, 1, 0, -1];

const QDCSR_FIELDS = [0, 1].flatMap((channel) => [
  controlBit(`clear count ${channel + 1}`, 4 * channel),
  statusBit(`${channel + 1} underflowed`, 4 * channel + 2),
  statusBit(`${channel + 1} overflowed`, 4 * channel + 3),
]);
const QDCR_FIELDS = [
  priorityField(),
  ...PINS.map((nibbles, channel) =>
    field(`inputs ${channel + 1}`, 4 * channel + 3, 4 * channel + 2, [
      'off',
      'off',
      ...nibbles.map(([q, i]) => `${i}, ${q}`),
    ]),
  ),
];

interface QuadratureState {
  control: number;
  status: number;
  counts: number[];
  inputs: SamplerState[];
}

function resetState(): QuadratureState {
  return { control: 0, status: 0, counts: [0, 0], inputs: [idleInputs(), idleInputs()] };
}

/** Two up/down counters that follow incremental encoders on port F, sampled by Timer A10. */
export class QuadratureDecoder implements Unit {
  state = resetState();
  private readonly pins: ChipPins;
  private readonly line: InterruptLine;
  private readonly samplers: readonly InputSampler[];

  constructor({ io, scheduler, interrupts, pins, is3000A }: ChipContext, a10: PulseTrain) {
    this.pins = pins;
    this.line = interrupts.line('quadrature');
    this.samplers = PINS.map((_, channel) => {
      const inputs = (): SamplerState => this.state.inputs[channel];
      return new InputSampler(
        scheduler,
        { name: `quadrature${channel + 1}`, clock: a10, filtered: true },
        {
          get inputs(): SamplerState {
            return inputs();
          },
          inputsChanged: (before, after) => this.step(channel, STEP[(PHASE[after] - PHASE[before]) & 3]),
        },
      );
    });

    io.register(
      { name: 'QDCSR', address: QDCSR, unit: UNIT, fields: QDCSR_FIELDS },
      {
        read: () => this.takeStatus(),
        peek: () => this.state.status,
        steadyFor: () => (this.state.status === 0 ? Infinity : 0),
        write: (value) => {
          if (value & CLEAR_COUNT) this.state.counts[0] = 0;
          if (value & (CLEAR_COUNT << 4)) this.state.counts[1] = 0;
        },
        repeatable: (value) =>
          this.state.counts.every(
            (count, channel) => count === 0 || !(value & (CLEAR_COUNT << (4 * channel))),
          ),
      },
    );
    const mask = is3000A ? 0xff : ~TEN_BITS;
    const width = is3000A ? [field('count', 5, 5, ['8 bits', '10 bits'])] : [];
    io.register(
      { name: 'QDCR', address: QDCR, unit: UNIT, fields: [...QDCR_FIELDS, ...width] },
      setting(
        () => this.state.control,
        (value) => this.configure(value & mask),
      ),
    );
    PINS.forEach((_, channel) => {
      io.register(
        {
          name: `QDC${channel + 1}R`,
          address: QDC1R + 2 * channel,
          unit: UNIT,
          fields: [field('count 7:0', 7, 0)],
        },
        { read: () => this.state.counts[channel] & 0xff, steadyFor: always },
      );
      if (!is3000A) return;
      io.register(
        {
          name: `QDC${channel + 1}HR`,
          address: QDC1HR + 2 * channel,
          unit: UNIT,
          fields: [field('count 9:8', 1, 0)],
        },
        { read: () => this.state.counts[channel] >> 8, steadyFor: always },
      );
    });
  }

  reset(): void {
    this.state = resetState();
    this.configure(0);
  }

  restored(): void {
    this.samplers.forEach((sampler, channel) => sampler.restore(this.pin(channel, Q), this.pin(channel, I)));
  }

  private get highestCount(): number {
    return this.state.control & TEN_BITS ? 0x3ff : 0xff;
  }

  private pin(channel: number, input: number): ChipPin | null {
    const bits = this.state.control >> (4 * channel);
    return bits & INPUTS_ON ? this.pins[PINS[channel][bits & UPPER_NIBBLE ? 1 : 0][input]] : null;
  }

  private configure(control: number): void {
    this.state.control = control;
    this.line.setPriority(control & 3);
    this.samplers.forEach((sampler, channel) => {
      this.state.counts[channel] &= this.highestCount;
      sampler.select(this.pin(channel, Q), this.pin(channel, I));
    });
  }

  private step(channel: number, step: number): void {
    const { state } = this;
    const count = state.counts[channel] + step;
    state.counts[channel] = count & this.highestCount;
    if (count === state.counts[channel]) return;
    state.status |= (step > 0 ? OVERFLOW : UNDERFLOW) << (4 * channel);
    this.line.request(true);
  }

  private takeStatus(): number {
    const { status } = this.state;
    this.state.status = 0;
    this.line.request(false);
    return status;
  }
}
