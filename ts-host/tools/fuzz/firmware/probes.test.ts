import { expect, it } from 'vitest';
import { EDGE_COUNT, EDGES, PROBE_COMPARES, PROBE_EDGES } from '../../../../as-core/layout';
import { findRom, loadImage } from '../../../../test-roms/catalog';
import { systemOf } from '../../../machine/machine';
import { ENGINE_NAMES } from '../../../machine/run/engines';
import { RestorePoint } from '../../../machine/snapshot/restore-point';
import { BUSY_FIRMWARE, BUSY_INPUT } from '../../../test-rigs/busy-firmware';
import { createEagerMachine } from '../../../test-rigs/eager-machine';
import { bootAssembly, SET_UP } from '../../../test-rigs/firmware';
import { out } from '../../../test-rigs/parts-rig';
import { CHECKSUMS } from './checksums';
import { takeComparisons } from './keywords';

function countsOf(machine, cycles: number) {
  const system = systemOf(machine);
  system.runner.skipsIdleLoops = false;
  system.engines.probe(PROBE_EDGES);
  // Code is compiled between slices.
  for (let slice = 0; slice < 100; slice++) machine.run({ cycles: cycles / 100 });
  return [...system.core.memory.u16.subarray(EDGES / 2, EDGES / 2 + EDGE_COUNT).entries()].filter(
    ([, count]) => count,
  );
}
const sorted = (counts) => counts.map(([, count]) => count).sort((a, b) => a - b);

// Of 1,000 turns, each fourth has its two low bits clear, and each moves 30 bytes.
const LOOP = `ld ix,1000
  loop: push ix; pop hl; ld a,l; and 3; jr nz,odd; nop
  odd: ld hl,0; ld de,0x9000; ld bc,30; ldir
  dec ix; push ix; pop hl; bool hl; jr nz,loop; ipset 3; jr .`;
const LOOP_COUNTS = [1, 250, 750, 999, 30_000];

it.each(ENGINE_NAMES)(
  'counts each way out of a branch, and the bytes of a block move, on %s',
  async (engine) => {
    const { machine } = await bootAssembly(SET_UP + LOOP, { engine });
    expect(sorted(countsOf(machine, 1e6))).toEqual(LOOP_COUNTS);
    expect(machine.stats.instructionsByEngine[engine]).toBeGreaterThan(5000);
  },
);

it('counts the same wherever interrupts land', async () => {
  const ticking = `${SET_UP} ld a,0x10; ld iir,a; ld iy,0; ${out('GCSR', 0x09)} ipset 0; ${LOOP}
    .org 0x1000; push af; ioi ld a,(GCSR); inc iy; pop af; ipres; ret`;
  const { machine } = await bootAssembly(ticking);
  expect(sorted(countsOf(machine, 1e6))).toEqual(LOOP_COUNTS);
  expect(machine.registers.iy).toBeGreaterThan(10);
});

it('counts compiled C alike on every engine', async () => {
  const all = [];
  for (const engine of ENGINE_NAMES)
    all.push(countsOf(await createEagerMachine({ engine, firmware: loadImage(findRom('sorting')) }), 2e6));
  expect(all[0].length).toBeGreaterThan(20);
  expect(all.slice(1)).toEqual([all[0], all[0]]);
});

it('notes what is compared, and the string that it comes from', async () => {
  const { machine } =
    await bootAssembly(`${SET_UP} ld a,5; cp 200; ld hl,0x1234; ld de,0xbeef; or a; sbc hl,de
    ld hl,word + 1; ld a,7; cp (hl); jr .; .db 0; word: .db 104, 101, 108, 112, 0`);
  systemOf(machine).engines.probe(PROBE_COMPARES);
  machine.run({ cycles: 1000 });
  const { unequal, words } = takeComparisons(systemOf(machine));
  expect(unequal.map(({ left, right }) => `${left} ${right}`).sort()).toEqual([
    '4660 48879',
    '5 200',
    '7 101',
  ]);
  expect(words).toEqual(['help']);
});

it.each(ENGINE_NAMES)(
  'goes back to a restore point by the pages that have been written, on %s',
  async (engine) => {
    const { machine } = await bootAssembly(BUSY_FIRMWARE, { engine });
    machine.serial.A.write(BUSY_INPUT);
    machine.run({ cycles: 100 });
    const [before, point] = [machine.snapshot(), new RestorePoint(systemOf(machine))];
    for (const cycles of [1e4, 1e7, 1e7]) {
      machine.run({ cycles });
      expect(Buffer.compare(machine.snapshot(), before)).not.toBe(0);
      point.restore();
      expect(Buffer.compare(machine.snapshot(), before)).toBe(0);
    }
    expect(point.pageCount).toBeLessThan(8);
  },
);

// The check values of the catalogue of CRCs, for "123456789".
it.each([
  ['modbus', [0x37, 0x4b]],
  ['ccitt', [0x29, 0xb1]],
  ['xmodem', [0x31, 0xc3]],
  ['xor', [0x31]],
  ['sum', [(9 * 0x35) & 0xff]],
])('knows the checksum %s', (name, bytes) => {
  expect(CHECKSUMS[name](new TextEncoder().encode('123456789'))).toEqual(bytes);
});
