// Makes a plain scenario of each failure, and plays it from power-on. Only one that fails there is reported.
import { existsSync, readFileSync } from 'node:fs';
import { extname } from 'node:path';
import { type Found, strictly } from '../../../tools/fuzz/firmware/campaign';
import type { Stand } from '../../../tools/fuzz/firmware/stand';
import { Harness } from '../../../tools/harness/harness';
import { ScenarioFile } from '../../../tools/scenario/scenario-file';
import { FUZZ_STEPS } from '../../../tools/scenario/steps/fuzz';
import { deriveScenario } from '../../harness/derived-scenario';
import type { Plan } from '../../harness/plan';
import { OutputFiles } from '../../output-files';

const HEADING = 'r3k fuzz firmware found this failure.';

export interface FirmwareFailure {
  /** Its kind and its place in the firmware. No two failures of a run have the same. */
  readonly place: string;
  /** What `r3k test` says of it. */
  readonly message: string;
  readonly details: readonly string[];
  /** With their checksums. */
  readonly messages: readonly Uint8Array[];
  /** The scenario that repeats it, and where that was saved. Its paths start from there. */
  readonly scenario: string;
  readonly path?: string;
}

/** With no text, it only makes sure that it could. */
function writeWhole(path: string, text?: string): void {
  const files = new OutputFiles();
  try {
    const file = files.reserve(path, '--save');
    if (text !== undefined) file.replace(text);
  } finally {
    files.close();
  }
}

export class Failures {
  readonly all: FirmwareFailure[] = [];
  private readonly places = new Set<string>();

  /** `save` is the first one's file. The others get numbers. */
  constructor(
    private readonly plan: Plan,
    private readonly save: string | undefined,
    private readonly warn: (message: string) => void,
  ) {
    // It refuses now what could not be written later.
    if (save !== undefined) writeWhole(save);
  }

  async add({ place, messages, needsChecks }: Found, stand: Stand): Promise<FirmwareFailure | undefined> {
    const { plan, save } = this;
    if (this.places.has(place)) return undefined;
    this.places.add(place);
    const sent = stand.bytesOf(messages);
    const steps = sent.flatMap((bytes) => stand.site.stepsFor(bytes));
    const derivation = {
      heading: HEADING,
      options: strictly(plan.options, needsChecks),
      replaced: Object.keys(FUZZ_STEPS),
      steps,
    };
    const textAt = (path = plan.scenario!.name): string => deriveScenario(plan, path, derivation);
    const scenario = new ScenarioFile(new TextEncoder().encode(textAt()), plan.scenario!.name);
    const { machine, trial } = await Harness.open({
      ...stand.harness.setup,
      options: derivation.options,
      scenario,
    });
    while (trial.verdicts.length === 0) trial.run({});
    machine.dispose();
    const [{ failure }] = trial.verdicts;
    if (!failure)
      return void this.warn(`left out, since it passes when it is played from power-on: ${place}`);
    const text = textAt(save);
    const path = save === undefined ? undefined : this.write(save, text);
    const found = {
      place,
      message: failure.headline,
      details: failure.details,
      messages: sent,
      scenario: text,
      path,
    };
    this.all.push(found);
    return found;
  }

  /** No other file is replaced. */
  private write(save: string, text: string): string {
    for (let number = 1; ; number++) {
      const path =
        number === 1
          ? save
          : `${save.slice(0, save.length - extname(save).length)}-${number}${extname(save)}`;
      if (existsSync(path) && readFileSync(path, 'utf8') !== text) continue;
      writeWhole(path, text);
      return path;
    }
  }
}
