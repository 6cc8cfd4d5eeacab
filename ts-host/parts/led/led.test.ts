import { expect, it } from 'vitest';
import { out, runOnParts } from '../../test-rigs/parts-rig';

const LEDS = [
  { type: 'led', name: 'sinks', pin: 'PF6' },
  { type: 'led', name: 'sources', pin: 'PF6', active: 'high' },
];
const OUTPUT = out('PFDDR', 0x40);
const PWM = out('TACSR', 1) + out('TAT9R', 3) + OUTPUT + out('PFFR', 0x40);
/** High for that many counts of 1,024. */
const width = (counts: number, options = 0) =>
  out('PWM2R', (counts - 1) >> 2) + out('PWL2R', (((counts - 1) & 3) << 6) | options);

it.each([
  ['an input', '', 0, 0],
  ['a low output', OUTPUT + out('PFDR', 0), 1, 0],
  ['a high output', OUTPUT + out('PFDR', 0x40), 0, 1],
  ['PWM at a quarter', PWM + width(256), 0.75, 0.25],
  ['PWM that is always high', PWM + width(1024), 0, 1],
  ['spread PWM', PWM + width(259, 0x01), 765 / 1024, 259 / 1024],
  ['PWM in one cycle of four', PWM + width(512, 0x20), 0.875, 0.125],
  ['open-drain PWM', PWM + width(256) + out('PFDCR', 0x40), 0.75, 0],
  ['PWM that the pin does not carry', PWM + width(256) + out('PFFR', 0), 1, 0],
  ['PWM that has stopped in its pulse', PWM + width(1000) + out('TACSR', 0), 0, 1],
])('is as bright as %s makes it', async (_, body, sinks, sources) => {
  const { parts } = await runOnParts(LEDS, body);
  expect([parts.sinks.get('brightness'), parts.sources.get('brightness')]).toEqual([sinks, sources]);
  expect([parts.sinks.get('on'), parts.sources.get('on')]).toEqual([sinks > 0, sources > 0]);
});

it('is fully lit by something that holds a PWM pin low', async () => {
  const { parts } = await runOnParts(LEDS, PWM + width(256), {
    prepare: ({ pins }) => pins.PF6.drive(false),
  });
  expect([parts.sinks.get('brightness'), parts.sources.get('brightness')]).toEqual([1, 0]);
});
