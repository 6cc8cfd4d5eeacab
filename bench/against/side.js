// One side of a comparison: `node side.js SETTINGS` makes a machine with some checkout's built library, and runs
// it for each limit that its parent sends. Plain JavaScript, so that no loader adds to its time or memory.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

const PAUSE_SECONDS = 0.002;

const { checkout, image, board, page } = JSON.parse(process.argv[2]);
const { attachGateway, createMachine, readFirmware } = await import(
  pathToFileURL(join(checkout, 'dist/node.js'))
);
const machine = await createMachine({ firmware: await readFirmware(image), board, stayOn: true });

let [outputHash, pages] = [0, 0];
const hash = (bytes) => {
  for (let i = 0; i < bytes.length; i++) outputHash = (Math.imul(outputHash, 31) + bytes[i]) | 0;
};
machine.serial.A.onData(hash);
if (page) {
  const gateway = attachGateway(machine);
  const ask = () =>
    gateway.request(page, (answer) => {
      if (answer.status !== 200)
        throw new Error(`${page} was answered with ${answer.status ?? answer.message}`);
      pages++;
      hash(answer.body);
      machine.schedule(PAUSE_SECONDS, ask);
    });
  ask();
}

process.on('message', async (limits) => {
  const start = performance.now();
  const stop = await machine.runAsync(limits);
  const seconds = (performance.now() - start) / 1000;
  if (stop.reason !== 'limit') throw new Error(`The run ended early: ${JSON.stringify(stop)}`);
  const { instructions, cycles } = machine.stats;
  const result = JSON.stringify({ instructions, cycles, pages, outputHash, ...machine.registers.toJSON() });
  process.send({ seconds, result, peakMegabytes: process.resourceUsage().maxRSS / 1024 });
});
process.send('ready');
