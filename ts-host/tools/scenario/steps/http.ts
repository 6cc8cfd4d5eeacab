import { integer, optional, words } from '../../../common/fields';
import { mapping, shortFor, table } from '../../../common/nested-fields';
import { type HttpResult, prepareRequest } from '../../../network/gateway/http';
import { TestFailure } from '../../harness/failure';
import { isIn, showBytes, wantData } from '../../harness/output/search';
import { data, pattern, TIMES, timesOf } from './fields';
import { stepType } from './step-type';

const path = words('From its first slash on.');

export const httpRequest = stepType(
  shortFor(
    'path',
    path,
    mapping('Runs until the board has answered a request, and checks the answer.', {
      path,
      method: optional(words('Default: GET, or POST with a body.')),
      port: optional(integer("The board's TCP port. Default 80.", 1, 0xffff)),
      headers: optional(table('Headers to send.', words("A header's value."))),
      body: optional(data),
      status: optional(integer('The status that the answer must have.', 100, 999), 200),
      contains: optional(data),
      // `^$` asks for an empty body, and can fail.
      pattern: optional(
        pattern("A JavaScript regular expression that the answer's body must match.", ['', 'a', '<']),
      ),
      ...TIMES,
    }),
  ),
  (step, stage) => {
    const { path, port, headers, status, contains, pattern } = step;
    const body = typeof step.body === 'object' ? Uint8Array.from(step.body) : step.body;
    const request = { path, method: step.method, port, headers, body };
    const [{ method }, times] = [prepareRequest(request), timesOf(step)];
    const part = contains === undefined ? undefined : wantData(contains);
    // It is plugged in from power-on, since an earlier step may wait for the firmware's DHCP lease.
    const gateway = stage.gateway('An HTTP request');
    let answer: HttpResult;
    const verify = (): void => {
      if (answer instanceof Error) throw new TestFailure(answer.message);
      const problem =
        (answer.status !== status && `the status is ${answer.status}, not ${status}`) ||
        (part && !isIn(part, answer.body) && `the body lacks ${part.name}`) ||
        (pattern && !isIn(pattern, answer.body) && `the body does not match ${pattern.name}`);
      if (problem)
        throw new TestFailure(problem, [`body: ${showBytes(answer.body, 'start', part?.isBinary)}`]);
    };
    return () => ({
      ...times,
      what: `the answer to ${method} ${path}`,
      watch: (found) =>
        gateway.request(request, (result) => {
          answer = result;
          found();
        }),
      verify,
    });
  },
);
