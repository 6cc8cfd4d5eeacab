import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { IMAGES_FOLDER } from '../test-roms/catalog';
import { assemble } from '../translator/assembler/assemble';
import { folderRoutes, serveRoutes, type WebServer } from '../ts-host/node/web-server';
import { launchChromium } from '../ts-host/test-rigs/browser-rig';
import { createWorkspace, sending, SEND, SERIAL_SET_UP } from '../ts-host/test-rigs/command-rig';

const PATH = 'some/other/path/';
const workspace = createWorkspace();
let browser: Browser;
let host: WebServer;

beforeAll(async () => {
  const files = folderRoutes(fileURLToPath(new URL('../dist/workbench', import.meta.url)));
  host = await serveRoutes(new Map([...files].map(([path, read]) => [`/${PATH}${path.slice(1)}`, read])), 0);
  browser = await launchChromium();
});
afterAll(async () => {
  await browser?.close();
  host?.close();
});

const eventually = (read: () => unknown) => expect.poll(read, { timeout: 60_000 });
const file = (name: string, contents: string | Uint8Array) => ({
  name,
  mimeType: '',
  buffer: Buffer.from(contents),
});

/** The page must log no error, and ask no other host for anything. */
async function visit(url = host.url + PATH, greeting = 'What you type is echoed', options = {}) {
  const page = await browser.newPage({ viewport: { width: 1400, height: 860 }, ...options });
  const problems: string[] = [];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
  page.on('request', (request) => request.url().includes(url) || problems.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    expect(problems).toEqual([]);
  });
  const text = (selector: string) => async () =>
    (await page.locator(selector).allInnerTexts()).join('\n').replace(/\s+/g, ' ');
  const bench = {
    page,
    text,
    terminal: text('.screen:not([hidden]) .xterm-rows'),
    state: text('[role=status]'),
    figure: async (name: string) => parseFloat((await text(`[data-figure=${name}] b`)()).replaceAll(',', '')),
    register: (name: string) => page.getByRole('textbox', { name, exact: true }).inputValue(),
    click: (name: string | RegExp, role = 'button') => page.getByRole(role, { name, exact: true }).click(),
    choose: (name: string, label: string) => page.getByRole('combobox', { name }).selectOption({ label }),
    pick: (...files) => page.locator('input[multiple]').setInputFiles(files),
    async enter(label: string, value: string) {
      await page.getByRole('textbox', { name: label, exact: true }).fill(value);
      await page.keyboard.press('Enter');
    },
  };
  await page.goto(url);
  await eventually(bench.terminal).toContain(greeting);
  return bench;
}

it('runs the first demo under any path: it echoes, reads a clicked pin, and plots its PWM', async () => {
  const { page, text, terminal, click } = await visit();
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
  const { page, text, state, register, figure, enter, click, choose } = await visit();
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
  const { page, text, state, figure, click, choose, pick } = await visit();
  await click('Pause');
  await eventually(state).toBe('Paused');
  const clocks = await figure('Clocks');
  const [download] = await Promise.all([page.waitForEvent('download'), click('Save snapshot')]);
  const snapshot = file(download.suggestedFilename(), readFileSync(await download.path()));
  await click('Run');
  await eventually(() => figure('Clocks')).toBeGreaterThan(clocks);
  await pick(snapshot);
  await eventually(() => figure('Clocks')).toBe(clocks);

  await choose('Board', 'rcm3700');
  await eventually(() => figure('Clocks')).toBe(0);
  await click('Run');
  await eventually(() => figure('CPU')).toBe(22.1184);
  await pick(snapshot);
  await eventually(text('[role=alert]')).toMatch(/^playground.r3ks: .*board/);
});

it('reaches compiled code at full speed, and leaves it when the engine is switched', async () => {
  const { figure, choose } = await visit();
  await choose('Demos', 'Integer workload at full speed');
  await eventually(() => figure('Compiled')).toBeGreaterThan(90);
  await choose('Engine', 'interpreter');
  await eventually(() => figure('Compiled')).toBeNaN();
  await eventually(() => figure('MIPS')).toBeGreaterThan(0);
});

it('can be paused in a flood of output', async () => {
  const { page, terminal, state, figure, click, pick } = await visit();
  await page.getByLabel('Fast serial').check();
  await click('Full speed', 'radio');
  await pick(file('flood.bin', assemble(`${SERIAL_SET_UP} ld b,0x78; flood: ${SEND}; jr flood`).bytes));
  await eventually(terminal).toContain('xxxxxxxx');
  await eventually(() => figure('Instructions')).toBeGreaterThan(5e6);
  await click('Pause');
  await eventually(state).toBe('Paused');
});

it("shows a dropped file's name and its output as text, and says what is wrong with a bad file", async () => {
  const { page, text, terminal, state, pick } = await visit();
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
  const { page, click } = await visit(undefined, 'playground', {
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
  const { stderr } = workspace.start(['web', join(IMAGES_FOLDER, 'debuggee.ihx'), '--port', '0']);
  const [url] = /http:\S+/.exec(await stderr.until((all) => all.includes('Ctrl-C')))!;
  const { text, state } = await visit(url, 'factorial 120');
  await eventually(state).toMatch(/^Exited with/);
  expect(await text('.file')()).toBe('debuggee.ihx with symbols');
});
