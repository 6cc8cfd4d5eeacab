// Where `r3k fuzz firmware` sends its cases. Anywhere else, such a step sends its first example.
import { choice, duration, type Field, integer, optional, type ValuesOf } from '../../../common/fields';
import { list, mapping, refuseKey } from '../../../common/nested-fields';
import { SERIAL_LETTERS } from '../../../chip/peripherals/serial/config';
import { type Checksum, CHECKSUMS, withChecksum } from '../../fuzz/firmware/checksums';
import { bytesOf, type Data } from '../../harness/output/search';
import type { Action } from '../../harness/trial';
import { closeTcp, writeTcp, writeUdp } from './conversations';
import { data } from './fields';
import { writeSerial } from './serial';
import { type Stage, type StepFiles, type StepType, stepType } from './step-type';
import { pause } from './time';

/** A start bit, nine bits of data and a stop bit at the most. */
const BITS_PER_BYTE = 11;
const LONGEST_DATAGRAM = 1472;

export interface FuzzSite {
  readonly title: string;
  readonly examples: readonly Uint8Array[];
  readonly checksum: Checksum | undefined;
  readonly longest: number;
  /** How many actions follow the one that has this, to send the first example. */
  readonly exampleActions: number;
  actionsFor(message: Uint8Array): Action[];
  secondsFor(message: Uint8Array): number;
  /** The plain steps that do the same. */
  stepsFor(message: Uint8Array): object[];
}

/** A plain step, or the time to let pass. */
type Move = readonly [key: string, type: StepType, value: object] | (() => number);

type CommonFields = {
  examples: Field<readonly Data[]>;
  checksum: Field<keyof typeof CHECKSUMS | undefined>;
  gap: Field<number | undefined>;
  'max-length': Field<number>;
};

const common = (longest: number, gap: number): CommonFields => ({
  examples: list('Valid messages, without their checksums.', data),
  checksum: optional(
    choice('What is appended to each message.', Object.keys(CHECKSUMS) as (keyof typeof CHECKSUMS)[]),
  ),
  gap: optional(duration(`The time that the firmware gets after each message. Default: ${gap * 1000}ms.`)),
  'max-length': optional(integer('The most bytes in a message.', 1, longest), Math.min(longest, 300)),
});
type Common = ValuesOf<CommonFields>;

const asWritten = (message: Uint8Array): string | number[] =>
  message.every((byte) => byte === 9 || byte === 10 || byte === 13 || (byte >= 32 && byte < 127))
    ? new TextDecoder().decode(message)
    : [...message];

function prepareSite(
  title: string,
  step: Common,
  stage: Stage,
  files: StepFiles,
  ready: Action,
  movesFor: (data: string | number[], length: number) => Move[],
): Action[] {
  const examples = step.examples.map(bytesOf);
  const checksum = step.checksum && CHECKSUMS[step.checksum];
  const longest = Math.max(step['max-length'], ...examples.map(({ length }) => length));
  const moves = (message: Uint8Array): Move[] => movesFor(asWritten(message), message.length);
  const actionsFor = (message: Uint8Array): Action[] =>
    moves(message).flatMap((move) =>
      typeof move === 'function' ? () => pause(move())() : move[1].prepare(move[2], stage, files),
    );
  const first = actionsFor(withChecksum(examples[0], checksum));
  const fuzz: FuzzSite = {
    title,
    examples,
    checksum,
    longest,
    exampleActions: first.length,
    actionsFor,
    secondsFor: (message) =>
      moves(message).reduce((sum, move) => sum + (typeof move === 'function' ? move() : 0), 0),
    stepsFor: (message) =>
      moves(message).map((move) =>
        typeof move === 'function'
          ? { delay: `${Number((move() * 1000).toFixed(6))}ms` }
          : { [move[0]]: move[2] },
      ),
  };
  return [Object.assign(ready, { fuzz }), ...first];
}

export const fuzzSerial = stepType(
  mapping('Sends cases to a serial port.', {
    ...common(0x10000, 0.02),
    port: optional(choice('The serial port. Default: the console.', SERIAL_LETTERS)),
  }),
  (step, stage, files) => {
    const { port, gap = 0.02 } = step;
    let baudRate = 0;
    const ready = (): void => void ({ baudRate } = stage.machine.serial[port ?? stage.transcript.console]);
    return prepareSite('fuzz-serial', step, stage, files, ready, (data, length) => [
      ['write-serial', writeSerial, { data, port }],
      () => gap + (baudRate > 0 ? Math.ceil((1e4 * BITS_PER_BYTE * length) / baudRate) / 1e4 : 0),
    ]);
  },
);

const port = integer("The board's port.", 1, 0xffff);

const boardComingUp = (stage: Stage, user: string): Action => {
  const gateway = stage.gateway(user);
  return () => ({
    what: 'the board to come up on the network',
    watch: (found) => (gateway.boardAddress === null ? gateway.onUp(found) : (found(), () => {})),
  });
};

export const fuzzTcp = stepType(
  mapping('Sends cases to a TCP port, each message on a connection of its own.', {
    ...common(0x10000, 0.05),
    port,
  }),
  (step, stage, files) => {
    const { port, gap = 0.05 } = step;
    return prepareSite('fuzz-tcp', step, stage, files, boardComingUp(stage, 'A TCP step'), (data) => [
      ['write-tcp', writeTcp, { port, data }],
      () => gap,
      ['close-tcp', closeTcp, { port }],
    ]);
  },
);

export const fuzzUdp = stepType(
  mapping('Sends cases to a UDP port.', { ...common(LONGEST_DATAGRAM - 4, 0.02), port }),
  (step, stage, files) => {
    const { port, gap = 0.02 } = step;
    if (step.examples.some((example) => bytesOf(example).length > LONGEST_DATAGRAM - 4))
      refuseKey('examples', `an example has over ${LONGEST_DATAGRAM - 4} bytes`);
    return prepareSite('fuzz-udp', step, stage, files, boardComingUp(stage, 'A UDP step'), (data) => [
      ['write-udp', writeUdp, { port, data }],
      () => gap,
    ]);
  },
);

export const FUZZ_STEPS = { 'fuzz-serial': fuzzSerial, 'fuzz-tcp': fuzzTcp, 'fuzz-udp': fuzzUdp };
