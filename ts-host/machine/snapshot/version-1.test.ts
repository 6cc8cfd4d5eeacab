// Release 0.1.0 took the fixtures, on presets that had no parts. Each is in the middle of a count to 1,000 in HL,
// with PF6 and PG5 driven low.
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { bootAssembly, SET_UP } from '../../test-rigs/firmware';
import { out, outside } from '../../test-rigs/parts-rig';
import { type Machine, systemOf } from '../machine';

const load = (board: string) =>
  gunzipSync(readFileSync(new URL(`fixtures/version-1-${board}.r3ks.gz`, import.meta.url)));
const statesOf = (machine: Machine) =>
  structuredClone(
    Object.fromEntries(systemOf(machine).parts.all.map(({ name, part }) => [name, part.state])),
  );

/** Writes to whichever of the display, the latch and the NAND flash the board has. */
const USE_PARTS =
  SET_UP +
  out('SPCR', 0x8c) +
  [2, 6, 7].map((bank) => out(`IB${bank}CR`, 0x78)).join('') +
  outside(0xc000, 0xaf) +
  outside(0xe000, 0xaf) +
  out('PDDDR', 2) +
  outside(0x5bdd, 0x60) +
  outside(0x5bde, 0, 1) +
  outside(0x5bdd, 0xd0) +
  'jr .';

it.each(['rcm3365', 'rcm3400', 'rcm3700', 'rcm3900'])(
  'opens on an %s with its parts as at power-on, but for what storage holds',
  async (board) => {
    const { machine } = await bootAssembly(USE_PARTS, { board });
    const atPowerOn = statesOf(machine);
    machine.run({ cycles: 10_000 });
    machine.parts.S2.set('pressed', true);
    machine.parts.adc?.set('ain0', 5);
    (machine.parts.sd ?? machine.parts.xd)?.set('inserted', false);
    for (const image of Object.values(machine.storage)) image.write(0, Uint8Array.of(0x42));
    expect(statesOf(machine).panel).not.toEqual(atPowerOn.panel);

    machine.restore(load(board));
    expect(statesOf(machine)).toEqual(atPowerOn);
    for (const image of Object.values(machine.storage)) expect([...image.read(0, 1)]).toEqual([0x42]);
    expect([machine.run({ seconds: 1 }).reason, machine.registers.hl]).toEqual(['halted', 1000]);
    // No switch, card or ready line is left as it was.
    const lines = ['PB7', 'PD0', 'PD2', 'PD5', 'PG0'] as const;
    expect(lines.map((name) => machine.pins[name].level)).toEqual([false, true, true, true, true]);
  },
);

it("shows the parts what the snapshot's pins drive", async () => {
  const partsOf = async (board: string) => {
    const { machine } = await bootAssembly('jr .', { board });
    machine.restore(load(board));
    return machine.parts;
  };
  expect((await partsOf('rcm3700')).DS1.get('on')).toBe(true);
  expect((await partsOf('rcm3900')).lights.get('enabled')).toBe(true);
});
