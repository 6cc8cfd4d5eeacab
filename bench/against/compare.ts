import type { BenchContext } from '../context';
import type { Row, Table } from '../table';
import { builtCheckout, THIS_CHECKOUT } from './checkout';
import type { Both, Firmware, Timing } from './pairs';
import { OUR_SERVER, WORKS } from './works';

export function comparisonRow(work: string, pairs: readonly Both<Timing>[]): Row {
  const [old, now] = [0, 1].map((side) => pairs.reduce((sum, pair) => sum + pair[side].seconds, 0));
  const ratios = pairs.map(([a, b]) => a.seconds / b.seconds).sort((a, b) => a - b);
  const quartiles = [0.25, 0.75].map((share) => ratios[Math.floor(share * ratios.length)].toFixed(2));
  const [oldPeak, peak] = pairs.at(-1)!.map(({ peakMegabytes }) => peakMegabytes);
  return {
    work,
    'speed-up': old / now,
    quartiles: quartiles.join(' to '),
    'old seconds': old,
    seconds: now,
    'old peak MB': oldPeak,
    'peak MB': peak,
  };
}

/** `server` takes the place of our web server. */
export async function compareAgainst(
  context: BenchContext,
  revision: string,
  server: Firmware = OUR_SERVER,
): Promise<Table> {
  const chosen = Object.entries(WORKS).filter(([name]) => context.wants(name));
  if (chosen.length === 0) throw new Error(`No work matches. There are: ${Object.keys(WORKS).join(', ')}`);
  const checkouts = [await builtCheckout(revision, context.scratch), THIS_CHECKOUT] as const;
  const rows: Row[] = [];
  for (const [name, work] of chosen) {
    console.error(name);
    rows.push(comparisonRow(name, await work(context, checkouts, server)));
  }
  return { title: `This checkout against ${revision}`, rows };
}
