import type { Command } from 'commander';
import { parseDns, parseForward, parseReach } from './network-options';
import { parseSerial } from './serial-option';

/** The serial ports and the gateway, for `run` and `debug`. */
export function addConnectionOptions(command: Command): Command {
  return command
    .option(
      '--serial <X=target>',
      'connect port A-F to stdio, tcp:[HOST:]PORT, rfc2217:[HOST:]PORT, pty or file:PATH',
      parseSerial,
    )
    .option(
      '--forward <ports>',
      'lead a port of 127.0.0.1 to the board: [udp:]HOSTPORT:BOARDPORT',
      parseForward,
    )
    .option(
      '--reach <route>',
      "lead the firmware's calls of a port to one server: [udp:][ADDRESS:]PORT=HOST:PORT",
      parseReach,
    )
    .option('--dns <name=address>', "add a name to the gateway's name server", parseDns);
}
