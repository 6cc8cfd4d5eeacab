// The RTL8019AS and the AX88796, along each path of Dynamic C's drivers, at the addresses that those use.
import { describe, expect, it } from 'vitest';
import { EVERYONE, filterBitOf, frameTo, phyAt, puppetOn, STATION } from '../../test-rigs/ethernet-rig';

// prettier-ignore
const [CR, PSTART, PSTOP, BNRY, TPSR, TBCR0, TBCR1, ISR, RSAR0, RSAR1, RBCR0, RBCR1, RCR, TCR, DCR] = Array(15).keys();
const [CURR, MAR, DATA, MEMR, GPI] = [0x07, 0x08, 0x10, 0x14, 0x17];
const [CR9346, CONFIG0, CONFIG3] = [1, 3, 6];
const [PDDR, PDDDR] = [0x60, 0x67];
const OVERFLOW = 0x10;

/** The write base, the read base, and IB2CR. */
const WIRINGS = {
  rcm3000: [0x4000, 0x4100, 0xb8],
  rcm3700: [0x4000, 0x4000, 0xb9],
  rcm3800: [0x4100, 0x4100, 0x79],
  rcm3200: [0x4200, 0x4300, 0xb8],
  rcm3750: [0x4200, 0x4300, 0xb9],
  rcm3365: [0x4600, 0x4600, 0x89],
  rcm3900: [0x4600, 0x4600, 0x89],
};
type Module = keyof typeof WIRINGS;
const REALTEK: Module[] = ['rcm3000', 'rcm3700', 'rcm3800'];
const ASIX: Module[] = ['rcm3200', 'rcm3750', 'rcm3365', 'rcm3900'];

async function start(module: Module) {
  const [writeBase, readBase, control] = WIRINGS[module];
  const isAsix = ASIX.includes(module);
  const puppet = await puppetOn(module, control);
  const get = (offset: number) => puppet.read(readBase + offset);
  const set = (...writes: [offset: number, value: number][]) =>
    writes.forEach(([offset, value]) => puppet.write(writeBase + offset, value));
  const take = (count: number) => Array.from({ length: count }, () => get(DATA));
  const pulseReset = () => [1, 0].forEach((level) => puppet.writeInside(PDDR, level));
  const stop = isAsix ? 0x80 : 0x60;
  const before = (page: number) => (page === 0x46 ? stop : page) - 1;
  const current = () => {
    set([CR, 0x62]);
    const page = get(CURR);
    set([CR, 0x22]);
    return page;
  };

  puppet.writeInside(PDDDR, 1);
  pulseReset();
  set([CR, 0x21], [DCR, 0x48], [RBCR0, 0], [RBCR1, 0], [ISR, 0xff], [RCR, 0x20], [TCR, 0x02]);
  set([BNRY, 0x46], [PSTART, 0x46], [PSTOP, stop], [CR, 0x61], [CURR, isAsix ? 0x47 : 0x46]);
  STATION.forEach((byte, at) => set([1 + at, byte]));
  set([CR, 0x22], [RCR, 0x04], [TCR, 0]);

  /** The status, and the frame without its CRC; or null if the ring is empty. */
  function receive() {
    const [last, boundary] = [current(), get(BNRY)];
    const first = !isAsix ? boundary : boundary + 1 === stop ? 0x46 : boundary + 1;
    if (first === last) return null;
    if (isAsix) set([RBCR0, 0xff], [RBCR1, 0xff], [RSAR0, 0], [RSAR1, first], [CR, 0x0a]);
    else set([CR, 0x1a]);
    const [status, next, low, high] = take(4);
    const bytes = take(low | (high << 8));
    if (isAsix) set([CR, 0x22], [BNRY, before(next)]);
    return { status, frame: bytes.slice(0, -4) };
  }

  function send(frame: number[]): void {
    const [low, high] = [frame.length & 0xff, frame.length >> 8];
    set([RBCR0, low], [RBCR1, high], [RSAR0, 0], [RSAR1, 0x40], [CR, 0x12]);
    frame.forEach((byte) => set([DATA, byte]));
    expect(get(ISR) & 0x40).toBe(0x40);
    set([ISR, 0x40], [TPSR, 0x40], [TBCR0, low], [TBCR1, high], [CR, 0x26]);
  }

  const phy = phyAt(
    0x10,
    (bit) => set([MEMR, 0x40 | (bit << 3)], [MEMR, 0x41 | (bit << 3)], [MEMR, 0x40 | (bit << 3)]),
    () => (get(MEMR) >> 2) & 1,
  );
  return { ...puppet, get, set, take, pulseReset, before, current, receive, send, phy };
}

