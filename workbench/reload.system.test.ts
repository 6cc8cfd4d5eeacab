// `r3k web` with C files, which SDCC builds.
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { IMAGES_FOLDER, ROMS_FOLDER } from '../test-roms/catalog';
import { createWorkspace } from '../ts-host/test-rigs/command-rig';
import { eventually, useWorkbench } from '../ts-host/test-rigs/workbench-rig';

const workspace = createWorkspace();
const { served } = useWorkbench();

/** As an editor saves: to a new file, which then takes the old one's name. */
function save(name: string, text: string) {
  mkdirSync(dirname(workspace.path(name)), { recursive: true });
  writeFileSync(workspace.path('saving'), text);
  renameSync(workspace.path('saving'), workspace.path(name));
}

const edit = (name: string, from: string, to: string) =>
  save(name, readFileSync(workspace.path(name), 'utf8').replace(from, to));

const APP = `#include <stdio.h>
#include "greeting.h"
int count;
int main(void) {
  puts(GREETING);
  count = 7;
  for (;;) count++;
}
`;

it('builds again at each change, keeps the breakpoint on its line, and shows errors as text', async () => {
  save('greeting.h', '#define GREETING "first"\n');
  save('my app-v1.2.c', APP);
  const { page, text, terminal, state, click, enter } = await served(workspace, 'my app-v1.2.c');
  await eventually(terminal).toContain('first');
  await page.getByRole('option', { name: 'count = 7;' }).locator('.gutter').click();
  await click('Reset');
  await eventually(text('.row.pc')).toBe('6 count = 7;');
  await click('Watchpoints', 'tab');
  await enter('Watch', 'count');

  edit('my app-v1.2.c', 'int count;', 'int added = 1;\nint count;\n');
  await eventually(text('.messages')).toContain('Reloaded my app-v1.2.ihx');
  // The start-up code clears the variable.
  await eventually(text('footer .access')).toMatch(/^count: wrote 0x00/);
  await click(/^Remove the watchpoint/);
  await click('Run');
  await eventually(text('.row.pc')).toBe('8 count = 7;');

  save('greeting.h', '#error <b>not yet</b>\n');
  await eventually(text('[role=alert] pre')).toMatch(/greeting.h:1.*#error <b>not yet<\/b>/);
  expect([await state(), await text('.row.pc')()]).toEqual(['At a breakpoint', '8 count = 7;']);

  save('greeting.h', '#define GREETING "second"\n');
  await eventually(terminal).toContain('seco');
  await eventually(state).toBe('At a breakpoint');
  expect(await text('[role=alert]')()).toBe('');
});

it('starts on a program that does not compile, and tells two files of one name apart', async () => {
  save('a/util.c', 'int left(void) {\n  return 1;\n}\n');
  save('b/util.c', 'int right(void) {\n  return 2;\n}\n');
  save('main.c', 'int left(void);\nint right(void);\nint main(void) {\n  return left() + rite;\n}\n');
  const { text, state, click, enter } = await served(workspace, 'main.c', 'a/util.c', 'b/util.c');
  await eventually(text('[role=alert]')).toMatch(/^The build failed. main.c:4/);
  edit('main.c', 'rite', 'right()');
  await eventually(state).toBe('Exited with 3');

  await enter('Break at', 'b/util.c:2');
  await click('Reset');
  await click('Run');
  await eventually(text('.row.pc')).toBe('2 return 2;');
  await enter('Go to code', 'left');
  await eventually(text('.listing')).toContain('return 1;');
});

it('fits the parts of a board file again when it changes', async () => {
  const board = readFileSync(join(ROMS_FOLDER, 'workbench/panel.board.json'), 'utf8');
  save('board.json', board);
  const { find, text } = await served(workspace, join(IMAGES_FOLDER, 'panel.ihx'), '--board', 'board.json');
  await find('Save').waitFor();
  edit('board.json', '"PB2"', '"PZ9"');
  await eventually(text('[role=alert]')).toContain('PZ9');
  save('board.json', board.replace('"Save"', '"Store"'));
  await find('Store').waitFor();
});
