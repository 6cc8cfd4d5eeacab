import { describe, expect, it } from 'vitest';
import { keepOutside, out, outside, runOnParts } from '../../test-rigs/parts-rig';

const LATCH = { type: 'latch', name: 'outputs', address: '0xE000' };
const WRITABLE = out('IB7CR', 0x88);

describe('a latch', () => {
  it('holds the last byte at its address, and drives what is on its terminals', async () => {
    const leds = [0, 1].map((bit) => ({
      type: 'led',
      name: `led${bit}`,
      pin: `outputs.${bit}`,
      active: 'high',
    }));
    const { parts } = await runOnParts(
      [LATCH, ...leds],
      WRITABLE + outside(0xe000, 0x01, 0xa6) + outside(0xe001, 1),
    );
    expect([parts.outputs.get('value'), parts.led0.get('on'), parts.led1.get('on')]).toEqual([
      0xa6,
      false,
      true,
    ]);
  });

  it('answers throughout its bank with a mask of 0', async () => {
    const { parts } = await runOnParts([{ ...LATCH, mask: 0 }], WRITABLE + outside(0xf234, 7));
    expect(parts.outputs.get('value')).toBe(7);
  });

  it.each([0, 1])('floats unless its enable is low: PG5 at %i', async (level) => {
    const { parts } = await runOnParts(
      [
        { ...LATCH, enable: 'PG5' },
        { type: 'relay', name: 'relay', pin: 'outputs.4' },
      ],
      WRITABLE + outside(0xe000, 0x10) + out('PGDR', level << 5) + out('PGDDR', 0x20),
    );
    expect(parts.relay.get('closed')).toBe(level === 0);
  });

  it('gives a part that follows a terminal the edge that its enable makes', async () => {
    const parts = [
      { type: 'relay', name: 'relay', pin: 'outputs.0', release: 'outputs.1' },
      { ...LATCH, enable: 'PG5' },
    ];
    const closed = async (body: string) =>
      (await runOnParts(parts, WRITABLE + outside(0xe000, 0x01) + body)).parts.relay.get('closed');
    expect([await closed(''), await closed(out('PGDDR', 0x20) + out('PGDDR', 0))]).toEqual([false, true]);
  });

  it('that enables itself stays off', async () => {
    const { parts } = await runOnParts([{ ...LATCH, enable: 'outputs.0' }], WRITABLE + outside(0xe000, 0x01));
    expect(parts.outputs.get('enabled')).toBe(false);
  });
});

describe('an input port', () => {
  it('gives its control and its terminals, at an address that a latch shares', async () => {
    const { results } = await runOnParts(
      [
        LATCH,
        { type: 'input-port', name: 'inputs', address: 0xe000 },
        { type: 'button', name: 'toLow', pin: 'inputs.0' },
        { type: 'button', name: 'toHigh', pin: 'inputs.7', active: 'high' },
      ],
      WRITABLE + outside(0xe000, 0xff) + keepOutside(0xe000),
      {
        prepare({ parts }) {
          parts.inputs.set('value', 0x0f);
          parts.toLow.set('pressed', true);
          parts.toHigh.set('pressed', true);
        },
      },
    );
    expect(results).toEqual([0x8e]);
  });
});
