import { compareWithBare } from '../comparison';
import type { BenchContext } from '../context';
import type { Table } from '../table';

export async function measure(context: BenchContext): Promise<Table[]> {
  return [
    {
      title: 'User mode with protection on, and a kernel at 2,048 task switches a second',
      rows: await compareWithBare(context, 'protection', 'MIPS'),
    },
  ];
}
