import { type HttpResponse, type HttpResult, prepareRequest } from '../../../network/gateway/http';
import { integer, optional } from '../../../parts/fields';
import { pattern, record, shortFor, table, timeout, words } from '../fields';
import { TestFailure } from '../trial';
import { stepType } from './step-type';

const BODY_SHOWN = 400;

const path = words('From its first slash on.');

function failure(message: string, { text }: HttpResponse): TestFailure {
  const cut = text.length > BODY_SHOWN ? '...' : '';
  return new TestFailure(message, [`body: ${JSON.stringify(text.slice(0, BODY_SHOWN))}${cut}`]);
}

export const httpRequest = stepType(
  shortFor(
    'path',
    path,
    record('Runs until the board has answered a request, and checks the answer.', {
      path,
      method: optional(words('Default: GET, or POST with a body.')),
      port: optional(integer("The board's TCP port. Default 80.", 1, 0xffff)),
      headers: optional(table('Headers to send.', words("A header's value."))),
      body: optional(words('Text to send, as UTF-8.')),
      status: optional(integer('The status that the answer must have.', 100, 999), 200),
      contains: optional(words("Text that the answer's body must have.")),
      pattern: optional(pattern("A JavaScript regular expression that the answer's body must match.")),
      timeout,
    }),
  ),
  ({ status, contains, pattern, timeout, ...request }, trial) => {
    const { method } = prepareRequest(request);
    // It is plugged in from power-on, since an earlier step may wait for the firmware's DHCP lease.
    const { gateway } = trial;
    return async () => {
      let answer!: HttpResult;
      await trial.waitFor({
        what: `the answer to ${method} ${request.path}`,
        seconds: timeout,
        watch: (found) =>
          gateway.request(request, (result) => {
            answer = result;
            found();
          }),
      });
      if (answer instanceof Error) throw new TestFailure(answer.message);
      if (answer.status !== status) throw failure(`the status is ${answer.status}, not ${status}`, answer);
      if (contains !== undefined && !answer.text.includes(contains))
        throw failure(`the body lacks ${JSON.stringify(contains)}`, answer);
      if (pattern && !pattern.test(answer.text))
        throw failure(`the body does not match /${pattern.source}/`, answer);
    };
  },
);
