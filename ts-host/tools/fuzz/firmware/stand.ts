// A harness that has played the steps before the fuzz step, and runs cases from there.
import { InputError } from '../../../common/errors';
import { fromLatin1 } from '../../../common/latin1';
import { type Machine, systemOf } from '../../../machine/machine';
import { RestorePoint } from '../../../machine/snapshot/restore-point';
import type { System } from '../../../machine/system';
import type { TestFailure } from '../../harness/failure';
import { Harness } from '../../harness/harness';
import { type Setup, withoutWriting } from '../../harness/setup';
import type { Step } from '../../harness/trial';
import type { FuzzSite } from '../../scenario/steps/fuzz';
import { type Checksum, withChecksum } from './checksums';
import { takeEdges } from './edges';
import type { Case } from './mutator';

/** Beyond the time of its messages, a case may take this many times as long as an example, and outlast the watchdog. */
const PATIENCE = { factor: 4, leastSeconds: 2.5 };

export interface Outcome {
  readonly failure: TestFailure | undefined;
  readonly edges: readonly number[];
  /** The instructions that it took, as a measure of its cost that repeats. */
  readonly cost: number;
}

export class Stand {
  readonly system: System;
  readonly site: FuzzSite;
  private readonly after: readonly Step[];
  private readonly point: RestorePoint;
  private readonly recall: () => void;
  private readonly secondsLeft: number;
  private healthSeconds = Infinity;

  private constructor(
    readonly harness: Harness,
    probes: number,
    private readonly checksum: Checksum | undefined,
  ) {
    const { steps, trial, machine, timeLimit } = harness;
    const at = steps.findIndex(({ fuzz }) => fuzz);
    if (at < 0)
      throw new InputError(`${harness.setup.scenario!.name} has no step fuzz-serial, fuzz-tcp or fuzz-udp`);
    if (steps.some(({ sweep }) => sweep))
      throw new InputError('A scenario that is fuzzed cannot sweep power cuts too');
    this.system = systemOf(machine);
    this.site = steps[at].fuzz as FuzzSite;
    this.after = steps.slice(at + 1 + this.site.exampleActions);
    const start = machine.seconds;
    trial.play(steps.slice(0, at + 1), timeLimit);
    const failure = this.finish();
    if (failure)
      throw new InputError(
        `The scenario fails before any case: ${[failure.headline, ...failure.details].join('\n')}`,
      );
    this.secondsLeft = timeLimit - (machine.seconds - start);
    this.system.engines.probe(probes);
    this.point = new RestorePoint(this.system);
    const recalls = [harness.remember(), harness.rememberNetwork(), harness.transcript.remember()];
    this.recall = () => recalls.forEach((recall) => recall());
  }

  /** `probes` are the core's. `prepare` is called before the first step. Nothing is written to a file. */
  static async open(
    setup: Setup,
    probes: number,
    checksum?: Checksum,
    prepare?: (machine: Machine) => unknown,
  ): Promise<Stand> {
    const files = withoutWriting(setup.files);
    const harness = await Harness.open({ ...setup, files }, { skipsSweep: true });
    try {
      prepare?.(harness.machine);
      return new Stand(harness, probes, checksum);
    } catch (error) {
      harness.machine.dispose();
      throw error;
    }
  }

  /** As they go to the firmware. */
  bytesOf(messages: Case): Uint8Array[] {
    return messages.map((message) => withChecksum(fromLatin1(message), this.checksum ?? this.site.checksum));
  }

  /** Call it after an example, so that a case that hangs is given up sooner. */
  limitBy(seconds: number): void {
    this.healthSeconds = Math.max(PATIENCE.leastSeconds, PATIENCE.factor * seconds);
  }

  run(messages: Case): Outcome & { seconds: number } {
    const { harness, system, site } = this;
    // What the last case's connections send as they end must not reach this one.
    harness.breakOff();
    this.point.restore();
    this.recall();
    const [startSeconds, startCost] = [harness.machine.seconds, system.core.instructionsRun];
    const sent = this.bytesOf(messages);
    const steps = sent
      .flatMap((bytes) => site.actionsFor(bytes))
      .map((take) => ({ title: site.title, take }));
    const sending = sent.reduce((sum, bytes) => sum + site.secondsFor(bytes), 0);
    harness.trial.play([...steps, ...this.after], Math.min(this.secondsLeft, sending + this.healthSeconds));
    const failure = this.finish();
    const cost = system.core.instructionsRun - startCost;
    return { failure, edges: takeEdges(system), cost, seconds: harness.machine.seconds - startSeconds };
  }

  close(): void {
    this.harness.machine.dispose();
  }

  private finish(): TestFailure | undefined {
    const { trial } = this.harness;
    while (trial.verdicts.length === 0) trial.run({});
    return trial.verdicts[0].failure;
  }
}
