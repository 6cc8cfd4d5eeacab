import type { PinName } from '../../../chip/pin';
import { systemOf } from '../../../machine/machine';
import type { Options } from '../../../tools/harness/options';
import type { RunSession } from '../session';

export async function attachVcd(session: RunSession, { vcd, vcdPins }: Options): Promise<void> {
  if (vcd === undefined) return;
  const { VcdWriter } = await import('../../../tools/waveform/vcd-writer');
  const { machine, files } = session;
  const file = files.open(vcd, '--vcd');
  const { scheduler } = systemOf(machine).context;
  const writer = new VcdWriter({
    pins: machine.pins,
    names: vcdPins?.split(',').map((name) => name.trim().toUpperCase() as PinName),
    time: { ticksPerSecond: scheduler.main.hz, now: () => scheduler.now },
    sink: (text) => file.write(text),
  });
  session.use({ afterSlice: () => writer.flush(), finish: () => writer.close() });
}
