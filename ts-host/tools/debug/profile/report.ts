import { hex } from '../../../common/hex';
import type { FunctionProfile } from './call-tree';
import type { InterruptProfile } from './latency';

export interface StackProfile {
  /** The highest SP, and where that is in physical memory. */
  readonly top: number;
  readonly physicalTop: number;
  /** The high-water mark: how far SP went below the top. */
  readonly bytes: number;
  readonly deepestIn: string;
}

export interface Profile {
  readonly clocks: number;
  /** By `selfClocks`, the most first. */
  readonly functions: readonly Readonly<FunctionProfile>[];
  /** Each chain of calls, outermost first, as indices into `functions`, with the clocks of its last. */
  readonly chains: readonly { readonly path: readonly number[]; readonly clocks: number }[];
  readonly interrupts: readonly Readonly<InterruptProfile>[];
  /** One for each task, the deepest first. */
  readonly stacks: readonly StackProfile[];
}

const TOP = 10;
const count = (value: number): string => value.toLocaleString('en-US');

/** The last column is a name, and the others are figures. */
function table(rows: readonly string[][]): string[] {
  if (rows.length < 2) return [];
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const pad = (cell: string, column: number): string =>
    column < widths.length - 1 ? cell.padStart(widths[column]) : cell;
  return [...rows.map((row) => row.map(pad).join('  ')), ''];
}

/** The ten busiest functions, the interrupts and the ten deepest stacks, as text. */
export function formatProfile({ clocks, functions, interrupts, stacks }: Profile): string {
  const share = (part: number): string => `${((100 * part) / (clocks || 1)).toFixed(1)}%`;
  return [
    ...table([
      ['self clocks', 'share', 'total clocks', 'calls', 'function'],
      ...functions
        .slice(0, TOP)
        .map((f) => [count(f.selfClocks), share(f.selfClocks), count(f.totalClocks), count(f.calls), f.name]),
    ]),
    ...table([
      ['worst latency', 'us', 'at clock', 'taken', 'interrupt'],
      ...interrupts.map((each) => [
        count(each.worstLatencyClocks),
        (each.worstLatencySeconds * 1e6).toFixed(2),
        count(each.worstAt),
        count(each.count),
        each.source,
      ]),
    ]),
    ...table([
      ['stack bytes', 'top', 'physical', 'deepest in'],
      ...stacks.slice(0, TOP).map((s) => [count(s.bytes), hex(s.top, 4), hex(s.physicalTop, 5), s.deepestIn]),
    ]),
  ].join('\n');
}

/** A file for speedscope, weighted in clocks. What speedscope does not show is under the key `r3k`. */
export function toSpeedscope({ chains, ...summary }: Profile, name = 'firmware'): string {
  const profile = {
    type: 'sampled',
    name: `${name} (CPU clocks)`,
    unit: 'none',
    startValue: 0,
    endValue: summary.clocks,
    samples: chains.map(({ path }) => path),
    weights: chains.map(({ clocks }) => clocks),
  };
  const file = {
    $schema: 'https://www.speedscope.app/file-format-schema.json',
    exporter: 'rabbit3000js',
    name,
    shared: { frames: summary.functions.map((each) => ({ name: each.name, ...each.source })) },
    profiles: [profile],
    r3k: summary,
  };
  return `${JSON.stringify(file)}\n`;
}
