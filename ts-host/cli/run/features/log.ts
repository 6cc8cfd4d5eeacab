import { hex } from '../../../common/hex';
import type { Machine } from '../../../machine/machine';
import type { Violation } from '../../../chip/protection';
import { tell } from '../../messages';
import { choiceOf } from '../../values';
import type { RunSession } from '../session';

function describeViolation({ kind, pc, address, register }: Violation): string {
  const where =
    kind === 'write-protection'
      ? `physical address ${hex(address, 5)}`
      : `${kind.endsWith('-io') ? 'I/O ' : ''}address ${hex(address, 4)}`;
  return `${kind} violation at PC ${hex(pc, 4)}: ${where}, forbidden by ${register}`;
}

const TOPICS = {
  violations: (machine: Machine) =>
    machine.on('violation', (violation) => tell(describeViolation(violation))),
};

export type LogTopic = keyof typeof TOPICS;

/** Adds one `--log A,B` to those before it. */
export function parseLogTopics(text: string, earlier: readonly LogTopic[] = []): LogTopic[] {
  const parse = choiceOf(Object.keys(TOPICS) as LogTopic[]);
  return [...new Set([...earlier, ...text.split(',').map((topic) => parse(topic.trim()))])];
}

export function attachLog(
  { machine }: RunSession,
  { log = [] }: { readonly log?: readonly LogTopic[] },
): void {
  for (const topic of log) TOPICS[topic](machine);
}
