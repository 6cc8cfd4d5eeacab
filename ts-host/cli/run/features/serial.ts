import type { Readable } from 'node:stream';
import type { Cable } from '../../../machine/cable';
import { slaveBootFeed } from '../../../machine/slave-feed';
import type { OutputFiles } from '../../../node/output-files';
import type { Endpoint } from '../../../node/serial/endpoint';
import { InputFeed } from '../../../node/serial/input-feed';
import { openStdio } from '../../../node/serial/stdio';
import type { Options } from '../../../tools/harness/options';
import { ExitStatus } from '../../exit-status';
import { tell } from '../../messages';
import { type PortName, type SerialTarget, withDefaultPort } from '../../../tools/harness/options/serial';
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

/** A flasher at the far end keeps wall time, which a cable allows for. */
const needsCable = (name: PortName, { kind }: SerialTarget, { boot }: Options): boolean =>
  kind === 'rfc2217' || (name === 'A' && boot === 'serial' && (kind === 'tcp' || kind === 'pty'));

function feedCable(cable: Cable, input: Readable): void {
  input.on('data', (chunk: Buffer) => {
    input.pause();
    cable.enqueue(chunk);
    cable.enqueue(() => input.resume());
  });
}

/** A scenario does all the typing, so that it repeats exactly. */
const openTerminal = (session: RunSession): Endpoint =>
  session.harness.isTest
    ? { output: process.stdout }
    : openStdio(() => session.interrupt({ reason: 'quit', status: ExitStatus.OK }));

export async function attachSerial(session: RunSession, options: Options): Promise<void> {
  const { machine, harness } = session;
  const ports = machine.serial;
  const cables: Cable[] = [];
  const wiring = withDefaultPort(options.serial, harness.transcript.console);

  for (const [name, target] of Object.entries(wiring) as [PortName, SerialTarget][]) {
    const cable = needsCable(name, target, options)
      ? new (await import('../../../machine/cable')).Cable(machine, name, tell)
      : undefined;
    const { input, output, patience, announcement, poll, close } =
      target.kind === 'stdio'
        ? openTerminal(session)
        : await openEndpoint(session.files, name, target, cable);
    const label = target.kind === 'file' ? target.path : `the output of serial port ${name}`;
    const sink = session.sinkFor(output, label);
    ports[name].onData((bytes) => sink.put(bytes[0]));

    const receiver = name === 'A' && options.boot === 'slave' ? slaveBootFeed(machine) : ports[name];
    let feed: InputFeed | undefined;
    const connectInput = (): void => {
      if (!input) return;
      if (cable) return feedCable(cable, input);
      // A board in real time cannot stand still for its input.
      const isLive = options.realtime || options.forward;
      feed = new InputFeed(receiver, input, isLive ? undefined : patience, () => session.endSlice());
      session.endSlice();
    };
    if (options.inputAfter) machine.schedule(options.inputAfter, connectInput);
    else connectInput();
    if (cable) cables.push(cable);
    session.use({
      start: () => announcement && tell(`serial port ${name} ${announcement}`),
      wait: () => feed?.ready(),
      afterSlice: poll,
      close,
    });
  }
  if (cables.length > 0) (await import('../cable-pacing')).driveCables(session, cables, options);
}
