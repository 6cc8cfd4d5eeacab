// Finds the holes of a sparse file without reading them.
import { spawnSync } from 'node:child_process';
import { fstatSync } from 'node:fs';

export type Range = readonly [start: number, end: number];

const BLOCK_BYTES = 512;
/** Fewer holes than this are read as fast as a program is started. */
const MIN_HOLE_BYTES = 16 << 20;
/** The values of SEEK_DATA and SEEK_HOLE. */
const WHENCE: Partial<Record<NodeJS.Platform, string[]>> = { linux: ['3', '4'], darwin: ['4', '3'] };
/** Node has no lseek. It stops well only at ENXIO, which says that no data follows. */
const SEEK_IN_PERL = `
  my ($data, $hole, $end) = (@ARGV, 0);
  while (my $start = sysseek(STDIN, $end, $data)) {
    $end = sysseek(STDIN, $start, $hole) or exit 1;
    print $start + 0, ' ', $end + 0, "\\n";
  }
  exit($! != 6)`;

/** Outside these, the file is zeros. Where its holes cannot be found, it is all one range. */
export function dataRangesOf(descriptor: number): Range[] {
  const { size, blocks } = fstatSync(descriptor);
  const whence = WHENCE[process.platform];
  if (!whence || size - blocks * BLOCK_BYTES < MIN_HOLE_BYTES) return [[0, size]];
  const { status, stdout } = spawnSync('perl', ['-e', SEEK_IN_PERL, ...whence], {
    stdio: [descriptor, 'pipe', 'ignore'],
    encoding: 'latin1',
    maxBuffer: Infinity,
  });
  if (status !== 0) return [[0, size]];
  return Array.from(stdout.matchAll(/(\d+) (\d+)/g), ([, start, end]) => [Number(start), Number(end)]);
}
