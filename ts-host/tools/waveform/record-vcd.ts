import { refuse, requireFunction, requireOptions } from '../../common/arguments';
import type { PinName } from '../../chip/pin';
import { type Machine, systemOf } from '../../machine/machine';
import { VcdWriter } from './vcd-writer';

export interface VcdRecordingOptions {
  /** The default is all but CLK. */
  readonly pins?: readonly PinName[];
  /** Takes the file's text, a piece at a time. */
  readonly write: (text: string) => void;
}

/** Records pins as a Value Change Dump. Returns the function that ends it, and writes its last piece. */
export function recordVcd(machine: Machine, options: VcdRecordingOptions): () => void {
  const { scheduler } = systemOf(machine).context;
  requireOptions(options, 'options', ['pins', 'write']);
  requireFunction(options.write, 'write');
  const { pins } = options;
  if (pins !== undefined && !(Array.isArray(pins) && pins.length > 0))
    refuse('pins', 'a list of at least one pin name', pins);
  const writer = new VcdWriter({
    pins: machine.pins,
    names: pins,
    time: { ticksPerSecond: scheduler.main.hz, now: () => scheduler.now },
    sink: options.write,
  });
  return () => writer.close();
}