describe.each([...REALTEK, ...ASIX])('the controller of the %s', (module) => {
  it("sends a frame in the wire's time, and is busy until then", async () => {
    const { send, sent, get, wait } = await start(module);
    const frame = frameTo(EVERYONE, 1013);
    // With the preamble and the CRC it has 8,200 bits.
    const seconds = 8200 / (ASIX.includes(module) ? 100e6 : 10e6);
    send(frame);
    wait(0.9 * seconds);
    expect([get(CR) & 4, sent]).toEqual([4, []]);
    wait(0.1 * seconds);
    expect([get(CR) & 4, sent]).toEqual([0, [frame]]);
  });

  it('receives frames of any length as its ring goes round', async () => {
    const { deliver, receive } = await start(module);
    // 248 bytes fill a page exactly.
    const lengths = [60, 61, 248, 249, 1514, 1513, 504, 505];
    for (const [seed, length] of [...lengths, ...lengths, ...lengths, 1000].entries()) {
      const frame = frameTo(seed & 1 ? EVERYONE : STATION, length, seed);
      deliver(frame);
      expect(receive()).toMatchObject({ status: seed & 1 ? 0x21 : 0x01, frame });
      expect(receive()).toBeNull();
    }
  });

  it('takes only its own frames, and the groups in its filter', async () => {
    const { deliver, receive, set } = await start(module);
    const [group, other] = [1, 2].map((last) => [0x01, 0x00, 0x5e, 0, 0, last]);
    const bit = filterBitOf(group);
    set([CR, 0x60], [MAR + (bit >> 3), 1 << (bit & 7)], [CR, 0x20]);
    deliver(frameTo([...STATION.slice(0, 5), 4], 60), frameTo(group, 60));
    expect(receive()).toBeNull();
    set([RCR, 0x0c]);
    deliver(frameTo(other, 60), frameTo(group, 60));
    expect([receive()?.frame, receive()]).toEqual([frameTo(group, 60), null]);
  });
});

describe.each(REALTEK)('the RTL8019AS of the %s', (module) => {
  it('keeps a frame whose reading is given up', async () => {
    const { deliver, receive, set, take } = await start(module);
    deliver(frameTo(STATION, 60));
    set([CR, 0x1a]);
    take(18);
    set([CR, 0x22]);
    expect(receive()?.frame).toEqual(frameTo(STATION, 60));
  });

  it('overflows on the fifth full frame, and recovers', async () => {
    const { deliver, receive, get, set } = await start(module);
    deliver(...Array<number[]>(4).fill(frameTo(STATION, 1514)));
    expect(get(ISR) & OVERFLOW).toBe(0);
    deliver(frameTo(STATION, 1514));
    expect(get(ISR) & OVERFLOW).toBe(OVERFLOW);
    set([CR, 0x21], [TCR, 2], [CR, 0x22], [BNRY, 0x46], [CR, 0x62], [CURR, 0x46], [CR, 0x22]);
    set([ISR, OVERFLOW], [TCR, 0]);
    deliver(frameTo(STATION, 99));
    expect([get(ISR) & OVERFLOW, receive()?.frame, receive()]).toEqual([0, frameTo(STATION, 99), null]);
  });

  it('shows its link, and is deaf while it is powered down', async () => {
    const { cable, deliver, receive, get, set } = await start(module);
    const hasLink = () => (set([CR, 0xe0]), (get(CONFIG0) & 4) === 0);
    expect(hasLink()).toBe(true);
    cable.link = false;
    expect(hasLink()).toBe(false);
    cable.link = true;
    set([CR9346, 0xc0], [CONFIG3, get(CONFIG3) | 2]);
    deliver(frameTo(STATION, 60));
    set([CONFIG3, get(CONFIG3) & ~2]);
    expect([hasLink(), receive()]).toEqual([true, null]);
  });

  it("lets firmware find the EEPROM's clock, and then count 55 pulses of the load", async () => {
    const { machine, readInside, set, wait } = await start(module);
    const bit = module === 'rcm3800' ? 2 : 1;
    const levels = [0x84, 0x80].map(
      (pins) => (set([CR, 0xc2], [CR9346, pins]), (readInside(PDDR) >> bit) & 1),
    );
    expect(levels).toEqual([1, 0]);
    let pulses = 0;
    machine.pins[`PD${bit}`].onChange((level) => (pulses += Number(!level)));
    set([CR9346, 0x40]);
    wait(0.004);
    expect(pulses).toBeGreaterThanOrEqual(55);
  });
});

