import { describe, expect, it } from 'vitest';
import { createMachine } from '../entries/node';
import { Cable } from './cable';

const STATUS_LOW = Uint8Array.of(0x80, 0x0e, 0x20);

async function plugged(options = { boot: 'serial' }) {
  const machine = await createMachine({ stayOn: true, ...options });
  const messages = [];
  const cable = new Cable(machine, 'A', (message) => messages.push(message));
  const perform = (...steps) => {
    for (const step of steps) cable.enqueue(step);
    while (cable.advance()) machine.run({ seconds: 0.01 });
  };
  const pulse = [() => cable.setDataTerminalReady(true), () => cable.setDataTerminalReady(false)];
  return { machine, cable, messages, perform, pulse };
}

describe('the programming cable', () => {
  it('acts on a line only once the bytes before it have arrived', async () => {
    const { cable, perform, pulse } = await plugged();
    const seen = [];
    const look = () => seen.push(cable.dataSetReady);
    perform(look, STATUS_LOW, look, ...pulse, look);
    expect(seen).toEqual([false, true, false]);
  });

  it('loses bytes that are sent at another rate or in reset, and says why', async () => {
    const { cable, perform, messages, pulse } = await plugged();
    perform(() => cable.setBaudRate(9600), STATUS_LOW, pulse[0], STATUS_LOW, pulse[1]);
    expect(cable.dataSetReady).toBe(false);
    expect(messages).toEqual([
      'serial port A lost input: it was sent at 9600 baud, and the port is at 2400',
      'serial port A lost input: DTR is asserted, which holds the board in reset',
    ]);
    perform(() => cable.setBaudRate(2450), STATUS_LOW);
    expect(cable.dataSetReady).toBe(true);
  });

  it('says once that DTR has been left asserted', async () => {
    const { machine, perform, messages, pulse } = await plugged();
    perform(pulse[0]);
    const counts = [1.9, 0.2, 5].map((seconds) => (machine.run({ seconds }), perform(), messages.length));
    expect(counts).toEqual([0, 1, 1]);
  });

  it('gets a reset past bytes that the firmware never reads, and drops them', async () => {
    const { machine, perform, pulse } = await plugged({ firmware: Uint8Array.of(0x18, 0xfe) });
    perform(STATUS_LOW);
    expect(machine.serial.A.queuedBytes).toBe(3);
    perform(...pulse);
    expect(machine.serial.A.queuedBytes).toBe(0);
  });
});
