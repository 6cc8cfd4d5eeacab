// One measurement: `node run-image.js IMAGE ENGINE` runs the built library and prints a report as JSON.
// Plain JavaScript, so that no TypeScript loader adds to the process's time or memory.
import { readFileSync } from 'node:fs';
import { createMachine } from '../dist/node.js';

/** In emulated time. Between slices it notes its progress, which shows the warm-up. */
const SLICE_SECONDS = 2;

const [image, engine] = process.argv.slice(2);
const machine = await createMachine({ firmware: readFileSync(image), engine });
// A string that grew by the byte would cost more than the serial port does.
let sent = Buffer.alloc(0x10000);
let length = 0;
machine.serial.A.onData((bytes) => {
  if (length + bytes.length > sent.length) sent = Buffer.concat([sent], 2 * (length + bytes.length));
  for (let i = 0; i < bytes.length; i++) sent[length++] = bytes[i];
});

const progress = [];
let stop;
do {
  stop = machine.run({ seconds: SLICE_SECONDS });
  const { hostSeconds, instructions } = machine.stats;
  progress.push({ seconds: hostSeconds, instructions });
} while (stop.reason === 'limit');
if (stop.reason !== 'exited') throw new Error(`The run ended early: ${JSON.stringify(stop)}`);

const { hostSeconds, instructions, cycles, emulatedSeconds, mips } = machine.stats;
const peakMegabytes = process.resourceUsage().maxRSS / 1024;
machine.dispose();
const report = {
  seconds: hostSeconds,
  instructions,
  cycles,
  emulatedSeconds,
  mips,
  peakMegabytes,
  progress,
  output: sent.toString('latin1', 0, length),
};
console.log(JSON.stringify(report));
