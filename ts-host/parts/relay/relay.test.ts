import { expect, it } from 'vitest';
import { out, runOnParts } from '../../test-rigs/parts-rig';

const RELAYS = [
  { type: 'relay', name: 'plain', pin: 'PG0' },
  { type: 'relay', name: 'latching', pin: 'PG1', release: 'PG2' },
];

it.each([
  [[], false, false],
  [[0b011], true, true],
  [[0b011, 0], false, true],
  [[0b011, 0, 0b100, 0], false, false],
])(
  'after the coil levels %j, a plain relay is closed: %s, and a latching one: %s',
  async (levels, ...closed) => {
    const body = out('PGDR', 0) + out('PGDDR', 7) + levels.map((each) => out('PGDR', each)).join('');
    const { parts } = await runOnParts(RELAYS, body);
    expect([parts.plain.get('closed'), parts.latching.get('closed')]).toEqual(closed);
  },
);
