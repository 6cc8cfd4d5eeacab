import { compareWithBare } from '../comparison';
import type { BenchContext } from '../context';
import type { Table } from '../table';

export async function measure(context: BenchContext): Promise<Table[]> {
  return [
    { title: 'Computing beside interrupts', rows: await compareWithBare(context, 'peripherals', 'work') },
  ];
}
