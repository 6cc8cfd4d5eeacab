import { describe, expect, it } from 'vitest';
import { PRESETS } from '../../ts-host/boards/presets';
import { createMachine } from '../../ts-host/entries/node';
import { ENGINE_NAMES } from '../../ts-host/machine/run/engines';
import { findRom, loadImage } from '../catalog';

const [inFlash, inFastRam] = ['dynamic-c', 'dynamic-c-fast-ram'].map((name) => loadImage(findRom(name)));

async function start(options, until = '') {
  const machine = await createMachine(options);
  const run = { machine, text: '', notices: [] };
  machine.on('notice', ({ kind }) => run.notices.push(kind));
  machine.serial.A.onData(([byte]) => {
    run.text += String.fromCharCode(byte);
    if (until && run.text.endsWith(until)) machine.stop();
  });
  return run;
}

describe('the ROM that follows the Dynamic C BIOS', () => {
  it.each(PRESETS.slice(1).map(({ description }) => description))(
    'finds the crystal, the flash and the ID block of $name',
    async ({ name, crystalHz, boardId, memories }) => {
      const run = await start({ board: name, firmware: inFlash, engine: 'blocks' }, 'SMODE');
      run.machine.run({ seconds: 0.2 });
      const flash = memories[0].sizeKB === 256 ? 'bfd6' : 'bfd7';
      expect(run.text).toBe(
        `reset cause 3\ncrystal ${crystalHz}\nflash ${flash}\nboard ${boardId.toString(16)}\ncrystal in block ${crystalHz}\nSMODE`,
      );
      expect([run.machine.serial.A.baudRate, run.notices]).toEqual([57600, []]);
    },
  );

  it.each([
    ['rcm3700', inFlash],
    ['rcm3200', inFastRam],
  ])('keeps time and the watchdog on %s, alike on every engine', async (board, firmware) => {
    const stops = [];
    for (const engine of ENGINE_NAMES) {
      const run = await start({ board, firmware, engine });
      stops.push(run.machine.run({ seconds: 5 }));
      expect(run.text).toMatch(/\nboard \w+\n.*\nSMODE 0\nTICK_TIMER 3072\nMS_TIMER 3000\nRTC ms 3000\n$/);
      expect(run.notices).toEqual([]);
    }
    expect(stops).toEqual(ENGINE_NAMES.map(() => ({ ...stops[0], reason: 'halted' })));
  });

  it('is restarted by the watchdog after main has returned', async () => {
    const run = await start({ board: 'rcm3110', firmware: inFlash, stayOn: true });
    run.machine.run({ seconds: 6 });
    expect(run.text).toContain('RTC ms 3000\nreset cause 1\ncrystal 14745600\n');
  });
});
