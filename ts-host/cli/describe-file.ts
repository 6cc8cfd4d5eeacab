import { boardFromClues, summaryOf } from '../firmware/choose-board';
import { inspectImage } from '../firmware/inspect-image';
import { hex } from '../common/hex';
import { parseFirmware } from '../firmware/formats/firmware';
import { readUserFile } from '../node/read-file';

const FORMATS = { 'intel-hex': 'Intel HEX', 's-record': 'S-records', binary: 'raw image' };
const MAX_RANGES = 8;

export async function describeFile(path: string): Promise<string> {
  const image = parseFirmware(await readUserFile(path), path);
  const report = inspectImage(image);
  const { kind, ranges, clues, boards } = report;
  const made = boardFromClues(report);
  const spans = ranges.slice(0, MAX_RANGES).map(({ start, end }) => `${hex(start, 5)}-${hex(end - 1, 5)}`);
  if (ranges.length > MAX_RANGES) spans.push(`and ${ranges.length - MAX_RANGES} more`);
  const size = ranges.reduce((sum, { start, end }) => sum + end - start, 0);
  const lines = [
    ['format', FORMATS[image.format]],
    ['kind', kind],
    ['loads', `${size} bytes${size > 0 ? ` at ${spans.join(', ')}` : ''}`],
    ...clues.map((clue) => ['clue', clue]),
    [
      'board',
      boards.join(', ') ||
        (made ? `no preset fits; --board auto makes one: ${summaryOf(made)}` : 'none fits'),
    ],
  ];
  return lines.map(([label, text]) => `${`${label}:`.padEnd(8)}${text}\n`).join('');
}
