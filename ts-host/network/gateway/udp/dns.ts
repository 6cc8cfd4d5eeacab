// A name server that knows one table, and asks nobody else.
import { get16, latin1, put16, put32 } from '../../bytes';

export const DNS_PORT = 53;
const HEADER = 12;
const [MAX_LABEL, MAX_NAME] = [63, 255];
const Flag = {
  RESPONSE: 0x8000,
  OPCODE: 0x7800,
  AUTHORITY: 0x0400,
  WANTS_RECURSION: 0x0100,
  RECURSION: 0x0080,
};
const Code = { OK: 0, MALFORMED: 1, NO_SUCH_NAME: 3, NOT_IMPLEMENTED: 4 };
const [TYPE_A, TYPE_ANY, CLASS_INTERNET] = [1, 255, 1];
/** A pointer to the question's name, then type A, class Internet, an hour to live, and 4 bytes of address. */
const ANSWER = [0xc0, HEADER, 0, TYPE_A, 0, CLASS_INTERNET, 0, 0, 0x0e, 0x10, 0, 4];

/** How a table spells a name. */
export const canonicalName = (name: string): string => name.toLowerCase().replace(/\.$/, '');

export const isHostName = (name: string): boolean =>
  name.length < MAX_NAME - 1 && /^[\w-]{1,63}(\.[\w-]{1,63})*\.?$/.test(name);

function readQuestion(query: Uint8Array): { name: string; type: number; end: number } | null {
  if (get16(query, 4) !== 1) return null;
  const labels: string[] = [];
  let at = HEADER;
  for (; query[at] > 0; at += 1 + query[at]) {
    if (query[at] > MAX_LABEL || at > HEADER + MAX_NAME) return null;
    labels.push(latin1(query.subarray(at + 1, at + 1 + query[at])));
  }
  const end = at + 5;
  return end > query.length
    ? null
    : { name: canonicalName(labels.join('.')), type: get16(query, at + 1), end };
}

/** Null for what is no query. */
export function answerQuery(
  query: Uint8Array,
  lookUp: (name: string) => number | undefined,
): Uint8Array | null {
  const flags = get16(query, 2);
  if (query.length < HEADER || flags & Flag.RESPONSE) return null;
  const question = flags & Flag.OPCODE ? null : readQuestion(query);
  const address = question ? lookUp(question.name) : undefined;
  let code = address === undefined ? Code.NO_SUCH_NAME : Code.OK;
  if (!question) code = flags & Flag.OPCODE ? Code.NOT_IMPLEMENTED : Code.MALFORMED;
  const answers = address !== undefined && (question!.type === TYPE_A || question!.type === TYPE_ANY);

  const end = question?.end ?? HEADER;
  const reply = new Uint8Array(end + (answers ? ANSWER.length + 4 : 0));
  reply.set(query.subarray(0, end));
  const echoed = flags & (Flag.OPCODE | Flag.WANTS_RECURSION);
  put16(reply, 2, Flag.RESPONSE | Flag.AUTHORITY | Flag.RECURSION | echoed | code);
  reply.set([0, question ? 1 : 0, 0, answers ? 1 : 0, 0, 0, 0, 0], 4);
  if (answers) {
    reply.set(ANSWER, end);
    put32(reply, end + ANSWER.length, address);
  }
  return reply;
}
