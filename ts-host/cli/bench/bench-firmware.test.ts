import { describe, expect, it } from 'vitest';
import { createWorkspace, SERIAL_SET_UP } from '../../test-rigs/command-rig';
import { sharesOf } from './time-shares';

const { firmware, r3k } = createWorkspace();

describe('r3k bench', () => {
  it('reports the same counts for each engine, and rates that follow from them', async () => {
    // With four wait states: LD B,n takes 4 + 8 clocks, DJNZ 5 + 8, and JR 5 + 8.
    const { status, stdout } = await r3k(['bench', firmware('ld b,100; djnz .; jr .'), '--json']);
    const rows = JSON.parse(stdout);
    expect([status, rows.map(({ engine }) => engine)]).toEqual([0, ['jit', 'blocks', 'interpreter']]);
    for (const row of rows) {
      expect(row).toMatchObject({ instructions: 102, cycles: 12 + 101 * 13, stopReason: 'halted' });
      expect(row.emulatedMHz / row.timesRealTime).toBeCloseTo(22.1184 / 8);
      expect(row.mips * row.hostSeconds).toBeCloseTo(102e-6, 9);
    }
  });

  it('gives no time to an engine that was not used', async () => {
    const busy = firmware(`${SERIAL_SET_UP} busy: inc hl; jr busy`);
    const { stdout } = await r3k(['bench', busy, '--engine', 'interpreter', '--time', '300ms', '--json']);
    const [{ timeShares, stopReason }] = JSON.parse(stdout);
    expect([stopReason, timeShares.jit, timeShares.blocks]).toEqual(['limit', 0, 0]);
    expect(timeShares.interpreter).toBeGreaterThan(0);
  });

  it('runs the bundled demo as a table', async () => {
    const { status, stdout } = await r3k(['bench', '--time', '20ms', '--engine', 'blocks']);
    expect(status).toBe(0);
    expect(stdout).toMatch(/^engine +MIPS +emulated MHz .*\nblocks +\d.*time up\n$/);
  });

  it('ends with the status of a fault', async () => {
    const { status, stderr } = await r3k(['bench', firmware('.db 0xed,0')]);
    expect([status, stderr.match(/Undefined opcode/g).length]).toEqual([125, 1]);
  });

  it('puts each sample down to the innermost engine on its stack', () => {
    const node = (id, functionName, url, children = []) => ({
      id,
      callFrame: { functionName, url },
      children,
    });
    const nodes = [
      node(1, '(root)', '', [2, 8]),
      node(2, 'run', 'file:///main.js', [3]),
      node(3, 'wasm-function[40]', 'wasm://core', [4, 5]),
      node(4, 'wasm-function[7]', 'wasm://regions'),
      node(5, 'wasm-function[7]', 'wasm://core', [6]),
      node(6, 'wasm-function[9]', 'wasm://core', [7]),
      node(7, 'readIo', 'file:///main.js'),
      node(8, '(idle)', ''),
    ];
    const core = { runBlocks: { name: '40' }, step: { name: '7' }, runInterpreter: {}, runIdlePass: {} };
    const samples = [4, 4, 4, 4, 3, 5, 6, 7, 8];
    expect(sharesOf({ nodes, samples }, core)).toEqual({
      jit: 0.5,
      blocks: 0.125,
      interpreter: 0.25,
      host: 0.125,
    });
  });
});
