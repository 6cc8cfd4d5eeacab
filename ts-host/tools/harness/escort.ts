// Keeps a harness's steps in time with a debugger. A replay repeats their inputs by itself. After a change in the
// past they go on from the step that was under way then.
import { isReplaying } from '../../chip/outside';
import type { SerialLetter } from '../../chip/peripherals/serial/config';
import { systemOf } from '../../machine/machine';
import type { StopCause } from '../../machine/run/runner';
import type { Escort as DebuggerEscort, Outcome } from '../debug/debugger/types';
import type { Harness } from './harness';
import type { Stream } from './output/stream';
import type { Position, Verdict } from './trial';

interface Mark {
  readonly cycles: number;
  readonly position: Position;
  readonly cursors: readonly Stream['cursor'][];
}

export class Escort implements DebuggerEscort {
  private marks: Mark[] = [];
  /** The clock and the port of each byte that came while steps were played. */
  private bytes: { readonly cycles: number; readonly port: SerialLetter }[] = [];
  private present = 0;
  private isReplay = false;
  private lastShown: Verdict | undefined;

  constructor(private readonly harness: Harness) {
    const { machine, trial, transcript } = harness;
    trial.onStep = (position) => {
      const { cycles } = machine;
      // Only the last step of a clock can have waited.
      if (this.marks.at(-1)?.cycles === cycles) this.marks.pop();
      this.marks.push({ cycles, position, cursors: this.streams.map(({ cursor }) => cursor) });
    };
    transcript.onByte = (port) => void (trial.isPlaying && this.bytes.push({ cycles: machine.cycles, port }));
  }

  /** Call it when the machine has been put into a state that is not of this past. */
  forget(): void {
    [this.marks, this.bytes, this.present, this.lastShown] = [[], [], 0, undefined];
  }

  beforeRun(): void {
    const { machine, trial } = this.harness;
    const system = systemOf(machine);
    this.isReplay = isReplaying(system);
    // Whether the steps kept the board on is not in the history. They judge the firmware's end, and no replay does.
    if (this.isReplay) system.stayOn = this.marks.length > 0;
    else {
      if (machine.cycles < this.present) this.rewind();
      trial.beforeRun();
    }
  }

  afterRun(cause: StopCause): StopCause {
    if (this.isReplay) return cause;
    this.present = this.harness.machine.cycles;
    return this.harness.trial.afterRun(cause);
  }

  get nextStop(): number {
    const { machine, trial } = this.harness;
    return trial.verdicts.find(({ cycles }) => cycles > machine.cycles)?.cycles ?? Infinity;
  }

  takeStop(hasMoved: boolean): Outcome | null {
    const { machine, trial, setup } = this.harness;
    const verdict = trial.verdicts.find(({ cycles }) => cycles === machine.cycles);
    if (!verdict || (!hasMoved && verdict === this.lastShown)) return null;
    this.lastShown = verdict;
    const { failure } = verdict;
    if (!failure)
      return { reason: 'passed', message: `The ${setup.scenario ? 'scenario' : 'test'} has passed` };
    return { reason: 'failed', message: [`Failed: ${failure.headline}`, ...failure.details].join('\n') };
  }

  private get streams(): Stream[] {
    return Object.values(this.harness.transcript.ports);
  }

  private rewind(): void {
    const { machine, trial, transcript } = this.harness;
    const now = (this.present = machine.cycles);
    const wasPlaying = !trial.verdicts.some(({ cycles }) => cycles <= now);
    this.marks = this.marks.filter(({ cycles }) => cycles <= now);
    this.bytes = this.bytes.filter(({ cycles }) => cycles <= now);
    const mark = wasPlaying ? this.marks.at(-1) : undefined;
    if (mark)
      Object.entries(transcript.ports).forEach(([name, stream], index) => {
        stream.shorten(this.bytes.filter(({ port }) => port === name).length);
        stream.cursor = mark.cursors[index];
      });
    trial.rewind(mark?.position);
  }
}
