/** Something whose `state` goes into the port's snapshot. */
export interface Part {
  state: object;
}

/** One way of shifting bits: async, clocked or HDLC. A port runs one at a time. */
export interface Mode {
  readonly parts: Readonly<Record<string, Part>>;
  readonly baudRate: number;
  /** The bits of SxSR that tell what the transmitter is doing. */
  readonly transmitStatus: number;
  /** Whether bytes will still leave with no more help from the firmware or the outside world. */
  readonly sending: boolean;
  /** Chooses the clocks and pins that the settings and the state call for, and changes no state. */
  connect(): void;
  /** Follows `connect` when the mode begins, and when a setting changes. */
  settingsChanged(): void;
  /** Lets go of the pins. */
  disconnect(): void;
  /** Abandons whatever is being shifted. */
  stop(): void;
  /** The top two bits of SxCR were written. */
  command(bits: number): void;
  /** A word has gone into the transmit buffer. */
  transmit(word: number): void;
  /** Starts on the host's queued input, if there is any and the receiver can take it. */
  offerInput(): void;
}
