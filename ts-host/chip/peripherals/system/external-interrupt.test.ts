import { describe, expect, it } from 'vitest';
import { createPinsRig } from '../../../test-rigs/pins-rig';

describe.each([
  ['I0CR', 'external0', 'PE0', 2],
  ['I0CR', 'external0', 'PE4', 4],
  ['I1CR', 'external1', 'PE1', 2],
  ['I1CR', 'external1', 'PE5', 4],
])('%s (%s) on %s', (register, source, pin, shift) => {
  it.each([
    [0, [0, 0]],
    [1, [2, 0]],
    [2, [0, 2]],
    [3, [2, 2]],
  ])('with edge code %i requests %j on a fall and a rise', (code, expected) => {
    const rig = createPinsRig();
    rig.write(register, (code << shift) | 2);
    const priorities = [false, true].map((level) => {
      rig.pins[pin].drive(level);
      const priority = rig.interrupts.pendingPriority;
      rig.interrupts.line(source).onAcknowledge();
      return priority;
    });
    expect(priorities).toEqual(expected);
    expect(rig.interrupts.pendingPriority).toBe(0);
  });
});

describe('an external interrupt', () => {
  it("catches the port's own output, and waits for a priority", () => {
    const rig = createPinsRig();
    rig.write('I0CR', 0x04);
    rig.write('PEDDR', 0x01);
    rig.write('PEDR', 0x01);
    expect(rig.interrupts.pendingPriority).toBe(0);
    rig.write('I0CR', 0x05);
    expect(rig.interrupts.pendingPriority).toBe(1);
  });

  it('listens after a snapshot, and not after a reset', () => {
    const rig = createPinsRig();
    rig.write('I1CR', 0x13);
    const copy = rig.copy();
    rig.context.reset('pin');
    for (const { pins } of [rig, copy]) pins.PE5.drive(false);
    expect([rig, copy].map(({ interrupts }) => interrupts.line('external1').requested)).toEqual([
      false,
      true,
    ]);
  });
});
