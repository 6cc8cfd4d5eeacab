// The board's network in the page: its web server in a frame, its packets and its cable.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { expect, it, onTestFinished } from 'vitest';
import { findRom, imagePath } from '../test-roms/catalog';
import { serveFolder } from '../ts-host/test-rigs/browser-rig';
import { createWorkspace } from '../ts-host/test-rigs/command-rig';
import { eventually, useWorkbench } from '../ts-host/test-rigs/workbench-rig';

const workspace = createWorkspace();
const { demo, served } = useWorkbench();

type Bench = Awaited<ReturnType<typeof served>>;

function withFrame(bench: Bench) {
  const frame = bench.page.frameLocator('iframe');
  return { ...bench, frame, shown: () => frame.locator('body').innerText() };
}

async function webServer(options = {}) {
  const bench = withFrame(await demo(/^Web server/, '', options));
  await eventually(bench.shown).toContain('Hello from a Rabbit 3000');
  return bench;
}

it("shows the demo's page, follows its links, and lists packets that tshark reads alike", async () => {
  const { frame, shown, click, enter, text, save } = await webServer();
  await frame.getByRole('link', { name: '/squares/100' }).click();
  await eventually(shown).toMatch(/^1 1\n2 4\n[^]*\n100 10000\s*$/);
  await click('Previous page');
  await eventually(shown).toContain('Hello from');
  await enter('Address on the board', '/nothing');
  await eventually(text('.address-bar .dim')).toBe('404');

  await click('Packets', 'tab');
  const list = await text('.packets')();
  expect(list).toMatch(/out DHCP discover.* in DHCP offer 10.0.2.15.* out DHCP request.* in DHCP ack/);
  const { name, buffer } = await save('Save pcap');
  writeFileSync(workspace.path(name), buffer);
  const args = ['-n', '-r', name, '-Y', 'http.request', '-T', 'fields', '-e', 'http.request.uri'];
  const paths = ['/', '/squares/100', '/', '/nothing'];
  expect(execFileSync('tshark', args, { cwd: workspace.cwd, encoding: 'utf8', stdio: 'pipe' })).toBe(
    paths.map((path) => `${path}\n`).join(''),
  );
  expect(list.match(/(?<=GET )\S+/g)).toEqual(paths);
});

it("lights the board's LED from its page, and shows its switch there", async () => {
  const { frame, shown, find, click } = await webServer();
  await find('DS1 off', 'img').waitFor();
  await frame.getByRole('link', { name: '/led/on' }).click();
  await find('DS1 on', 'img').waitFor();
  await eventually(shown).toContain('switch: released');
  await find('S1').click({ modifiers: ['Shift'] });
  await click('Load the page again');
  await eventually(shown).toContain('switch: pressed');
});

it('has link and traffic lights, and a cable to pull', async () => {
  const { find, click, terminal, enter } = await webServer();
  await find('Link on', 'img').waitFor();
  await enter('Address on the board', '/squares/5000');
  await find('Traffic on', 'img').waitFor();
  await find('Traffic off', 'img').waitFor();
  await click('Ethernet cable', 'switch');
  await find('Link off', 'img').waitFor();
  await click(/^Serial A/, 'tab');
  await eventually(terminal).toMatch(/link.*down/i);
});

it('fits its page and its packets on a phone', async () => {
  const { page, click, cutOff } = await webServer({ viewport: { width: 390, height: 800 } });
  expect(await cutOff()).toEqual([]);
  await click('Packets', 'tab');
  await page.locator('summary').first().click();
  await page.locator('.dump').waitFor();
  expect(await cutOff()).toEqual([]);
});

/** The server with a fixed address, and another home page. */
function imageWithPage(html: string): Buffer {
  const image = readFileSync(imagePath(findRom('web-server-fixed')));
  const start = image.indexOf('<!doctype html>');
  return image.fill(' ', start, image.indexOf(0, start)).fill(html, start, start + html.length);
}

it("posts a page's form to the board, and lets the page run and fetch nothing", async () => {
  const elsewhere = await serveFolder(workspace.cwd);
  onTestFinished(elsewhere.close);
  const html = `<script>document.write('ran')</script><link rel=stylesheet href="${elsewhere.url}/a.css">
    <img src="${elsewhere.url}/b.png"><iframe src="${elsewhere.url}/c"></iframe>
    <a href="${elsewhere.url}/d">away</a>
    <form method=post action=/sum><input name=a value=b><button>Send</button></form>`;
  writeFileSync(workspace.path('site.bin'), imageWithPage(html));
  const { frame, shown, click, text } = withFrame(await served(workspace, 'site.bin', '--board', 'rcm3000'));
  await click('Web page', 'tab');
  await eventually(text('.address-bar .dim')).toBe('200, scripts not run');
  await eventually(shown).toMatch(/^\s*away\s+Send$/);
  await frame.getByRole('link', { name: 'away' }).click();
  await eventually(text('.failure')).toBe(`${elsewhere.url}/d is not on the board`);

  await frame.getByRole('button', { name: 'Send' }).click();
  // The codes of "a=b" are 97, 61 and 98.
  await eventually(shown).toMatch(/\b3\b[^]*\b256\b/);
  expect(elsewhere.requests).toEqual([]);
});

it('embeds style sheets and pictures, and follows a refresh and a redirect', async () => {
  // The page is its own style sheet, and whatever the server lacks leads to its status.
  const image = imageWithPage(`<!-- {} b { font-size: 33px } --><link rel=stylesheet href="/">
    <meta http-equiv=refresh content="5; url=moved"><b>big</b><img src="squares/2">`);
  image.write('302', image.indexOf('404 Not Found'));
  image.write('Location:       /status', image.indexOf('Cache-Control: no-store'));
  writeFileSync(workspace.path('moving.bin'), image);
  const { page, shown, find, click } = withFrame(await served(workspace, 'moving.bin', '--board', 'rcm3000'));
  await click('Web page', 'tab');
  const source = await page.locator('iframe').getAttribute('srcdoc');
  expect(source).toContain(`base64,${btoa('1 1\n2 4\n')}"`);
  expect(source).toMatch(/<style>[^<]*b { font-size: 33px }/);
  await eventually(shown).toContain('IP address: 192.168.1.50');
  expect(await find('Address on the board', 'textbox').inputValue()).toBe('http://192.168.1.50/status');
});
