import { expect, it } from 'vitest';
import { assemble } from '../../../../translator/assembler/assemble';
import { boot } from '../../../entries/testing';
import { systemOf } from '../../../machine/machine';
import { firstCable } from '../../../parts/ethernet/adapter';
import { ANNOUNCEMENT, ip, TCP, word } from '../../../test-rigs/packet-rig';

const [SYN, ACK] = [2, 16];

it('takes a call that the firmware makes, hears it and answers', async () => {
  const board = await boot(assemble('jr .').bytes, { board: 'rcm3700', stayOn: true, watchdog: false });
  const { machine } = board;
  // The test plays the firmware's end of the cable.
  const cable = firstCable(systemOf(machine).parts.all)!;
  let send;
  cable.onFrame = (listener) => ((send = (frame) => listener(Uint8Array.from(frame))), () => {});
  const segment = (flags, seq, ack, data = []) =>
    send(
      ip(TCP, [
        ...word(1024),
        ...word(25),
        0,
        0,
        0,
        seq,
        ...word(ack >>> 16),
        ...word(ack),
        0x50,
        flags,
        8,
        0,
        0,
        0,
        0,
        0,
        ...data,
      ]),
    );
  let heard = '';
  cable.write = (frame) => {
    if (frame[23] !== TCP) return;
    const view = new DataView(frame.buffer, frame.byteOffset);
    heard += String.fromCharCode(...frame.subarray(34 + 4 * (frame[46] >> 4), 14 + view.getUint16(16)));
    if (frame[47] & SYN) machine.schedule(0.001, () => segment(ACK, 1, view.getUint32(38) + 1, [72, 73]));
  };
  machine.schedule(0.1, () => send(ANNOUNCEMENT));
  machine.schedule(1, () => segment(SYN, 0, 0));

  board.play([{ 'wait-tcp': { listen: 25, text: 'HI', 'at-least': '1s' } }, { 'write-tcp': '250' }]);
  expect(heard).toBe('250');
});