it('asks the CPU of an RCM3700 for EEPROM words 0, 1 and 2', async () => {
  const { machine, set, wait } = await start('rcm3700');
  let bits = '';
  set([CR, 0xc0], [CR9346, 0x40]);
  machine.pins.PD1.onChange((level) => level || (bits += Number(machine.pins.PD2.level)));
  wait(0.004);
  expect(bits.slice(0, 75)).toBe(['110000000', '110000001', '110000010', ''].join('0'.repeat(16)));
});

describe.each(ASIX)('the AX88796 of the %s', (module) => {
  const isB = module === 'rcm3900';

  it("has the PHY that the driver knows, and survives that driver's watch on the link", async () => {
    const { cable, get, phy } = await start(module);
    expect([phy.read(2), phy.read(3)]).toEqual(isB ? [0x003b, 0x1841] : [0x0180, 0xbb10]);
    expect([get(GPI) & 7, phy.read(1) & 4]).toEqual([7, 4]);
    cable.link = false;
    expect([get(GPI) & 1, phy.read(1) & 4, phy.read(1) & 4]).toEqual([0, 0, 0]);
    phy.write(0, 0x1a00);
    cable.link = true;
    expect(get(GPI) & 1).toBe(0);
    phy.write(0, 0x1200);
    // The first read still tells of the failure.
    expect([get(GPI) & 7, phy.read(1) & 4, phy.read(1) & 4, phy.read(0)]).toEqual([7, 0, 4, 0x1000]);
  });

  it('takes a forced speed and duplex', async () => {
    const { get, phy } = await start(module);
    const modes = [0x0000, 0x0100, 0x2000, 0x2100].map((control) => (phy.write(0, control), get(GPI) & 7));
    expect(modes).toEqual([1, 3, 5, 7]);
  });

  it('gives a bad header outside its buffer after an overflow, and recovers', async () => {
    const { deliver, receive, get, set, take, before, current } = await start(module);
    deliver(...Array<number[]>(9).fill(frameTo(STATION, 1514)));
    expect(get(ISR) & OVERFLOW).toBe(0);
    deliver(frameTo(STATION, 1514));
    expect([get(ISR) & OVERFLOW, current() === get(BNRY)]).toEqual([OVERFLOW, false]);
    set([CR, 0x21], [TCR, 2], [CR, 0x22], [RBCR0, 0xff], [RBCR1, 0xff], [RSAR0, 0], [RSAR1, 0], [CR, 0x0a]);
    expect(take(4)[0] & 0xdf).not.toBe(1);
    set([CR, 0x21], [CR, 0x22], [BNRY, before(current())], [ISR, OVERFLOW], [TCR, 0]);
    deliver(frameTo(STATION, 99));
    expect([get(ISR) & OVERFLOW, receive()?.frame, receive()]).toEqual([0, frameTo(STATION, 99), null]);
  });

  it('sleeps, and wakes with its set-up kept', async () => {
    const { deliver, receive, get, set } = await start(module);
    if (isB) set([CR, 0xe0], [0x0b, 0x12]);
    else set([GPI, 0x50]);
    deliver(frameTo(STATION, 60, 1));
    expect(get(GPI) & 1).toBe(0);
    set(isB ? [0x1f, 1] : [GPI, 0x10]);
    deliver(frameTo(STATION, 60, 2));
    expect([receive()?.frame, receive()]).toEqual([frameTo(STATION, 60, 2), null]);
  });
});

it.each([...REALTEK, ...ASIX])('has PD0 for a reset where the %s does', async (module) => {
  const { pulseReset, get } = await start(module);
  pulseReset();
  expect(get(CR)).toBe(WIRINGS[module][0] === 0x4600 ? 0x22 : 0x21);
});
