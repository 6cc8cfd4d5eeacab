import type { PartValue } from '../../../../ts-host/parts/part';
import type { PartOutline, PartValues } from '../../../protocol';

/** What draws a part is given. */
export interface PartProps extends PartOutline {
  readonly values: PartValues;
  set(control: string, value: PartValue): void;
}
