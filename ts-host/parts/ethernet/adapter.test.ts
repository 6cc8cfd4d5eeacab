import { expect, it } from 'vitest';
import { EVERYONE, frameTo, puppetOn } from '../../test-rigs/ethernet-rig';

const [PDDR, PDDDR] = [0x60, 0x67];

it("gives its bank and its EEPROM's pins to a program's own stand-in, and takes them back", async () => {
  const { machine, read, write, readInside, writeInside, wait } = await puppetOn('rcm3700', 0xb9);
  const eepromLines = () => readInside(PDDR) & 0b110;
  writeInside(PDDDR, 1);
  // The board's chip is in the middle of a load.
  write(0x4000, 0xc0);
  write(0x4001, 0x40);

  const writes: number[][] = [];
  const detach = machine.attachIo(2, {
    read: () => 0x5a,
    write: (...access) => void writes.push(access.slice(0, 2)),
  });
  write(0x4000, 0x22);
  expect([read(0x4000), writes.map(([, value]) => value)]).toEqual([0x5a, [0x22]]);
  for (const [clock, data] of [
    [true, false],
    [false, true],
    [true, true],
    [false, false],
  ]) {
    machine.pins.PD1.drive(clock);
    machine.pins.PD2.drive(data);
    let edges = 0;
    const stopCounting = machine.pins.PD1.onChange(() => edges++);
    wait(0.0002);
    stopCounting();
    expect([eepromLines(), edges]).toEqual([2 * Number(clock) + 4 * Number(data), 0]);
  }

  detach();
  // Still on page 3, and stopped: the write that the stand-in took never reached it.
  expect(read(0x4000) & 0xc3).toBe(0xc1);
});

it('holds at most 1 MB of a flood, and drains it', async () => {
  const { machine, cable, wait } = await puppetOn('rcm3700', 0xb9);
  const idle = machine.snapshot().length;
  const frame = Uint8Array.from(frameTo(EVERYONE, 1022));
  for (let count = 0; count < 20_000; count++) cable.write(frame);
  // Each lies behind two bytes of length.
  expect(cable.queuedFrames).toBe(1024);
  expect(machine.snapshot().length - idle).toBeLessThan(1.1 * 2 ** 20);
  // 1,024 frames of 1,046 bytes on the wire take 0.857 s at 10 Mbit.
  wait(0.85);
  expect(cable.queuedFrames).toBeGreaterThan(0);
  wait(0.01);
  expect(cable.queuedFrames).toBe(0);
});
