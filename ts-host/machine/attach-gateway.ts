import { requireOptions } from '../common/arguments';
import { Gateway, type GatewayOptions } from '../network/gateway/gateway';
import type { Machine } from './machine';
import { wireOf } from './network-wire';

export type BoardGateway = Pick<
  Gateway,
  'boardAddress' | 'request' | 'connect' | 'openUdp' | 'listen' | 'listenUdp' | 'close'
>;

/** Plugs the board's cable into the rest of a network, which runs on emulated time and opens no socket. */
export function attachGateway(machine: Machine, options: Pick<GatewayOptions, 'hosts'> = {}): BoardGateway {
  requireOptions(options, 'options', ['hosts']);
  return new Gateway(wireOf(machine, 'attachGateway'), options);
}
