import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { systemOf } from '../machine/machine';
import { createMachine } from '../entries/node';

/** Released formats: these files never change. They were packed from the layout in docs/boards.md. */
const fixture = (name) => gunzipSync(readFileSync(new URL(`fixtures/${name}.gz`, import.meta.url)));
const [flash, battery] = [fixture('flash-v1'), fixture('battery-v1')];
const board = {
  crystalHz: 11_059_200,
  memories: [
    { kind: 'flash', sizeKB: 64, select: 0 },
    { kind: 'ram', sizeKB: 4, select: 1 },
    { kind: 'ram', sizeKB: 8, select: 2 },
  ],
};
const patched = (bytes, at, value) => Buffer.from(bytes).fill(value, at, at + 1);

describe('saved flash and battery', () => {
  it('of version 1 load, and are saved again byte for byte', async () => {
    const machine = await createMachine({ board, flash, battery });
    const { memory, units } = systemOf(machine);
    const text = (bytes) => Buffer.from(bytes).toString();
    expect(text(memory.chips[0].bytes.subarray(-4))).toBe('kept');
    expect(text(memory.chips[1].bytes.subarray(0, 4))).toBe('warm');
    expect(units.rtc.count).toBe(0x123456789abc);
    expect([flash.equals(machine.saveFlash()), battery.equals(machine.saveBattery())]).toEqual([true, true]);
  });

  it('count the RTC on, and take firmware over the flash', async () => {
    const machine = await createMachine({
      board,
      flash,
      battery,
      firmware: Uint8Array.of(0, 0x18, 0xfe),
      stayOn: true,
    });
    machine.run({ seconds: 1 });
    expect(Buffer.from(machine.saveBattery()).readUIntLE(16, 6)).toBe(0x123456789abc + 32768);
    const saved = Buffer.from(machine.saveFlash());
    expect([saved.toString('hex', 64, 68), saved.subarray(-4).toString()]).toEqual(['0018feff', 'kept']);
  });

  it.each([
    [{ flash: battery }, 'flash is not a saved flash'],
    [{ flash: flash.subarray(0, 20) }, 'has 20 bytes, where 65600 were expected'],
    [{ flash: flash.subarray(0, -1) }, 'has 65599 bytes, where 65600 were expected'],
    [{ battery: patched(battery, 8, 2) }, 'battery has format version 2'],
    [{ battery: patched(battery, 22, 1) }, 'more than 48 bits'],
    [{ flash, board: 'rcm3000' }, 'it holds 64 KB, and this board has 256 + 256 KB'],
    [{ battery: 'file' }, 'battery must be a Uint8Array'],
  ])('are refused when they do not fit: %#', async (options, message) => {
    await expect(createMachine({ board, ...options })).rejects.toThrow(message);
  });
});
