/** A socket of the host that leads to a port of the board. */
export interface Forwarder {
  readonly hostPort: number;
  close(): void;
}

export interface ForwarderEvents {
  /** Something has passed, either way. */
  onTraffic(): void;
  onFailure(message: string): void;
}
