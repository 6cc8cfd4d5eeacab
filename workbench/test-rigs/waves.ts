// Buses drawn from their specifications, one unit of time to a step.
import type { PinName } from '../../ts-host/chip/pin';
import { Seen } from '../protocol';
import { EdgeLog } from '../worker/analyser/edge-log';

type Levels = Partial<Record<PinName, number>>;
type I2cStep = 'S' | 'P' | number | { nak: number };

export class Waves {
  readonly logs = new Map<PinName, EdgeLog>();
  time = 0;

  constructor(levels: Levels) {
    for (const pin of Object.keys(levels)) this.logs.set(pin as PinName, new EdgeLog());
    this.hold(levels);
  }

  hold(levels: Levels, duration = 1): this {
    for (const [pin, level] of Object.entries(levels))
      this.logs.get(pin as PinName)!.add(this.time, level ? Seen.HIGH : Seen.LOW);
    this.time += duration;
    return this;
  }
}

const lowestFirst = (value: number, count: number): number[] =>
  Array.from({ length: count }, (_, bit) => (value >> bit) & 1);

/** On PC6, at one baud. */
export function uartWaves(values: readonly number[], [count, parity]: string): Waves {
  const waves = new Waves({ PC6: 1 });
  for (const value of values) {
    const bits = lowestFirst(value, Number(count));
    const check = parity === 'N' ? [] : [bits.reduce((a, b) => a ^ b, Number(parity === 'O'))];
    for (const bit of [0, ...bits, ...check, 1]) waves.hold({ PC6: bit });
  }
  return waves.hold({});
}

/** Clock PB0, MOSI PC4, MISO PC5 and select PD0. The clock's pin is pulled high until it is set up. */
export function spiWaves(sent: readonly number[], received: readonly number[], mode: number): Waves {
  const [idle, phase] = [mode >> 1, mode & 1];
  const waves = new Waves({ PB0: 1, PC4: 1, PC5: 1, PD0: 1 }).hold({ PB0: idle }).hold({ PD0: 0 });
  sent.forEach((byte, at) => {
    for (let bit = 7; bit >= 0; bit--)
      waves
        .hold({ PB0: idle ^ phase, PC4: (byte >> bit) & 1, PC5: (received[at] >> bit) & 1 })
        .hold({ PB0: idle ^ phase ^ 1 });
  });
  return waves.hold({ PB0: idle }).hold({ PD0: 1 });
}

/** SCL PD6 and SDA PD7, which moves as the clock falls. */
export function i2cWaves(steps: readonly I2cStep[], waves = new Waves({ PD6: 1, PD7: 1 })): Waves {
  const clock = (sda: number): Waves => waves.hold({ PD6: 0, PD7: sda }).hold({ PD6: 1 });
  for (const step of steps) {
    if (step === 'S') clock(1).hold({ PD7: 0 });
    else if (step === 'P') clock(0).hold({ PD7: 1 });
    else
      lowestFirst(typeof step === 'number' ? 2 * step : 2 * step.nak + 1, 9)
        .reverse()
        .forEach(clock);
  }
  return waves.hold({});
}
