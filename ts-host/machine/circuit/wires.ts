import { type ChipPin, type Drive, jointDrive } from '../../chip/pin';
import { noteRewiring, takeInput } from '../../chip/outside';
import { systemOf } from '../machine';
import type { SerialPort } from '../../chip/peripherals/serial';
import { Switch } from '../../network/switch';
import type { EthernetPort } from '../../parts/ethernet/cable';
import type { Member, Send } from './member';

export interface End<Part> {
  readonly member: Member;
  readonly part: Part;
}

/** Each port's bytes go into the other's input. Returns the function that unplugs them. */
export function linkPorts(a: End<SerialPort>, b: End<SerialPort>, send: Send): () => void {
  const carry = (from: End<SerialPort>, to: End<SerialPort>): (() => void) =>
    from.part.onData((bytes) => send(from.member, to.member, () => to.part.write(bytes)));
  const stops = [carry(a, b), carry(b, a)];
  return () => stops.forEach((stop) => stop());
}

export function switchFrames(ends: readonly End<EthernetPort>[], send: Send): () => void {
  const fabric = new Switch(ends.length, (frame, from, to) =>
    send(ends[from].member, ends[to].member, () => ends[to].part.write(frame)),
  );
  const stops = ends.map(({ part }, from) => part.onFrame((frame) => fabric.take(frame, from)));
  return () => stops.forEach((stop) => stop());
}

/**
 * Pins of several machines on one wire. Each tells the others what its own side drives, never the level that
 * results: a low would otherwise come back as an echo, and hold an open-drain line down for good.
 */
export function joinPins(ends: readonly End<ChipPin>[], send: Send): () => void {
  /** By receiver, and then by sender. */
  const heard = ends.map(() => ends.map((): Drive => null));
  let joined = true;
  const hear = (receiver: number, sender: number, drive: Drive): void => {
    heard[receiver][sender] = drive;
    if (joined) driveRemotely(ends[receiver], jointDrive(heard[receiver]));
  };

  const releases = ends.map(({ member, part: pin }, sender) => {
    let told: Drive = null;
    const tell = (): void => {
      const drive = pin.localDrive;
      if (drive === told) return;
      told = drive;
      ends.forEach((to, receiver) => {
        if (receiver !== sender) send(member, to.member, () => hear(receiver, sender, drive));
      });
    };
    noteRewiring(systemOf(member.machine));
    pin.onRefresh = tell;
    const release = pin.sense(() => {});
    tell();
    return release;
  });

  return () => {
    if (!joined) return;
    joined = false;
    ends.forEach((end, index) => {
      end.part.onRefresh = null;
      releases[index]();
      driveRemotely(end, null);
    });
  };
}

function driveRemotely({ member, part: pin }: End<ChipPin>, drive: Drive): void {
  takeInput(systemOf(member.machine), () => {
    pin.remote = drive;
    pin.refresh();
  });
}
