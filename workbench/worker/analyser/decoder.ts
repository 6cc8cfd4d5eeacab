import type { PinName } from '../../../ts-host/chip/pin';
import type { Annotation } from '../../protocol';
import type { EdgeLog } from './edge-log';

/** What a stretch of a bus meant. */
export interface Decoded extends Omit<Annotation, 'count'> {
  /** Its index in the decoder's `lanes`. */
  readonly lane: number;
  /** Decoding from `start` finds this again, with no knowledge of what came before. */
  readonly standsAlone: boolean;
}

export interface Decoder {
  readonly pins: readonly PinName[];
  readonly lanes: readonly string[];
  /** Takes the logs of `pins`. Gives what lies whole between the two times, in order. */
  decode(logs: readonly EdgeLog[], from: number, until: number): Decoded[];
}
