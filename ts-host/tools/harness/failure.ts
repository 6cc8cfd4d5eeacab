/** The firmware did not do what a test asks. */
export class TestFailure extends Error {
  /** The step that it came in, such as `step 3, wait-serial (line 12)`. */
  step = '';
  /** Whether the output should be shown as bytes. */
  isBinary = false;

  constructor(
    message: string,
    /** Lines that belong under it. */
    public details: readonly string[] = [],
    /** `step` is all that a step finds. The others can come at any time. */
    readonly kind: 'step' | 'fail-on' | 'check' | 'crash' | 'reset' | 'violation' | 'fault' = 'step',
  ) {
    super(message);
  }

  get headline(): string {
    return this.step ? `${this.step}: ${this.message}` : this.message;
  }
}

/** How the firmware came to its end. */
export type FirmwareEnd = { readonly status: number } | 'halted';

export const endText = (end: FirmwareEnd): string =>
  end === 'halted' ? 'halted in a loop, with no exit status' : `exited with status ${end.status}`;

export const secondsText = (seconds: number): string => `${Number(seconds.toPrecision(6))} s`;

/** What a step waited for did not come. */
export class WaitFailure extends TestFailure {
  constructor(
    message: string,
    readonly what: string,
    /** Set if the firmware ended first. */
    readonly end: FirmwareEnd | null,
  ) {
    super(message);
  }
}
