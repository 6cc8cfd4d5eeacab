import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, it } from 'vitest';
import { createWorkspace } from '../ts-host/test-rigs/command-rig';
import { dynamicCImage, printf, STDIO } from '../ts-host/test-rigs/dynamic-c-rig';
import { eventually, file, useWorkbench } from '../ts-host/test-rigs/workbench-rig';

const workspace = createWorkspace();
const { served, demo } = useWorkbench();
const CONSOLE = resolve('test-roms/images/led-console.ihx');
const scenario = (answer: string) => `firmware: ${CONSOLE}
steps:
  - wait-serial: '> '
  - write-serial: "button\\n"
  - wait-serial: { text: ${answer}, timeout: 20ms }`;

it('plays the scenario that it is served, stops at its failure, and plays it again when it changes', async () => {
  writeFileSync(workspace.path('a.yaml'), scenario('down'));
  await workspace.r3k(['run', 'a.yaml', '--stats-json', 'stats.json']);
  const { cycles } = JSON.parse(workspace.read('stats.json'));
  const { state, text, terminal, figure, click } = await served(workspace, 'a.yaml');
  await eventually(state).toBe('Failed');
  await eventually(terminal).toContain('> up');
  expect([await figure('Clocks'), await text('.messages')()]).toEqual([
    cycles,
    expect.stringContaining('step 3, wait-serial (line 5)'),
  ]);

  await click('Rewind');
  await eventually(state).toBe('At the start of the history');
  await click('Run');
  await eventually(state).toBe('Failed');
  await click('Step');
  await eventually(state).toBe('Paused');
  await click('Play again');
  await eventually(state).toBe('Failed');
  expect(await figure('Clocks')).toBe(cycles);

  writeFileSync(workspace.path('a.yaml'), scenario('up'));
  await eventually(state).toBe('Passed');
});

it('plays a scenario that is opened with its image, and no other', async () => {
  const { pick, state, text } = await demo(/Playground/, 'playground');
  await pick(file('a.yaml', scenario('up')));
  await eventually(text('.messages')).toContain('open that image with it');
  await pick(file('a.yaml', scenario('up')), file('led-console.ihx', readFileSync(CONSOLE)));
  await eventually(state).toBe('Passed');
});

it("shows Dynamic C's printf, from a stored flash", async () => {
  writeFileSync(
    workspace.path('dc.bin'),
    dynamicCImage(printf('text', 42), `text: .ascii "is %d"; .db 10,0\n ${STDIO}`),
  );
  const board = ['--board', 'rcm3100', '--flash', 'dc.flash'];
  await workspace.r3k(['run', 'dc.bin', ...board]);
  const { terminal } = await served(workspace, ...board, '--printf');
  await eventually(terminal).toContain('is 42');
});

it('sweeps power cuts, stops where the first fails, and cuts the power at a click', async () => {
  const { state, text, terminal, click } = await served(
    workspace,
    resolve('examples/power-cuts/setting.yaml'),
  );
  await eventually(state).toBe('Failed');
  expect(await text('.messages')()).toContain('it tore the erase of flash0 at 0x40000');
  const greetings = async () => (await terminal()).match(/setting/g).length;
  const before = await greetings();
  await click('Cut power');
  await click('Run');
  await eventually(greetings).toBe(before + 1);
});
