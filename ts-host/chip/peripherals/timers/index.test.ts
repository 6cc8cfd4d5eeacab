import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { TickingTimers } from '../../../test-rigs/ticking-timers';
import { createTimerRig } from '../../../test-rigs/timer-rig';

const INPUTS = ['PF0', 'PF1', 'PF2', 'PF3', 'PF4', 'PF5', 'PF6', 'PF7'];
const READABLE = [
  'TACSR',
  'TBCSR',
  'TBCLR',
  'TBCMR',
  'ICCSR',
  'ICL1R',
  'ICM1R',
  'ICL2R',
  'ICM2R',
  'QDCSR',
].concat(['QDC1R', 'QDC1HR', 'QDC2R', 'QDC2HR']);
const byte = fc.integer({ min: 0, max: 255 });
const write = (names, value = byte) => fc.record({ write: fc.constantFrom(...names), value });
const mostly = (usual) => fc.oneof({ arbitrary: usual, weight: 5 }, byte);
const ACTIONS = {
  timers: [
    write(['TACSR', 'TBCSR'], mostly(byte.map((value) => value | 1))),
    write(['TACR', 'TAPR', 'TBCR', 'TBM1R', 'TBM2R']),
    write(['TBL1R', 'TBL2R']),
    write(['TAT1R', 'TAT1R', 'TAT2R', 'TAT3R', 'TAT4R', 'TAT5R', 'TAT6R', 'TAT7R'], mostly(fc.nat(4))),
    fc.record({ wait: fc.nat(900) }),
  ],
  pwm: [
    write(['PWL0R', 'PWL1R']),
    write(['PWM0R', 'PWM1R'], mostly(fc.constantFrom(0, 1, 128, 254, 255))),
    write(['TAT9R', 'TAPR', 'TACSR'], mostly(fc.nat(1))),
    fc.record({ wait: fc.nat(1500) }),
  ],
  inputs: [
    write(['ICT1R', 'ICT2R', 'ICCSR', 'ICCR', 'QDCSR']),
    write(['QDCR'], mostly(byte.map((value) => value | 0x88))),
    write(
      ['ICS1R', 'ICS2R'],
      byte.map((value) => (value & 0x33) | 0x88),
    ),
    write(['TAT8R', 'TAT10R', 'TAPR'], fc.nat(3)),
    { arbitrary: fc.record({ toggle: fc.constantFrom(...INPUTS), wait: fc.nat(9) }), weight: 10 },
    fc.record({ wait: fc.nat(200) }),
  ],
};
const COMMON = [
  fc.record({ wait: fc.nat(12) }),
  { arbitrary: fc.record({ read: fc.constantFrom(...READABLE) }), weight: 2 },
  fc.record({ snapshot: fc.constant(true) }),
];
const SETUP = { TACSR: 1, TBCSR: 7, ICS1R: 0x88, ICS2R: 0x9a, ICT1R: 0x56, QDCR: 0x89 };

/** The lazy units and the ticking model, given the same accesses. */
class Pair {
  model = new TickingTimers(new Proxy({}, { get: (_, name) => this.rig.pins[name].level }));

  constructor() {
    this.use(createTimerRig());
    for (const [name, value] of Object.entries(SETUP)) this.act({ write: name, value });
  }

  use(rig) {
    for (const name of INPUTS) rig.pins[name].drive(this.rig?.pins[name].outside ?? null);
    this.rig = rig;
    // Channel 0 is watched, and so has alarms. Channel 1 is only computed when asked.
    rig.pins.PG3.configure(false, true);
    rig.pins.PG7.configure(false, true);
    rig.pins.PG3.onChange((level) => (this.watchedLevel = level));
    this.watchedLevel = rig.pins.PG3.level;
  }

  act({ write, value, read, toggle, wait = 0, snapshot }) {
    const { rig, model } = this;
    if (write) {
      const { definition, repeatable: isRepeatable } = rig.register(write);
      const repeatable = isRepeatable?.(value);
      // Only the debugger's copy of the last write may change.
      if (repeatable) rig.context.io.written[definition.address] = value;
      const before = rig.save();
      rig.write(write, value);
      model.write(write, value);
      if (repeatable) expect(rig.save(), write).toBe(before);
    }
    if (read) this.checkRead(read);
    if (toggle) rig.pins[toggle].drive(!rig.pins[toggle].level);
    if (snapshot) {
      const saved = rig.save();
      this.use(createTimerRig());
      this.rig.restore(saved);
    }
    this.wait(wait);
  }

