import { expect, it } from 'vitest';
import { Waves } from '../../test-rigs/waves';
import { EdgeLog, UNKNOWN } from './edge-log';
import { exportVcd } from './export-vcd';

it('writes x where a pin was not recorded, and nothing of the future', () => {
  const waves = new Waves({ PA0: 1 });
  waves.logs.set('PA1', new EdgeLog());
  waves.hold({ PA1: 0 }).hold({ PA0: 0, PA1: 1 });
  waves.logs.get('PA0')!.add(3, UNKNOWN);
  waves.hold({}, 2).hold({ PA0: 1 });
  const [head, body] = exportVcd(waves.logs, 4, 1000).split('$enddefinitions $end\n');
  expect(head).toMatch(/timescale 1 ms.*wire 1 % PA0.*wire 1 & PA1/s);
  expect(body.trim().split('\n').join(' ')).toBe(
    '#0 $dumpvars 1% x& $end #1000 0& #2000 0% 1& #3000 x% #4000',
  );
});
