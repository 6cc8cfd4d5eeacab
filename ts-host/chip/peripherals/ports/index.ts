import type { TimerPulses } from '../../pulses';
import type { ChipContext } from '../../unit';
import { hexDigits } from '../../../common/hex';
import { ExternalIo } from './external-io';
import { ParallelPort } from './parallel-port';
import { PORT_CONFIGS } from './port-configs';
import { PortControl } from './port-control';
import { createSlaveMaster, type SlaveMaster } from './slave-master';
import { SlavePort } from './slave-port';

export type { IoDevice } from './external-io';
export type { SlaveMaster } from './slave-master';

export interface PortUnits {
  readonly externalIo: ExternalIo;
  readonly slaveMaster: SlaveMaster;
  readonly slavePort: SlavePort;
  /** SPCR. */
  readonly portControl: PortControl;
}

/** Parallel ports A to G, the slave port and external I/O. */
export function createPortUnits(context: ChipContext, timers: TimerPulses): PortUnits {
  const portA = context.add('portA', new ParallelPort(context, PORT_CONFIGS.A, timers));
  for (const letter of ['B', 'C', 'D', 'E', 'F', 'G'] as const) {
    const alsoWrites = letter === 'F' && !context.is3000A ? portA : null;
    context.add(`port${letter}`, new ParallelPort(context, PORT_CONFIGS[letter], timers, alsoWrites));
  }
  if (!context.is3000A) mirrorPortA(context, portA);

  const externalIo = context.add('externalIo', new ExternalIo(context));
  const slavePort = context.add('slavePort', new SlavePort(context, portA));
  const portControl = context.add('portControl', new PortControl(context, portA, slavePort, externalIo));
  return {
    externalIo,
    slavePort,
    portControl,
    slaveMaster: createSlaveMaster(slavePort, portControl, context.services),
  };
}

/** The first silicon ignores the low four address bits of a write to PADR. Port F has five of those addresses. */
function mirrorPortA({ io }: ChipContext, portA: ParallelPort): void {
  const { data } = PORT_CONFIGS.A;
  for (let address = data; address < data + 16; address++) {
    if (io.at(address)) continue;
    const name = `PADR_${hexDigits(address)}`;
    io.register({ name, address, unit: 'Port A' }, { write: (value) => portA.write(value) });
  }
}
