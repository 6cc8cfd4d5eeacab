import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { IMAGES_FOLDER } from '../test-roms/catalog';
import { assemble } from '../translator/assembler/assemble';
import { createWorkspace, sending, SEND, SERIAL_SET_UP } from '../ts-host/test-rigs/command-rig';
import { eventually, file, useWorkbench } from '../ts-host/test-rigs/workbench-rig';

const workspace = createWorkspace();
const { demo, served } = useWorkbench();
const playground = (options = {}) => demo(/^Playground/, 'Click pin PB2', options);

it('runs the playground under any path: it echoes, reads a clicked pin, and plots its PWM', async () => {
  const { page, text, terminal, click } = await playground();
  await page.locator('.xterm').click();
  await page.keyboard.type('a rabbit');
  await eventually(terminal).toContain('a rabbit');
  await click('PB2 input, high');
  await eventually(terminal).toContain('PB2 pressed (1)');
  await page.getByRole('button', { name: 'PE1 output, high' }).waitFor();
  await eventually(text('[data-lane=PF4]')).toContain('100 Hz');
  await eventually(text('[data-lane=PE0]')).toContain('2 Hz 50%');
});

it('is debugged from the keyboard, forwards and back, by instruction and by line', async () => {
  const { page, text, state, register, figure, enter, click, choose } = await playground();
  const press = (key: string) => page.keyboard.press(key);
  await enter('Break at', 'button_changed');
  await page.getByRole('button', { name: /^PA7/ }).focus();
  for (const key of ['ArrowDown', ...Array(5).fill('ArrowRight'), 'Space']) await press(key);
  await eventually(state).toBe('At a breakpoint');
  await eventually(text('.places table')).toMatch(/button_changed playground.c:\d+ .* main playground.c/);

  const [pc, clocks] = [await register('PC'), await figure('Clocks')];
  await press('F9');
  await eventually(() => register('PC')).not.toBe(pc);
  await press('F7');
  await eventually(() => register('PC')).toBe(pc);
  expect(await figure('Clocks')).toBe(clocks);

  await click('Source', 'tab');
  await eventually(text('.row.pc')).toContain('pressed ^= BUTTON');
  await press('F10');
  await eventually(text('.row.pc')).toContain('if (pressed) printf');
  await page.getByRole('listbox').focus();
  await press('Space');
  await page.getByRole('tab', { name: 'Breakpoints (2)' }).waitFor();

  await enter('IY', 'beef');
  await eventually(() => register('IY')).toBe('BEEF');
  await click('Variables', 'tab');
  await eventually(text('.inspector table')).toContain('echoed 0 unsigned int global');
  await click('Peripherals', 'tab');
  await choose('Peripheral', 'Timer A');
  await eventually(text('.inspector table')).toContain('TAT9R 0A8 – D7 7:0 divisor - 1 215');
  await click('MMU', 'tab');
  await eventually(text('.inspector table')).toMatch(/xpc E000–FFFF 0E000–0FFFF/);
  await click('Memory', 'tab');
  await enter('Go to data', 'D000');
  // The demo's vector starts with PUSH AF, BC, DE and HL.
  await eventually(text('.memory')).toContain('D000 F5 C5 D5 E5');
});

it('saves a snapshot and goes back to it, but not on another board', async () => {
  const { text, state, figure, click, choose, pick, save } = await playground();
  await click('Pause');
  await eventually(state).toBe('Paused');
  const clocks = await figure('Clocks');
  const snapshot = await save('Save snapshot');
  await click('Run');
  await eventually(() => figure('Clocks')).toBeGreaterThan(clocks);
  await pick(snapshot);
  await eventually(() => figure('Clocks')).toBe(clocks);

  await choose('Board', 'rcm3700');
  await eventually(() => figure('Clocks')).toBe(0);
  await click('Run');
  await eventually(() => figure('CPU')).toBe(22.1184);
  await pick(snapshot);
  await eventually(text('[role=alert]')).toMatch(/^cannot load playground.r3ks: .*board/);
});

it('reaches compiled code at full speed, and leaves it when the engine is switched', async () => {
  const { figure, choose } = await playground();
  await choose('Demos', 'Integer workload at full speed');
  await eventually(() => figure('Compiled')).toBeGreaterThan(90);
  await choose('Engine', 'interpreter');
  await eventually(() => figure('Compiled')).toBeNaN();
  await eventually(() => figure('MIPS')).toBeGreaterThan(0);
});

it('can be paused in a flood of output', async () => {
  const { page, terminal, state, figure, click, pick } = await playground();
  await page.getByLabel('Fast serial').check();
  await click('Full speed', 'radio');
  await pick(file('flood.bin', assemble(`${SERIAL_SET_UP} ld b,0x78; flood: ${SEND}; jr flood`).bytes));
  await eventually(terminal).toContain('xxxxxxxx');
  await eventually(() => figure('Instructions')).toBeGreaterThan(5e6);
  await click('Pause');
  await eventually(state).toBe('Paused');
});

