// Explains a run that shows nothing because of how the command has connected the board.
import type { BootSource } from '../../../chip/boot/cold-boot';
import { smodeOf } from '../../../chip/peripherals/system/identification';
import { PRINTF_HINT } from '../../../tools/harness/harness';
import { systemOf } from '../../../machine/machine';
import { tell } from '../../messages';
import { type PortName, withDefaultPort } from '../../../tools/harness/options/serial';
import { ExitStatus } from '../../exit-status';
import type { Options } from '../../../tools/harness/options';
import type { RunSession } from '../session';

/** In emulated seconds: how long firmware has to wait before it is told. */
const PATIENCE = 3;
const BOTH_SMODE_PINS = 3;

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

function watchBootRom(session: RunSession, { serial }: Options): void {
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
  const stopListening = unit.channel.asyncListeners.add(() => {
    stopListening();
    hasSent = true;
    if (!isWatched) tell(sent);
  });
  session.use({
    conclude: ({ status }) => void (isWatched && hasSent && status !== ExitStatus.OK && tell(sent)),
  });
  // The Dynamic C BIOS keeps port A open for its debugger, whatever the program does.
  if (name === 'A' || session.harness.isTest) return;
  tellIfStuck(
    session,
    () =>
      !hasSent &&
      unit.awaitsInput &&
      `Firmware waits for input on serial port ${name}, which leads nowhere; ${cure}`,
  );
}

function watchLooseCable({ machine, harness }: RunSession, options: Options): void {
  if (harness.hasGateway || (options.netSocket ?? options.pcap)) return;
  const stopListening = machine.ethernet?.onFrame(() => {
    stopListening!();
    tell(
      'The board sent an Ethernet frame, but its cable leads nowhere; --forward 8080:80 reaches its web server',
    );
  });
}

/** At the end of a Dynamic C program that has printed nothing in any way. */
function watchDynamicC(session: RunSession): void {
  const { harness } = session;
  const { coldBoot, context } = systemOf(session.machine);
  const explain = (): string | false =>
    harness.transcript.recent.length === 0 &&
    !harness.hasHiddenPrintf &&
    !coldBoot.state.source &&
    (smodeOf(context.pins) === BOTH_SMODE_PINS
      ? 'With both SMODE pins high the Dynamic C BIOS waits for its debugger; leave out --boot to run the program'
      : `The firmware printed nothing. ${PRINTF_HINT}`);
  tellIfStuck(session, explain, true);
}

export function attachSilence(session: RunSession, options: Options): void {
  const { harness } = session;
  if (!options.printf && harness.isDynamicC) watchDynamicC(session);
  watchBootRom(session, options);
  watchLooseCable(session, options);
  const wired = withDefaultPort(options.serial, harness.transcript.console);
  // What a port sends is then in use, and worth a word only if the run fails.
  const isWatched =
    harness.isTest || (options.until ?? options.expect ?? options.failOn ?? options.vcd) !== undefined;
  for (const name of Object.keys(session.machine.serial) as PortName[])
    if (!wired[name]) watchLoosePort(session, name, isWatched);
}
