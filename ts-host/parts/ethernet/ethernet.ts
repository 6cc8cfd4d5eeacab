// The Ethernet controllers, as a board file names them.
import { hexInteger, optional, text, type ValuesOf } from '../../common/fields';
import { ioAddress, line } from '../fields';
import { type IoRange, type PartType, partType, type Socket, type Wiring } from '../part';
import { Adapter } from './adapter';
import { Ax88796 } from './ax88796';
import type { Controller, Medium } from './controller';
import { EepromPort } from './eeprom-port';
import { Lan91c113 } from './lan91c113';
import { Rtl8019as } from './rtl8019as';

const WIRING = {
  address: ioAddress('Where it is in the external I/O space. A4 to A0 pick its registers.'),
  mask: optional(hexInteger('The address bits that must match. With 0 it fills its bank.', 0x1fe0), 0),
  readAddress: optional(ioAddress('Where it is read, if that is another bank.')),
  reset: optional(line('Its reset input, active high.')),
  interrupt: optional(line('What its interrupt output drives, active high.')),
};
type Options = ValuesOf<typeof WIRING>;

const REGISTER_BITS = 0x1f;

function rangesOf({ address, readAddress, mask }: Options): IoRange[] {
  mask &= ~REGISTER_BITS;
  if (readAddress === undefined) return [{ address, mask }];
  return [
    { address, mask, only: 'write' },
    { address: readAddress, mask, only: 'read' },
  ];
}

function wiringOf(options: Options): Wiring {
  return { io: rangesOf(options), reads: [options.reset], drives: [options.interrupt] };
}

const unitName = ({ name }: Socket): string => `part.${name}`;

function fit(options: Options, socket: Socket, makeChip: (medium: Medium) => Controller): Adapter {
  return new Adapter(socket, unitName(socket), { ...options, io: rangesOf(options) }, makeChip);
}

function controllerType(
  type: string,
  description: string,
  makeChip: (medium: Medium) => Controller,
): PartType {
  return partType({
    type,
    description,
    options: WIRING,
    wiring: wiringOf,
    create: (options, socket) => fit(options, socket, makeChip),
  });
}

const RTL8019AS = partType({
  type: 'rtl8019as',
  description: "Realtek's 10 Mbit Ethernet controller.",
  options: {
    ...WIRING,
    eesk: optional(line("What its EEPROM's clock drives.")),
    eedi: optional(line('What its data to the EEPROM drives.')),
    eedo: optional(line('Its data from the EEPROM.')),
    macAddress: optional(
      text(
        'The address in its PROM.',
        '[0-9A-Fa-f]{2}(:[0-9A-Fa-f]{2}){5}',
        'six bytes such as 00:90:C2:00:00:01',
      ),
      '00:90:C2:00:00:01',
    ),
  },
  wiring: (options) => ({
    ...wiringOf(options),
    reads: [options.reset, options.eedo],
    shares: [options.eesk, options.eedi],
  }),
  create(options, socket) {
    const eeprom = new EepromPort(socket, `${unitName(socket)}.eeprom`, options);
    const macAddress = options.macAddress.split(':').map((byte) => parseInt(byte, 16));
    return fit(options, socket, (medium) => new Rtl8019as(medium, eeprom, macAddress));
  },
});

export const ETHERNET_CONTROLLERS: readonly PartType[] = [
  RTL8019AS,
  controllerType('ax88796', "ASIX's 10/100 Ethernet controller.", (medium) => new Ax88796(medium, 'first')),
  controllerType('ax88796b', "The AX88796's successor.", (medium) => new Ax88796(medium, 'B')),
  controllerType('lan91c113', "SMSC's 10/100 Ethernet controller.", (medium) => new Lan91c113(medium)),
];
