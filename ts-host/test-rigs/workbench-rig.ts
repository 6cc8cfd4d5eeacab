// The built Workbench in Chromium, worked as a person would.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { folderRoutes, serveRoutes, type WebServer } from '../node/web-server';
import { launchChromium } from './browser-rig';
import type { createWorkspace } from './command-rig';

const PATH = 'some/other/path/';
const SCROLLS_OR_ZOOMS = '.listing, .listing *, .screen *, .annotations, .annotations *, .segments *';

export const eventually = (read: () => unknown) => expect.poll(read, { timeout: 60_000 });

export const file = (name: string, contents: string | Uint8Array) => ({
  name,
  mimeType: '',
  buffer: Buffer.from(contents),
});

function handsOn(page: Page) {
  type Role = Parameters<Page['getByRole']>[0];
  const find = (name: string | RegExp, role: Role = 'button') => page.getByRole(role, { name, exact: true });
  const text = (selector: string) => async () =>
    (await page.locator(selector).allInnerTexts()).join('\n').replace(/\s+/g, ' ');
  return {
    page,
    find,
    text,
    terminal: text('.screen:not([hidden]) .xterm-rows'),
    state: text('[role=status]'),
    figure: async (name: string) => parseFloat((await text(`[data-figure=${name}] b`)()).replaceAll(',', '')),
    register: (name: string) => find(name, 'textbox').inputValue(),
    click: (name: string | RegExp, role?: Role) => find(name, role).click(),
    choose: (name: string, label: string) => find(name, 'combobox').selectOption({ label }),
    pick: (...files: ReturnType<typeof file>[]) => page.locator('input[multiple]').setInputFiles(files),
    /** What reaches past the window's edge, or its own box. */
    cutOff: () =>
      page.$$eval(`#workbench *:not(${SCROLLS_OR_ZOOMS})`, (all) =>
        all
          .filter(
            (each) =>
              each.getBoundingClientRect().right > innerWidth + 0.5 ||
              (getComputedStyle(each).overflowX !== 'visible' && each.scrollWidth > each.clientWidth + 1),
          )
          .map((each) => each.outerHTML.slice(0, 100)),
      ),
    async enter(label: string, value: string) {
      await find(label, 'textbox').fill(value);
      await page.keyboard.press('Enter');
    },
    async save(button: string) {
      const [download] = await Promise.all([page.waitForEvent('download'), find(button).click()]);
      return file(download.suggestedFilename(), readFileSync(await download.path()));
    },
  };
}

/** One browser for a test file. Each page must log no error, and ask no other host for anything. */
export function useWorkbench() {
  let browser: Browser;
  let host: WebServer;
  beforeAll(async () => {
    const files = folderRoutes(fileURLToPath(new URL('../../dist/workbench', import.meta.url)));
    host = await serveRoutes({ get: (path) => files.get(path.replace(PATH, '')) }, 0);
    browser = await launchChromium();
  });
  afterAll(async () => {
    await browser?.close();
    host?.close();
  });

  async function visit(url = host.url + PATH, options: BrowserContextOptions = {}) {
    const page = await browser.newPage({ viewport: { width: 1400, height: 860 }, ...options });
    const problems: string[] = [];
    page.on('pageerror', (error) => problems.push(error.message));
    page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
    page.on('request', (request) => request.url().includes(url) || problems.push(request.url()));
    onTestFinished(async () => {
      await page.close();
      expect(problems).toEqual([]);
    });
    await page.goto(url);
    return handsOn(page);
  }

  return {
    /** From a static host, under some path. It waits for that text on serial port A. */
    async demo(title: RegExp, greeting: string, options?: BrowserContextOptions) {
      const bench = await visit(undefined, options);
      await eventually(bench.state).toBe('Running');
      const titles = await bench.find('Demos', 'combobox').locator('option').allTextContents();
      const index = titles.findIndex((each) => title.test(each));
      // The first, after the list's own label, is running already.
      if (index !== 1) await bench.choose('Demos', titles[index]);
      await eventually(bench.terminal).toContain(greeting);
      return bench;
    },
    async served(workspace: ReturnType<typeof createWorkspace>, ...args: string[]) {
      const { stderr } = workspace.start(['web', '--port', '0', ...args]);
      return visit(/http:\S+/.exec(await stderr.until((all) => all.includes('Ctrl-C')))![0]);
    },
  };
}
