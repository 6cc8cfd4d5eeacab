// One measurement: `node run-web-server.js IMAGE ENGINE SECONDS` asks for pages, one after another, for that
// many emulated seconds, and prints a report as JSON. Plain JavaScript, as run-image.js is.
import { boot } from '../dist/testing.js';

const SQUARES = 200;
const expected = Array.from({ length: SQUARES }, (_, index) => `${index + 1} ${(index + 1) ** 2}\n`).join('');

const [image, engine, seconds] = process.argv.slice(2);
const board = await boot(image, { board: 'rcm3700', engine });
const { machine } = board;
const start = performance.now();
let requests = 0;
for (; machine.stats.emulatedSeconds < Number(seconds); requests++) {
  const { text } = board.request(`/squares/${SQUARES}`);
  if (text !== expected) throw new Error(`Request ${requests} was answered with ${JSON.stringify(text)}`);
}
const mips = machine.stats.instructions / (performance.now() - start) / 1000;
console.log(JSON.stringify({ mips, requests, peakMegabytes: process.resourceUsage().maxRSS / 1024 }));
