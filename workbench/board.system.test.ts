// The board view, on the front panel demo and on a board file.
import { expect, it } from 'vitest';
import { assemble } from '../translator/assembler/assemble';
import { dynamicCImage } from '../ts-host/test-rigs/dynamic-c-rig';
import { eventually, file, useWorkbench } from '../ts-host/test-rigs/workbench-rig';

const { demo } = useWorkbench();

async function frontPanel() {
  const bench = await demo(/^Front panel/, 'Board demo');
  const labelOf = (part: string) => () =>
    bench.page.locator(`[data-part=${part}] [role=img]`).getAttribute('aria-label');
  return { ...bench, labelOf, lcd: labelOf('lcd') };
}

it('shows what is typed on the keypad, and gets it back from the EEPROM', async () => {
  const { page, find, click, lcd, terminal, text } = await frontPanel();
  const tap = async (key: string, shown: RegExp) => {
    await find(key).hover();
    await page.mouse.down();
    await eventually(lcd).toMatch(shown);
    await page.mouse.up();
    await find(key).and(page.locator('[aria-pressed=false]')).waitFor();
  };
  expect(await text('[data-part=keypad] .keys')()).toBe('1 2 3 A 4 5 6 B 7 8 9 C * 0 # D');
  await tap('keypad 4', /Code: 4$/);
  await tap('keypad D', /Code: 4D$/);
  await tap('Save', /Saved 4D$/);
  await tap('keypad *', /Code:$/);
  await tap('Load', /Loaded 4D$/);
  expect(await terminal()).toContain('Saved 4D Code: Loaded 4D');

  await click('Pause');
  await click('Show the last message of I²C PD7');
  await eventually(text('.annotations')).toMatch(/34.*44/);
});

it('takes a slider through the converter to the display, and to the glow of an LED', async () => {
  const { page, find, enter, lcd, labelOf, text } = await frontPanel();
  const glow = () => page.$eval('[data-part=DS4] .led', (led) => getComputedStyle(led).filter);
  const slider = find('adc ain0', 'slider');
  expect([await slider.getAttribute('min'), await slider.getAttribute('max')]).toEqual(['0', '2.5']);
  await eventually(labelOf('DS4')).toBe('DS4 off');
  const dark = await glow();

  // The firmware's duty cycle is the share of 2.048 V.
  await slider.fill('1.03');
  await eventually(lcd).toContain('1.030 V');
  await eventually(labelOf('DS4')).toBe('DS4 50%');
  expect(await glow()).not.toBe(dark);
  await enter('adc ain0 value', '0.512');
  await eventually(labelOf('DS4')).toBe('DS4 25%');

  await enter('adc ain0 value', 'lots');
  await eventually(text('[role=alert]')).toMatch(/ain0.*lots/);
  expect(await lcd()).toContain('0.512 V');
});

it('keeps a key down on a paused board, and takes the display back in time', async () => {
  const { find, click, enter, lcd, state } = await frontPanel();
  await eventually(lcd).toContain('Type a code');
  await enter('Break at', 'key_pressed');
  await click('Pause');
  await eventually(state).toBe('Paused');
  await click('keypad 7');
  await click('Run');
  await eventually(state).toBe('At a breakpoint');
  expect(await find('keypad 7').getAttribute('aria-pressed')).toBe('true');
  await click('Run');
  await eventually(lcd).toContain('Code: 7');
  await click('Pause');
  await eventually(state).toBe('Paused');
  await click('Rewind');
  await eventually(lcd).toContain('Type a code');
});

const BOARD = {
  name: 'bench',
  crystalHz: 22_118_400,
  memories: [
    { kind: 'flash', sizeKB: 256, select: 0 },
    { kind: 'ram', sizeKB: 128, select: 1 },
  ],
  parts: [
    { type: 'input-port', name: 'dips', address: 0x2000, initial: 0 },
    { type: 'latch', name: 'out', address: 0x2000 },
    { type: 'relay', name: 'relay', pin: 'out.5' },
    { type: 'lcd-keypad', name: 'panel', address: 0xc000, auxiliary: false },
  ],
};

/** It copies the switches to the latch, and the module's keys to its lights. */
const COPIER = `
  ld a,0x08; ioi ld (0x81),a; ioi ld (0x86),a
  ioe ld (0xc008),a
  copy: ld a,0x5a; ioi ld (0x08),a
  ioe ld a,(0x2000); ioe ld (0x2000),a
  ioe ld a,(0xc00a); cpl; ioe ld (0xc00b),a
  jr copy`;

it("draws a board file's switches, latch and display module, and other parts by their readings", async () => {
  const { page, find, click, pick, text } = await demo(/^Playground/, 'Click pin PB2');
  await pick(file('copier.bin', assemble(COPIER).bytes), file('bench.json', JSON.stringify(BOARD)));
  await click('Show 1 more');
  await eventually(text('[data-part=relay] .fields')).toBe('closed false');
  await click('dips.5', 'switch');
  await eventually(text('[data-part=relay] .fields')).toBe('closed true');
  await find('panel down').click({ modifiers: ['Shift'] });
  const lit = () => page.$$eval('.lamp.on', (lamps) => lamps.map((lamp) => lamp.getAttribute('title')));
  await eventually(lit).toEqual(['panel led3', 'out.5']);
  await click('Fold');
  await eventually(lit).toEqual([]);
});

it('says when an image is for another board, and finds a board for it', async () => {
  const { find, pick, choose, text } = await demo(/^Playground/, 'Click pin PB2');
  // Its divider of 24 stands for 24 × 32 × 19,200 Hz.
  await pick(file('program.bin', dynamicCImage('')));
  await eventually(text('.messages')).toMatch(/expects a crystal of 14.7456 MHz.*try the board "auto"/);
  await choose('Board', 'auto');
  await eventually(() => find('Board', 'combobox').inputValue()).not.toBe('generic');
  expect(await text('.messages')()).not.toContain('crystal');
});
