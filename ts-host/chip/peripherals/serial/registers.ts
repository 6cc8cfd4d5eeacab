import type { RegisterDefinition, RegisterField } from '../../io-bus';
import { field } from '../../register-fields';
import type { SerialConfig } from './config';

/** SxSR. */
export const Status = {
  RECEIVE_READY: 0x80,
  ADDRESS: 0x40,
  OVERRUN: 0x20,
  TRANSMIT_FULL: 0x08,
  TRANSMIT_BUSY: 0x04,
} as const;

/** SxSR in HDLC mode. */
export const HdlcStatus = {
  ABORTED: 0x10,
  GOOD_CRC: 0x40,
  BAD_CRC: 0x50,
  PARTIAL_BYTE: 0x01,
  TOOK_BYTE: 0x00,
  SENT_CRC: 0x02,
  SENT_ABORT: 0x04,
  SENT_FLAG: 0x06,
} as const;

/** SxCR. */
export const Control = {
  COMMAND: 0xc0,
  START_TRANSMIT: 0x80,
  START_RECEIVE: 0x40,
  FLAG_SEARCH: 0x40,
  SEND_ABORT: 0xc0,
  RECEIVER_OFF: 0x20,
  ALTERNATE_INPUT: 0x10,
  SYNCHRONOUS: 0x08,
  /** In async mode. */
  SEVEN_BITS: 0x04,
  /** In the synchronous modes. */
  INTERNAL_CLOCK: 0x04,
  PRIORITY: 0x03,
} as const;

/** SxER in async mode. */
export const AsyncOption = { IRDA: 0x10, FAST_BREAK: 0x08, CLOCK_8X: 0x04 } as const;

/** SxER in clocked mode. */
export const ClockedOption = {
  TIMER_SYNC: 0x80,
  TIMER_B2: 0x40,
  INVERTED_CLOCK: 0x20,
  /** The clock idles at the level that follows a shift, not at the one that follows a sample. */
  OTHER_IDLE: 0x10,
  STOP_TRANSMIT: 0x02,
  STOP_RECEIVE: 0x01,
} as const;

/** SxER in HDLC mode. The top three bits are the encoding. */
export const HdlcOption = {
  IRDA: 0x10,
  IDLE_ONES: 0x08,
  ABORT_ON_UNDERRUN: 0x04,
  /** 3000A only: the external receive clock comes from the transmit clock's pin. */
  SHARED_CLOCK_PIN: 0x02,
} as const;

function statusFields({ hdlc }: SerialConfig): RegisterField[] {
  return [
    field('Byte received', 7),
    field(hdlc ? 'Address bit; HDLC: end of frame' : 'Address bit', 6),
    field('Overrun', 5),
    ...(hdlc ? [field('HDLC: abort or bad CRC', 4)] : []),
    field('Transmit buffer in use', 3),
    ...(hdlc
      ? [
          field('Transmitter', 2, 1, [
            'idle; HDLC: took a byte',
            'sent CRC',
            'busy; HDLC: sent abort',
            'sent flag',
          ]),
          field('HDLC: partial byte', 0),
        ]
      : [field('Transmitter busy', 2)]),
  ];
}

function controlFields({ hdlc, rx, alternateRx = rx }: SerialConfig): RegisterField[] {
  const commands = hdlc
    ? ['flag search', 'none', 'send abort']
    : ['receive', 'transmit', 'transmit and receive'];
  const synchronous = hdlc ? 'HDLC' : 'clocked';
  const modes = [`${synchronous}, external clock`, `${synchronous}, internal clock`];
  return [
    field('Command', 7, 6, ['none', ...commands]),
    field('Input', 5, 4, [rx, alternateRx, 'off', 'off']),
    field('Mode', 3, 2, ['async, 8 bits', 'async, 7 bits', ...modes]),
    field('Interrupt priority', 1, 0, ['off', '1', '2', '3']),
  ];
}

const HDLC_FIELDS = [
  field('HDLC encoding', 7, 5, [
    ...['NRZ', 'NRZI', 'biphase-level'].flatMap((name) => [name, name]),
    'biphase-space',
    'biphase-mark',
  ]),
  field('IrDA', 4),
  field('Fast break; HDLC: idle with ones', 3),
  field('8x clock; HDLC: abort on underrun', 2),
  field('HDLC: one clock pin (3000A)', 1),
];

const CLOCKED_FIELDS = [
  field('Clocked: wait for Timer B', 7),
  field('Clocked: match register', 6, 6, ['B1', 'B2']),
  field('Clocked: inverted clock', 5),
  field('IrDA; clocked: other idle level', 4),
  field('Fast break', 3),
  field('8x clock', 2),
  field('Clocked: stop transmitting', 1),
  field('Clocked: stop receiving', 0),
];

type RegisterKind = 'DR' | 'AR' | 'LR' | 'SR' | 'CR' | 'ER';

export function defineRegisters(config: SerialConfig): Record<RegisterKind, RegisterDefinition> {
  const define = (kind: RegisterKind, offset: number, fields: RegisterField[]): RegisterDefinition => ({
    name: `S${config.letter}${kind}`,
    address: config.base + offset,
    unit: `Serial port ${config.letter}`,
    fields,
  });
  const data = [field('Data', 7, 0)];
  return {
    DR: define('DR', 0, data),
    AR: define('AR', 1, data),
    LR: define('LR', 2, data),
    SR: define('SR', 3, statusFields(config)),
    CR: define('CR', 4, controlFields(config)),
    ER: define('ER', 5, config.hdlc ? HDLC_FIELDS : CLOCKED_FIELDS),
  };
}
