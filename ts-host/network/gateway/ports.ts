import { formatAddress } from '../addresses';
import { InputError } from '../../common/errors';

const [FIRST_DYNAMIC_PORT, DYNAMIC_PORTS] = [49152, 16384];

/** Hands out source ports in turn, so that the board has long forgotten one when it comes round again. */
export class SourcePorts {
  count = 0;

  constructor(private readonly isTaken: (port: number) => boolean) {}

  next(): number {
    for (;;) {
      const port = FIRST_DYNAMIC_PORT + (this.count++ % DYNAMIC_PORTS);
      if (!this.isTaken(port)) return port;
    }
  }
}

/** What the firmware can reach, by address and port. Address 0 stands for any. */
export class Services<Service> {
  private readonly services = new Map<number, Service>();

  /** Returns the function that removes it. */
  add(address: number, port: number, service: Service): () => void {
    const key = address * 0x10000 + port;
    if (this.services.has(key))
      throw new InputError(
        `${address ? `${formatAddress(address)}:` : 'Port '}${port} has a listener already`,
      );
    this.services.set(key, service);
    return () => void (this.services.get(key) === service && this.services.delete(key));
  }

  find(address: number, port: number): Service | undefined {
    return this.services.get(address * 0x10000 + port) ?? this.services.get(port);
  }
}