  checkRead(name) {
    const { rig, model } = this;
    const before = rig.save();
    const [peeked, steady] = [rig.register(name).peek(), rig.steadyClocks(name)];
    expect(rig.save()).toBe(before);
    const expected = model.read(name);
    expect([peeked, rig.read(name)], name).toEqual([expected, expected]);
    if (steady > 0) expect(rig.save()).toBe(before);
  }

  wait(clocks) {
    const { rig, model } = this;
    const forecasts = Object.entries(rig.pulses).map(([name, train]) => {
      return { name, train, total: train.count + 2, time: train.timeOf(train.count + 2) };
    });
    // An alarm ends any promise of `steadyFor`.
    const promises = READABLE.map((name) => ({
      register: rig.register(name),
      value: rig.register(name).peek(),
      until: Math.min(model.time + rig.steadyClocks(name), rig.scheduler.nextTick / 16),
    }));
    for (let clock = 0; clock < clocks; clock++) {
      rig.advance(1);
      model.tick();
      for (const { name, total, time } of forecasts) {
        this.agree(name, model.time >= time, (model.pulses[name] ?? 0) >= total);
      }
      for (const { register, value, until } of promises) {
        if (model.time < until) this.agree(register.definition.name, register.peek(), value);
      }
      this.checkOutputs();
    }
    for (const { name, train } of forecasts) this.agree(name, train.count, model.pulses[name] ?? 0);
    this.checkOutputs();
  }

  checkOutputs() {
    const { rig, model } = this;
    const requests = model.requests();
    const { state, lines } = rig.interrupts;
    for (const { source, mask, requested } of lines) {
      if (!(source in requests)) continue;
      const priority = Math.max(
        0,
        state.atPriority.findIndex((sources) => sources & mask),
      );
      this.agree(source, requested ? priority : 0, requests[source]);
    }
    this.agree('PWM0', this.watchedLevel, model.pwmLevel(0));
    this.agree('PWM1', rig.pins.PG7.level, model.pwmLevel(1));
  }

  /** `expect` is too slow to call on every clock. */
  agree(what, actual, expected) {
    if (actual !== expected) expect(actual, `${what} at clock ${this.model.time}`).toBe(expected);
  }
}

describe('the timer units', () => {
  it.each([
    ['timers', 12],
    ['pwm', 8],
    ['inputs', 30],
  ])('agree on every clock with a model that ticks, through snapshots too: %s', (kind, numRuns) => {
    const actions = fc.array(fc.oneof(...ACTIONS[kind], ...COMMON), { minLength: 50, maxLength: 70 });
    fc.assert(
      fc.property(fc.noBias(actions), (script) => {
        const pair = new Pair();
        for (const action of script) pair.act(action);
        for (const name of READABLE) pair.checkRead(name);
      }),
      { seed: 3000, numRuns, endOnFailure: true },
    );
  });

  it('set no alarm while nothing can observe them', () => {
    const rig = createTimerRig({ TACSR: 1, TBCSR: 1, TBL1R: 9, PWM0R: 99, ICT1R: 0x85, QDCR: 0x89 });
    rig.pins.PF4.configure(false, true);
    expect(rig.scheduler.nextTick).toBe(Infinity);
  });

  it('stop at a reset, with every request, alarm and pin let go, and no count going back', () => {
    const rig = createTimerRig({ ...SETUP, TACSR: 0xff, TACR: 1, TBCR: 5, TBL1R: 9, TBL2R: 200, PWL0R: 2 });
    rig.advance(100);
    rig.context.reset('pin');
    rig.advance(5000);
    expect([rig.pulses.A1.count, rig.pulses.B1.count, rig.pulses.B2.count]).toEqual([50, 1, 0]);
    expect(READABLE.map(rig.read)).toEqual(READABLE.map(() => 0));
    expect([rig.interrupts.state.requests, rig.scheduler.nextTick]).toEqual([0, Infinity]);
    expect(rig.pins.PF1.watched).toBe(false);
  });

  it('can be read only where the manual says so, and name their fields', () => {
    const { registers } = createTimerRig().context.io;
    const readable = registers.filter(({ read }) => read).map(({ definition }) => definition.name);
    expect(readable.sort()).toEqual([...READABLE].sort());
    expect(registers.filter(({ definition }) => !definition.fields?.length)).toEqual([]);
  });
});
