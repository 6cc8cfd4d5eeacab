// Explains a run that shows nothing because of how the command has connected the board.
import type { BootSource } from '../../../chip/boot/cold-boot';
import { systemOf } from '../../../machine/machine';
import { tell } from '../../messages';
import { type PortName, withDefaultPort } from '../../serial-option';
import { ExitStatus } from '../../exit-status';
import type { RunFlags } from '../flags';
import type { RunSession } from '../session';
import { gatewayOption } from './gateway';

/** In emulated seconds: how long firmware has to wait before it is told. */
const PATIENCE = 3;

const BOOT_INPUTS: Record<BootSource, string> = {
  serial: 'serial port A, at 2400 baud',
  clocked: 'serial port A, in clocked mode',
  slave: 'the slave port',
};

/** Tells what `explain` returns, once: when the firmware has had its time, or at an end that nobody asked for. */
function tellIfStuck(session: RunSession, explain: () => string | false, isPatient = false): void {
  const due = session.machine.seconds + PATIENCE;
  let isTold = false;
  const check = (): void => {
    const message = !isTold && explain();
    if (message) tell(message);
    isTold ||= message !== false;
  };
  session.use({
    afterSlice: () => void (!isPatient && session.machine.seconds >= due && check()),
    finish: ({ reason }) => void ((reason === 'limit' || reason === 'halted') && check()),
  });
}

function watchBootRom(session: RunSession, { serial }: RunFlags): void {
  const { coldBoot } = systemOf(session.machine);
  if (!coldBoot.state.source) return;
  // A flasher may connect at any time.
  const awaitsClient = ['tcp', 'rfc2217', 'pty'].includes(serial?.A?.kind ?? '');
  const explain = (): string | false => {
    const { source } = coldBoot.state;
    return (
      source !== null &&
      session.machine.serial.A.queuedBytes === 0 &&
      `The boot ROM waits for triplets on ${BOOT_INPUTS[source]}. The triplet 80 24 80 starts the image, ` +
        'and so does a reset with both SMODE pins low, as without --boot'
    );
  };
  tellIfStuck(session, explain, awaitsClient);
}

function watchLoosePort(session: RunSession, name: PortName, isWatched: boolean): void {
  const unit = systemOf(session.machine).serial.uses[name];
  const cure = `--serial ${name}=stdio connects it`;
  const sent = `Serial port ${name} sent bytes, but leads nowhere; ${cure}`;
  let hasSent = false;
  unit.channel.onOutput = () => {
    unit.channel.onOutput = null;
    hasSent = true;
    if (!isWatched) tell(sent);
  };
  session.use({
    conclude: ({ status }) => void (isWatched && hasSent && status !== ExitStatus.OK && tell(sent)),
  });
  // The Dynamic C BIOS keeps port A open for its debugger, whatever the program does.
  if (name === 'A') return;
  tellIfStuck(
    session,
    () =>
      !hasSent &&
      unit.awaitsInput &&
      `Firmware waits for input on serial port ${name}, which leads nowhere; ${cure}`,
  );
}

function watchLooseCable({ machine }: RunSession, flags: RunFlags): void {
  if (gatewayOption(flags) ?? flags.netSocket ?? flags.pcap) return;
  const stopListening = machine.ethernet?.onFrame(() => {
    stopListening!();
    tell(
      'The board sent an Ethernet frame, but its cable leads nowhere; --forward 8080:80 reaches its web server',
    );
  });
}

export function attachSilence(session: RunSession, flags: RunFlags): void {
  watchBootRom(session, flags);
  watchLooseCable(session, flags);
  const wired = withDefaultPort(flags.serial);
  // What a port sends is then in use, and worth a word only if the run fails.
  const isWatched = (flags.until ?? flags.expect ?? flags.failOn ?? flags.vcd) !== undefined;
  for (const name of Object.keys(session.machine.serial) as PortName[])
    if (!wired[name]) watchLoosePort(session, name, isWatched);
}
