import { describe, expect, it } from 'vitest';
import { InputError } from '../../common/errors';
import { ENGINE_NAMES } from '../run/engines';
import { ECHO, SEND, SERIAL_SET_UP } from '../../test-rigs/command-rig';
import { bootAssembly } from '../../test-rigs/firmware';
import { Circuit } from './circuit';

const CRYSTAL = 22_118_400;
const IDLE = 'ld a,0x08; ioi ld (GCSR),a; loop: inc hl; jr loop';
const boot = async (source = IDLE, options = {}) => (await bootAssembly(source, options)).machine;
/** TX is low from reset, so it is raised before either port listens. The rig's names would clash with the chip's. */
const plain = (source) =>
  'ld a,0x40; ioi ld (PCDR),a; ld b,50; djnz .' + source.replace(/\w+ = 0x\w+;?/g, '');

function edgesOf(machine, name) {
  const edges = [];
  machine.pins[name].onChange((level) => edges.push([level, machine.seconds]));
  return edges;
}

describe('a wire between pins', () => {
  it('carries an edge in exactly its delay, between different crystals', async () => {
    const [a, b] = [await boot(), await boot(IDLE, { board: 'rcm3000' })];
    b.run({ seconds: 0.001 });
    const start = b.seconds;
    const circuit = new Circuit([a, b], { delay: 50e-6 });
    circuit.connectPins(a.pins.PE0, b.pins.PE1);
    const edges = edgesOf(b, 'PE1');
    a.schedule(0.000313, () => a.pins.PE0.drive(false));
    expect(circuit.run({ seconds: 0.001 })).toEqual({ reason: 'limit' });
    expect(edges).toEqual([[false, expect.closeTo(start + 0.000363, 7)]]);
    expect(circuit.seconds).toBe(0.001);
  });

  it('is low while any of three pulls it low, and rises when the last lets go', async () => {
    const machines = [await boot(), await boot(), await boot()];
    const pins = machines.map((machine) => machine.pins.PD0);
    const circuit = new Circuit(machines);
    const cut = circuit.connectPins(...pins);
    const levelsAfter = (change) => (change(), circuit.run({ seconds: 1e-4 }), pins.map((pin) => +pin.level));
    expect(levelsAfter(() => pins[0].drive(false))).toEqual([0, 0, 0]);
    expect(levelsAfter(() => pins[1].drive(false))).toEqual([0, 0, 0]);
    expect(levelsAfter(() => pins[0].drive(null))).toEqual([0, 0, 0]);
    expect(levelsAfter(() => pins[1].drive(null))).toEqual([1, 1, 1]);
    expect(levelsAfter(() => pins[2].drive(false))).toEqual([0, 0, 0]);
    expect(levelsAfter(cut)).toEqual([1, 1, 0]);
  });
});

describe.each([
  ['ports', (circuit, a, b) => circuit.connectSerial(a.serial.A, b.serial.A)],
  [
    'pins',
    (circuit, a, b) => [
      circuit.connectPins(a.pins.PC6, b.pins.PC7),
      circuit.connectPins(b.pins.PC6, a.pins.PC7),
    ],
  ],
])('two boards whose serial %s are wired', (_, wire) => {
  const COUNTER = `${SERIAL_SET_UP} ld b,0; next: inc b; ${SEND}
    wait: ioi ld a,(SASR); rla; jr nc,wait; ioi ld a,(SADR); ld b,a; cp 9; jr nz,next; jr .`;

  async function converse(engine, slices, reversed = false) {
    const [a, b] = [await boot(plain(COUNTER), { engine }), await boot(plain(ECHO), { engine })];
    const circuit = new Circuit(reversed ? [b, a] : [a, b]);
    wire(circuit, a, b);
    const echoes = [];
    b.serial.A.onData(([byte]) => echoes.push([byte, b.cycles]));
    for (let i = 0; i < slices; i++) circuit.run({ seconds: 0.005 / slices });
    return { echoes, endedAt: a.cycles };
  }

  it('converse alike on each engine, in either order, however the run is cut', async () => {
    const reference = await converse('interpreter', 1);
    expect(reference.echoes.map(([byte]) => byte)).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9]);
    for (const engine of ENGINE_NAMES) expect(await converse(engine, 37, true)).toEqual(reference);
  });
});

describe('a circuit', () => {
  it('ends when every machine has, and takes one that was reset back in at the present', async () => {
    const [a, b] = [await boot('jr .'), await boot('ld b,0; djnz .; jr .')];
    const circuit = new Circuit([a, b]);
    expect(circuit.run().reason).toBe('ended');
    expect(circuit.seconds).toBeCloseTo(b.seconds, 4);
    const { cycles } = a;
    a.reset();
    expect([circuit.run().reason, a.cycles]).toEqual(['ended', 2 * cycles]);
  });

  it('names the machine that stopped, passes an exception on, and runs on after both', async () => {
    const [a, b] = [await boot(), await boot()];
    const circuit = new Circuit([a, b]);
    b.schedule(0.001, () => b.stop());
    a.schedule(0.002, () => circuit.run());
    const stop = circuit.run();
    expect([stop.reason, stop.machine === b]).toEqual(['stopped', true]);
    expect(() => circuit.run()).toThrow('run cannot be used from a callback');
    circuit.run({ seconds: 0.004 - circuit.seconds });
    for (const { seconds } of [a, b]) expect(Math.abs(seconds - 0.004)).toBeLessThan(30 / CRYSTAL);
  });

  it('names a wrong argument', async () => {
    const [a, b, stranger] = [await boot(), await boot(), await boot()];
    const circuit = new Circuit([a, b]);
    circuit.connectPins(a.pins.PA0, b.pins.PA0);
    for (const [message, call] of [
      ['machines must be', () => new Circuit(a)],
      ['machine must be', () => new Circuit([a, {}])],
      ['one machine twice', () => new Circuit([a, a])],
      ['delay must be', () => new Circuit([a], { delay: 0 })],
      ['no option "cycles"', () => circuit.run({ cycles: 1 })],
      ['b must be a serial port', () => circuit.connectSerial(a.serial.A, stranger.serial.A)],
      ['pins[1] must be a pin', () => circuit.connectPins(a.pins.PA1, 'PA1')],
      ['pins[1] is on a wire already', () => circuit.connectPins(a.pins.PA1, b.pins.PA0)],
      ['two of one machine', () => circuit.connectPins(a.pins.PA1, a.pins.PA2)],
      ['a Circuit wires two machines', () => a.pins.PA1.connect(b.pins.PA1)],
    ]) {
      expect(call).toThrow(InputError);
      expect(call).toThrow(message);
    }
  });
});
