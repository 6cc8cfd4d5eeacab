// Plain TCP and UDP. A conversation is known by the board's `port`, or by the one that we `listen` on for its calls.
import { InputError } from '../../../common/errors';
import { type Field, flag, integer, optional, refined, type ValuesOf } from '../../../common/fields';
import { mapping, needing, refuseKey, shortFor } from '../../../common/nested-fields';
import { requireDatagram } from '../../../network/gateway/udp/udp';
import { TestFailure } from '../../harness/failure';
import { bytesOf } from '../../harness/output/search';
import { TcpTalk } from '../talk/tcp-talk';
import { UdpTalk } from '../talk/udp-talk';
import { AWAITED, AWAITED_KEYS, data, TIMES, timesOf, wantedBy } from './fields';
import { sharedOn, type Stage, stepType } from './step-type';

const port = integer("The board's port. Default: as in the step before.", 1, 0xffff);
const PLACE = {
  port: optional(port),
  listen: optional(integer('In place of port: the one that the firmware calls, on any address.', 1, 0xffff)),
};

type Talk<T> = new (stage: Stage, port: number, listens: boolean) => T;

function talksOf<T>(Talk: Talk<T>): (stage: Stage, step: ValuesOf<typeof PLACE>) => T {
  const shared = sharedOn(() => ({ all: new Map<string, T>(), last: undefined as T | undefined }));
  return (stage, { port, listen }) => {
    const talks = shared(stage);
    if (port && listen) refuseKey('listen', 'port and listen cannot go together');
    if (port ?? listen) {
      const key = `${port} ${listen}`;
      if (!talks.all.has(key)) talks.all.set(key, new Talk(stage, (port ?? listen)!, !port));
      talks.last = talks.all.get(key);
    }
    if (!talks.last) throw new InputError('the first step of a conversation needs "port" or "listen"');
    return talks.last;
  };
}

const [tcpTalk, udpTalk] = [talksOf(TcpTalk), talksOf(UdpTalk)];

export const writeTcp = stepType(
  shortFor(
    'data',
    data,
    mapping('Runs until the connection is open, and queues this for it.', {
      data,
      ...PLACE,
      timeout: TIMES.timeout,
    }),
  ),
  (step, stage) => {
    const talk = tcpTalk(stage, step);
    return [() => ({ ...talk.opening(), timeout: step.timeout }), () => talk.write(bytesOf(step.data))];
  },
);

const closed: Field<boolean> = refined(
  flag('Waits for the board to close the connection.'),
  (value, name) => {
    if (!value) throw new InputError(`${name} can only be true`);
    return value;
  },
);

export const waitTcp = stepType(
  shortFor(
    'text',
    data,
    needing(
      'one',
      [...AWAITED_KEYS, 'closed'],
      mapping('Runs until what the board has sent since the last match has this.', {
        ...AWAITED,
        closed: optional(closed),
        ...PLACE,
        ...TIMES,
      }),
    ),
  ),
  (step, stage) => {
    const [talk, times] = [tcpTalk(stage, step), timesOf(step)];
    const wanted = step.closed ? undefined : wantedBy(step);
    return () => ({ ...(wanted ? talk.receiving(wanted) : talk.closing()), ...times });
  },
);

export const closeTcp = stepType(
  shortFor('port', port, mapping('Closes the connection. The next step on its port has a new one.', PLACE)),
  (step, stage) => {
    const talk = tcpTalk(stage, step);
    return () => talk.close();
  },
);

export const writeUdp = stepType(
  shortFor(
    'data',
    data,
    mapping("Sends a datagram. With listen, it answers the firmware's last.", { data, ...PLACE }),
  ),
  (step, stage) => {
    const [talk, bytes] = [udpTalk(stage, step), requireDatagram(bytesOf(step.data))];
    return () => {
      if (!talk.send(bytes))
        throw new TestFailure('the firmware has sent no datagram that this could answer');
    };
  },
);

export const waitUdp = stepType(
  shortFor(
    'text',
    data,
    needing(
      'one',
      AWAITED_KEYS,
      mapping('Runs until one datagram has this in it.', { ...AWAITED, ...PLACE, ...TIMES }),
    ),
  ),
  (step, stage) => {
    const [talk, wanted, times] = [udpTalk(stage, step), wantedBy(step), timesOf(step)];
    return () => ({ ...talk.receiving(wanted), ...times });
  },
);
