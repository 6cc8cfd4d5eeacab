import type { Readable } from 'node:stream';
import type { Cable } from '../../../machine/cable';
import { slaveBootFeed } from '../../../machine/slave-feed';
import type { OutputFiles } from '../../../node/output-files';
import type { Endpoint } from '../../../node/serial/endpoint';
import { InputFeed } from '../../../node/serial/input-feed';
import { openStdio } from '../../../node/serial/stdio';
import type { SerialPort } from '../../../chip/peripherals/serial/types';
import type { RunFlags } from '../flags';
import { ExitStatus } from '../../exit-status';
import { tell } from '../../messages';
import { type PortName, type SerialTarget, withDefaultPort } from '../../serial-option';
import type { RunSession } from '../session';

export async function openEndpoint(
  files: OutputFiles,
  name: PortName,
  target: Exclude<SerialTarget, { kind: 'stdio' }>,
  cable?: Cable,
): Promise<Endpoint> {
  switch (target.kind) {
    case 'file':
      return { output: files.open(target.path, `--serial ${name}`).toStream() };
    case 'tcp':
      return (await import('../../../node/serial/tcp')).openTcp(target.host, target.port);
    case 'rfc2217':
      return (await import('../../../node/serial/rfc2217')).openRfc2217(target.host, target.port, cable!);
    case 'pty':
      return (await import('../../../node/serial/pty')).openPty();
  }
}

function listen(port: SerialPort, listener: (byte: number) => void): void {
  port.onData((bytes) => {
    for (const byte of bytes) listener(byte);
  });
}

/** A flasher at the far end keeps wall time, which a cable allows for. */
const needsCable = (name: PortName, { kind }: SerialTarget, { boot }: RunFlags): boolean =>
  kind === 'rfc2217' || (name === 'A' && boot === 'serial' && (kind === 'tcp' || kind === 'pty'));

function feedCable(cable: Cable, input: Readable): void {
  input.on('data', (chunk: Buffer) => {
    input.pause();
    cable.enqueue(chunk);
    cable.enqueue(() => input.resume());
  });
}

export async function attachSerial(session: RunSession, flags: RunFlags): Promise<void> {
  const { machine } = session;
  const ports = machine.serial;
  const cables: Cable[] = [];
  for (const port of Object.values(ports)) session.printers.push((listener) => listen(port, listener));

  for (const [name, target] of Object.entries(withDefaultPort(flags.serial)) as [PortName, SerialTarget][]) {
    const cable = needsCable(name, target, flags)
      ? new (await import('../../../machine/cable')).Cable(machine, name, tell)
      : undefined;
    const { input, output, patience, announcement, poll, close } =
      target.kind === 'stdio'
        ? openStdio(() => session.interrupt({ reason: 'quit', status: ExitStatus.OK }))
        : await openEndpoint(session.files, name, target, cable);
    const label = target.kind === 'file' ? target.path : `the output of serial port ${name}`;
    const sink = session.sinkFor(output, label);
    listen(ports[name], (byte) => sink.put(byte));

    const receiver = name === 'A' && flags.boot === 'slave' ? slaveBootFeed(machine) : ports[name];
    let feed: InputFeed | undefined;
    const connectInput = (): void => {
      if (!input) return;
      if (cable) return feedCable(cable, input);
      // A board in real time cannot stand still for its input.
      const isLive = flags.realtime || flags.forward;
      feed = new InputFeed(receiver, input, isLive ? undefined : patience, () => session.endSlice());
      session.endSlice();
    };
    if (flags.inputAfter) machine.schedule(flags.inputAfter, connectInput);
    else connectInput();
    if (cable) cables.push(cable);
    session.use({
      start: () => announcement && tell(`serial port ${name} ${announcement}`),
      wait: () => feed?.ready(),
      afterSlice: poll,
      close,
    });
  }
  if (cables.length > 0) (await import('../cable-pacing')).driveCables(session, cables, flags);
}
