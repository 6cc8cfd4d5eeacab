import type { FirmwareImage } from '../ts-host/firmware/formats/firmware';
import { expectedOutput, IMAGES_FOLDER, loadImage, type Rom } from './catalog';

/** Where workloads/driver.c keeps its 32-bit count of passes. */
const REPEAT_COUNT_ADDRESS = 0xf8;

export function workloadImage(rom: Rom, passes: number, images = IMAGES_FOLDER): FirmwareImage {
  const image = loadImage(rom, images);
  const bytes = new Uint8Array(4);
  new DataView(bytes.buffer).setUint32(0, passes, true);
  return { ...image, chunks: [...image.chunks, { address: REPEAT_COUNT_ADDRESS, bytes }] };
}

/** The line that the driver prints after `passes` passes, from the native build's result for each seed. */
export function workloadAnswer(rom: Rom, passes: number, images = IMAGES_FOLDER): string {
  const results = expectedOutput(rom, images)
    .trim()
    .split('\n')
    .map((line) => parseInt(line, 16));
  let answer = 0;
  for (let pass = 0; pass < passes; pass++) answer = (answer * 33 + results[pass % results.length]) >>> 0;
  return `${answer.toString(16).padStart(8, '0')}\n`;
}

/** Throws unless `output` is the workload's chatter, if it has any, and then the right answer. */
export function checkWorkloadOutput(rom: Rom, passes: number, output: string, images = IMAGES_FOLDER): void {
  const answer = workloadAnswer(rom, passes, images);
  const chatter = rom.workload?.chatter ?? '';
  const lines = chatter ? Math.max(1, Math.floor((output.length - answer.length) / chatter.length)) : 0;
  if (output === chatter.repeat(lines) + answer) return;
  const [got, wanted] = [output.slice(-80), chatter + answer].map((text) => JSON.stringify(text));
  throw new Error(
    `${rom.name} is wrong after ${passes} passes: its output ends ${got}, and should end ${wanted}`,
  );
}
