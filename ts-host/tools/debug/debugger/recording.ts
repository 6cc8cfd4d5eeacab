import type { EventSource } from '../../../chip/outside';

/** When the user's code was called: the tick, who called it, and the how-manieth time in that tick. */
export interface Occasion {
  readonly tick: number;
  readonly source: EventSource | 'device' | 'alarm';
  readonly ordinal: number;
}

interface Input extends Occasion {
  readonly apply: () => void;
}

/** A closure with its occasion and a few bytes of data. */
const INPUT_BYTES = 400;

/** What came from outside during one stretch of a run, and how far a replay has got through it. */
export class Recording {
  private readonly inputs: Input[] = [];
  private readonly answers: number[] = [];
  private nextInput = 0;
  private nextAnswer = 0;

  get bytes(): number {
    return INPUT_BYTES * this.inputs.length + 8 * this.answers.length;
  }

  get sources(): Set<Occasion['source']> {
    return new Set(this.inputs.map(({ source }) => source));
  }

  /** The ticks at which scheduled callbacks made inputs. */
  get alarmTicks(): number[] {
    return [...new Set(this.inputs.filter(({ source }) => source === 'alarm').map(({ tick }) => tick))];
  }

  addInput(occasion: Occasion, apply: () => void): void {
    this.inputs.push({ ...occasion, apply });
  }

  addAnswer(answer: number): void {
    this.answers.push(answer);
  }

  rewind(): void {
    this.nextInput = this.nextAnswer = 0;
  }

  /** Makes the inputs of that occasion again. One of them may lead to another occasion before it returns. */
  replayInputs({ tick, source, ordinal }: Occasion): void {
    const { inputs } = this;
    // A notice comes only once, so what its listener did is never called for.
    while (inputs[this.nextInput]?.tick < tick) this.nextInput++;
    for (let input; (input = inputs[this.nextInput]);) {
      if (input.tick !== tick || input.source !== source || input.ordinal !== ordinal) return;
      this.nextInput++;
      input.apply();
    }
  }

  replayAnswer(): number {
    return this.answers[this.nextAnswer++] ?? 0xff;
  }

  /** Drops what the replay has not reached. */
  cut(): void {
    this.inputs.length = this.nextInput;
    this.answers.length = Math.min(this.answers.length, this.nextAnswer);
  }
}