it("shows a dropped file's name and its output as text, and says what is wrong with a bad file", async () => {
  const { page, text, terminal, state, pick } = await playground();
  await pick(file('<i>notes.hex', ':0200000018FE00\n'));
  await eventually(text('[role=alert]')).toMatch(/^<i>notes.hex.*checksum/);
  expect(await state()).toBe('Running');

  const bytes = [...assemble(`${sending('<b>bold</b>')} jr .`).bytes];
  await page.evaluate((contents) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([new Uint8Array(contents)], '<u>a.bin'));
    document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
  }, bytes);
  await eventually(terminal).toContain('<b>bold</b>');
  await eventually(state).toBe('Halted');
  expect(await text('.file')()).toBe('<u>a.bin without symbols');
  expect(await page.locator('u, .xterm b, [role=alert]').count()).toBe(0);
});

it('fits a phone, follows the dark setting, and remembers a switch to light', async () => {
  const { page, click } = await playground({
    viewport: { width: 375, height: 700 },
    colorScheme: 'dark',
  });
  const scheme = () => page.evaluate(() => getComputedStyle(document.documentElement).colorScheme);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);
  expect(await scheme()).toBe('dark');
  await click('Switch to light');
  await page.reload();
  await page.getByRole('button', { name: 'Switch to dark' }).waitFor();
  expect(await scheme()).toBe('light');
});

it('starts the file that r3k web was given, with its symbols', async () => {
  const { text, terminal, state } = await served(workspace, join(IMAGES_FOLDER, 'debuggee.ihx'));
  await eventually(terminal).toContain('factorial 120');
  await eventually(state).toMatch(/^Exited with/);
  expect(await text('.file')()).toBe('debuggee.ihx with symbols');
});

it('stops at a watched variable, and goes back to the write before', async () => {
  const { text, state, click, enter, choose } = await playground();
  await click('Variables', 'tab');
  await click('Watch presses');
  await click('PB2 input, high');
  await eventually(state).toBe('At a watchpoint');
  expect(await text('footer .access')()).toBe('presses: wrote 0x01 over 0x00');
  await click('Watchpoints (1)', 'tab');
  await click(/^Remove the watchpoint/);

  await choose('Stop at', 'Writes');
  await enter('Watch', 'PWM0R');
  await click('Rewind');
  await eventually(text('footer .access')).toMatch(/^PWM0R: wrote/);
  await eventually(text('.row.pc')).toContain('(PWM0R),a');
});

it('decodes what a serial port sends, and saves a VCD in which sigrok finds the same', async () => {
  const { text, terminal, click, choose, save } = await playground();
  await choose('Decode', 'UART');
  await click('Add');
  await click('PB2 input, high');
  await eventually(terminal).toContain('PB2 pressed (1)');
  await click('Pause');
  await click('Show the last message of UART PC6');
  await eventually(text('.annotations')).toBe('P B 2 p r e s s e d ( 1 ) \\n');

  const { name, buffer } = await save('Save VCD');
  writeFileSync(workspace.path(name), buffer);
  const args = ['-I', 'vcd:downsample=100', '-i', 'playground.vcd', '-P', 'uart:rx=PC6', '-B', 'uart=rx'];
  expect(execFileSync('sigrok-cli', args, { cwd: workspace.cwd, encoding: 'latin1' })).toMatch(
    /is echoed.\nPB2 pressed \(1\)\n$/,
  );
});

it('keeps the running board whatever is opened that is not firmware', async () => {
  const { page, text, state, figure, pick } = await playground();
  const clocks = await figure('Clocks');
  for (const [name, contents, cause] of [
    ['photo.bin', await page.screenshot(), 'a PNG picture'],
    ['notes.txt', 'hi', 'does not look like firmware'],
    ['README', 'A line of prose that is plainly no program.\n', 'this is text'],
    ['data.dat', Uint8Array.of(1, 2, 3), 'does not look like firmware'],
    ['empty.bin', '', 'empty'],
    ['package.json', '{"version": "1.0.0"}', 'version'],
    ['other.c', 'int main(void) {}', 'r3k web'],
  ]) {
    await pick(file(name, contents));
    await eventually(text('.messages > :last-child')).toMatch(new RegExp(`${name}.*${cause}`));
    expect([await state(), await text('.file')()]).toEqual(['Running', 'playground.ihx with symbols']);
  }
  expect(await figure('Clocks')).toBeGreaterThan(clocks);
});

it.each([
  [/^Front panel/, 'Board demo'],
  [/^C program/, 'factorial'],
])('cuts no value at 390 px in %s', async (title, greeting) => {
  const { page, find, click, enter, cutOff } = await demo(title, greeting, {
    viewport: { width: 390, height: 800 },
  });
  await enter('Break at', 'putchar');
  await click('Reset');
  if (await find('Run').isVisible()) await click('Run');
  await find(/^Call stack/, 'tab').waitFor();
  for (const [tab, content] of Object.entries({
    Variables: '.variables',
    Peripherals: '.peripherals',
    MMU: '.ranges',
    Memory: '.memory',
  })) {
    await click(tab, 'tab');
    await page.locator(content).waitFor();
    expect([tab, await cutOff()]).toEqual([tab, []]);
  }
});
