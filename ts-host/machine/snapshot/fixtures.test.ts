// Each released format has a fixture, taken in the middle of a run. WRITE_FIXTURE=1 writes that of the present one.
import { readFileSync, writeFileSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import { beforeAll, expect, it } from 'vitest';
import { createEagerMachine } from '../../test-rigs/eager-machine';
import { BUSY_FIRMWARE, BUSY_INPUT } from '../../test-rigs/busy-firmware';
import { bootAssembly } from '../../test-rigs/firmware';
import { VERSION } from './snapshot';

const ECHOED = 'The quick ';
const fixture = (version: number) => new URL(`fixtures/version-${version}.r3ks.gz`, import.meta.url);
const load = (version: number) => gunzipSync(readFileSync(fixture(version)));

/** The names of all that a snapshot holds, without the values. */
function shapeOf(snapshot: Uint8Array) {
  const view = new DataView(snapshot.buffer, snapshot.byteOffset);
  const start = 28 + 2 * view.getUint32(24, true);
  const text = new TextDecoder().decode(snapshot.subarray(start, start + view.getUint32(20, true)));
  return JSON.parse(text, (_, value) => (typeof value === 'object' && !Array.isArray(value) ? value : null));
}

async function takeFresh() {
  const { machine } = await bootAssembly(BUSY_FIRMWARE, { engine: 'interpreter' });
  let echoed = 0;
  machine.serial.A.onData(() => void (++echoed === ECHOED.length && machine.stop()));
  machine.serial.A.write(BUSY_INPUT);
  machine.run({ seconds: 1 });
  machine.run({ cycles: 500 });
  return machine.snapshot();
}

beforeAll(async () => {
  if (process.env.WRITE_FIXTURE) writeFileSync(fixture(VERSION), gzipSync(await takeFresh()));
});

it.each(Array.from({ length: VERSION }, (_, i) => i + 1))(
  'finishes the run in a version %i snapshot',
  async (version) => {
    const machine = await createEagerMachine({ engine: 'blocks' });
    let output = '';
    machine.serial.A.onData((bytes) => (output += String.fromCharCode(...bytes)));
    machine.restore(load(version));
    expect(machine.run({ seconds: 1 }).reason).toBe('halted');
    expect(ECHOED + output).toBe(BUSY_INPUT);
    // The erase takes 18 ms, and the periodic interrupt comes 2,048 times a second.
    expect([36, 37, 38]).toContain(machine.memory.read(0x9000, 1)[0]);
  },
);

it('holds the same keys as the fixture of its version: other keys need a new version', async () => {
  expect(shapeOf(await takeFresh())).toEqual(shapeOf(load(VERSION)));
});

// Before the snapshot its program wrote 0x62 to an empty bank 2. It goes on to read offsets 0 and 0x0a into DE.
it('opens a version 1 snapshot of a module, with the Ethernet controller at power-on', async () => {
  const machine = await createEagerMachine({ board: 'rcm3700' });
  machine.ethernet!.write(new Uint8Array(60));
  machine.ethernet!.link = false;
  machine.restore(gunzipSync(readFileSync(new URL('fixtures/version-1-ethernet.r3ks.gz', import.meta.url))));
  expect(machine.ethernet).toMatchObject({ link: true, queuedFrames: 0 });
  expect(machine.run({ seconds: 1 }).reason).toBe('halted');
  // A stopped chip's CR, and the first letter of the RTL8019AS's ID.
  expect(machine.registers.de).toBe(0x2150);
});
