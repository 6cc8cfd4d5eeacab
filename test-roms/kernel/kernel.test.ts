import { expect, it } from 'vitest';
import { createEagerMachine } from '../../ts-host/test-rigs/eager-machine';
import { systemOf } from '../../ts-host/machine/machine';
import { createWorkspace } from '../../ts-host/test-rigs/command-rig';
import { logViolations } from '../../ts-host/test-rigs/protection-rig';
import { expectedOutput, findRom, imagePath, loadImage } from '../catalog';

const rom = findRom('kernel');
const { r3k } = createWorkspace();

async function runKernel(engine) {
  const machine = await createEagerMachine({ firmware: loadImage(rom), engine }, { hotAfter: 50 });
  const violations = logViolations(machine);
  const [clocks, leds] = [[], []];
  machine.on('violation', () => clocks.push(machine.cycles));
  for (let bit = 0; bit < 8; bit++) {
    const pin = machine.pins[`PE${bit}`];
    pin.onChange(() => pin.level && leds.push(bit));
  }
  const stop = machine.run({ seconds: 1 });
  return { stop, violations, clocks, leds };
}

it('catches each offender, on the same clock in compiled code', async () => {
  const run = await runKernel('interpreter');
  expect(await runKernel('jit')).toEqual(run);
  expect(run.stop.reason).toBe('exited');
  expect(run.violations.toSorted((a, b) => a.kind.localeCompare(b.kind))).toMatchObject([
    { kind: 'idet', register: 'EDMR' },
    { kind: 'internal-io', address: 0x70, register: 'PEUER' },
    { kind: 'stack-limit', address: 0xd80f, register: 'STKLLR' },
    { kind: 'write-protection', register: 'WPHR' },
  ]);
  // Only the blinker's patterns reached the port.
  expect(run.leds).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
});

it("switches the bench's tasks 2,048 times a second", async () => {
  const machine = await createEagerMachine({
    firmware: loadImage(findRom('integer-under-kernel')),
    engine: 'blocks',
  });
  machine.memory.write(0xf8, [0, 0, 1, 0], 'physical');
  machine.run({ seconds: 0.05 });
  const segments = [];
  systemOf(machine).io.watch({ accessed: ({ address, value }) => address === 0x11 && segments.push(value) });
  machine.run({ seconds: 1 / 16 });
  expect(segments).toHaveLength(2048 / 16);
  expect(new Set(segments).size).toBe(3);
});

it('has its violations printed to stderr by --log violations, and only then', async () => {
  const [logged, plain] = await Promise.all(
    [['--log', 'violations,violations'], []].map((flags) => r3k(['run', imagePath(rom), ...flags])),
  );
  expect(plain).toEqual({ status: 0, stdout: expectedOutput(rom), stderr: '' });
  expect(logged.stdout).toBe(plain.stdout);
  const lines = logged.stderr.trimEnd().split('\n');
  expect(lines).toHaveLength(4);
  expect(lines).toContainEqual(
    expect.stringMatching(
      /^r3k: stack-limit violation at PC 0x[\dA-F]{4}: address 0xD80F, forbidden by STKLLR$/,
    ),
  );
});

it('is not run with an unknown --log topic', async () => {
  const { status, stderr } = await r3k(['run', imagePath(rom), '--log', 'violatons']);
  expect(status).toBe(2);
  expect(stderr).toContain('must be one of violations');
});
