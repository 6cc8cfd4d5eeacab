import { addressOfKey, decodeAtKey, locationOfKey } from '../cache/keys';
import { mnemonicText } from '../disassembler';
import type { Assumptions, PlannedBlock, RegionPlan } from './plan';

const hex = (value: number, digits: number): string => value.toString(16).padStart(digits, '0');

const pagesOf = (bits: number): string =>
  Array.from({ length: 16 }, (_, page) => ((bits >> page) & 1 ? hex(page, 1) : '-')).join('');

function assumptionLines({ frameOffset, readablePages, writablePages, mostWaits }: Assumptions): string[] {
  return [
    `may assume: pages ${pagesOf(readablePages)} to read, ${pagesOf(writablePages)} to write`,
    `            at most ${mostWaits} wait states${frameOffset === null ? '' : `, IX = SP + ${frameOffset}`}`,
  ];
}

function blockLines({ key, bytes, thenInterpret, next, targets }: PlannedBlock, index: number): string[] {
  const lines = [`block ${index}, at ${hex(locationOfKey(key), 6)} in the core's memory:`];
  for (let offset = 0; offset < bytes.length;) {
    const decoded = decodeAtKey(key + offset, bytes, offset, true);
    lines.push(`  ${hex(addressOfKey(key + offset), 4)}  ${mnemonicText(decoded)}`);
    offset += decoded.length;
  }
  const ways = [
    ...targets.map((target) => `jumps to block ${target}`),
    ...(next < 0 ? [] : [`falls into block ${next}`]),
    ...(thenInterpret ? ['ends at the interpreter'] : []),
  ];
  return [...lines, `  -> ${ways.join(', ') || 'leaves'}`];
}

/** For those who work on the compiler. */
export function describePlan({ blocks, assumptions }: RegionPlan): string {
  return [...assumptionLines(assumptions), ...blocks.flatMap(blockLines)].join('\n');
}
