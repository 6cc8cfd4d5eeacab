import { InvalidArgumentError } from 'commander';

export interface Forward {
  readonly protocol: 'tcp' | 'udp';
  /** 0 takes a free one. */
  readonly hostPort: number;
  readonly boardPort: number;
}

/** Adds one `--forward` to those before it. */
export function parseForward(text: string, earlier: readonly Forward[] = []): Forward[] {
  const match = /^(?:(tcp|udp):)?(\d+):(\d+)$/.exec(text);
  if (!match) throw new InvalidArgumentError('Expected [udp:]HOSTPORT:BOARDPORT, as in 8080:80.');
  const protocol = match[1] === 'udp' ? 'udp' : 'tcp';
  const [hostPort, boardPort] = [Number(match[2]), Number(match[3])];
  if (hostPort > 0xffff) throw new InvalidArgumentError("The host's port must be from 0 to 65535.");
  if (boardPort < 1 || boardPort > 0xffff)
    throw new InvalidArgumentError("The board's port must be from 1 to 65535.");
  if (hostPort > 0 && earlier.some((other) => other.protocol === protocol && other.hostPort === hostPort))
    throw new InvalidArgumentError(`Port ${hostPort} is already forwarded.`);
  return [...earlier, { protocol, hostPort, boardPort }];
}
