// Runs one thread's campaign until its time is up, and tells what it finds.
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Campaign, Found } from '../../../tools/fuzz/firmware/campaign';
import type { Case } from '../../../tools/fuzz/firmware/mutator';
import type { Options } from '../../../tools/harness/options';

const TURN_MS = 50;

/** What one thread tells the others. */
export interface News {
  readonly kept?: Case;
  readonly found?: Found;
  readonly cases?: number;
}

export interface SearchJob {
  readonly scenario: string;
  readonly options: Options;
  readonly image: string | undefined;
  readonly seed: number;
  readonly isBlind?: boolean;
  readonly shrinks?: boolean;
}

/** `inbox` holds the cases of the corpus and of other threads, which come first. */
export async function search(
  campaign: Campaign,
  inbox: Case[],
  isOver: () => boolean,
  onTurn: () => void,
): Promise<void> {
  const { longest } = campaign.fast.site;
  for (let turnAt = performance.now(); !isOver();) {
    const given = inbox.shift();
    if (given)
      campaign.attempt(
        given.map((message) => message.slice(0, longest)),
        'corpus',
      );
    else campaign.step();
    if (performance.now() - turnAt < TURN_MS) continue;
    onTurn();
    await nextTurn();
    turnAt = performance.now();
  }
}
