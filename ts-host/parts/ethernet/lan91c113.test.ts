// The LAN91C113, along each path of Dynamic C's driver, at the addresses that it uses.
import { describe, expect, it } from 'vitest';
import { EVERYONE, filterBitOf, frameTo, phyAt, puppetOn, STATION } from '../../test-rigs/ethernet-rig';

const BANK = 0x0e;
const [TCR, RCR, CONFIG, ADDRESS, MMU, PNR, POINTER, DATA, IST, MGMT] = [0, 4, 0, 4, 0, 2, 6, 8, 12, 8];
const [RECEIVED, ALL_SENT, ALLOCATED] = [0x01, 0x04, 0x08];
const [SPCR, PGDR, PGDDR] = [0x24, 0x48, 0x4f];

/** The base, and IB2CR. */
const WIRINGS = { rcm3300: [0x57e0, 0xc9], rcm3360: [0x57e0, 0x89], rcm3400: [0x4000, 0xc8] };
type Module = keyof typeof WIRINGS;

async function start(module: Module) {
  const [base, control] = WIRINGS[module];
  const puppet = await puppetOn(module, control);
  // A4 is high for an even offset.
  const at = (offset: number) => base + (offset & 1 ? offset : offset | 0x10);
  const get = (offset: number) => puppet.read(at(offset));
  const set = (...writes: [offset: number, value: number][]) =>
    writes.forEach(([offset, value]) => puppet.write(at(offset), value));
  // Block moves replace the address's low byte.
  const blockData = (base & 0xff00) | 0x18;
  const allocate = () => {
    set([BANK, 2], [MMU, 0x40], [MMU, 0x20]);
    expect(get(IST) & ALLOCATED).toBe(ALLOCATED);
  };
  const phy = phyAt(
    0,
    (bit) => [0x38, 0x3c, 0x38].forEach((lines) => set([BANK, 3], [MGMT, lines | bit], [MGMT + 1, 0x33])),
    () => (get(MGMT) >> 1) & 1,
  );

  if (module === 'rcm3400') {
    puppet.writeInside(SPCR, 0x8c);
    puppet.writeInside(PGDR, 2);
    puppet.writeInside(PGDDR, 2);
    puppet.writeInside(PGDR, 0);
  }
  set([BANK, 0], [RCR + 1, 0x80], [RCR + 1, 0], [TCR, 0], [BANK, 1]);
  STATION.forEach((byte, index) => set([ADDRESS + index, byte]));
  set([BANK, 0], [RCR + 1, 1], [RCR, 0], [TCR, 1]);
  allocate();
  set([IST, 0], [IST + 1, 0]);
  phy.write(0, 0x1000);

  function send(frame: number[]): void {
    set([BANK, 2]);
    expect(get(IST) & ALL_SENT).toBe(ALL_SENT);
    const count = frame.length + 6;
    set([PNR, 0], [POINTER, 0], [POINTER + 1, 0x40]);
    set([DATA, 0], [DATA + 1, 0], [DATA, count & 0xff], [DATA + 1, count >> 8]);
    frame.forEach((byte) => puppet.write(blockData, byte));
    (count & 1 ? [0x30] : [0, 0x10]).forEach((byte) => set([DATA, byte]));
    set([BANK, 0], [TCR, 1], [BANK, 2], [MMU, 0xc0]);
  }

  /** As many bytes as the driver hands on: it ignores the bit for an odd length. */
  function receive(): number[] | null {
    set([BANK, 2]);
    if (!(get(IST) & RECEIVED)) return null;
    set([POINTER, 0], [POINTER + 1, 0xe0]);
    const [, status, low, high] = [get(DATA), get(DATA), get(DATA), get(DATA)];
    expect(status & 0xac).toBe(0);
    const bytes = Array.from({ length: (low | (high << 8)) - 6 }, () => puppet.read(blockData));
    set([IST, 0x11], [MMU, 0x80]);
    return bytes;
  }
  return { ...puppet, get, set, allocate, phy, send, receive };
}

describe.each(Object.keys(WIRINGS) as Module[])('the LAN91C113 of the %s', (module) => {
  it('sends odd and even frames from one packet, though none is ever acknowledged', async () => {
    const { send, sent, wait } = await start(module);
    const frames = [60, 61, 1514, 1513, 62, 63, 64].map((length) => frameTo(EVERYONE, length, length));
    frames.forEach(send);
    wait(0.001);
    expect(sent).toEqual(frames);
  });

  it('receives every byte of odd and even frames', async () => {
    const { deliver, receive } = await start(module);
    for (const length of [60, 61, 1513, 1514, 255]) {
      const frame = frameTo(length & 1 ? EVERYONE : STATION, length, length);
      deliver(frame);
      const bytes = receive()!;
      expect([bytes.length, bytes.slice(0, length), receive()]).toEqual([(length + 4) & ~1, frame, null]);
    }
  });

  it('holds three frames beside its packet for sending, and carries on after losing a fourth', async () => {
    const { deliver, receive, send, sent } = await start(module);
    const frames = [1, 2, 3, 4, 5].map((seed) => frameTo(STATION, 60, seed));
    const next = () => receive()?.slice(0, 60);
    deliver(...frames.slice(0, 4));
    send(frames[4]);
    expect([next(), next(), next(), next()]).toEqual([...frames.slice(0, 3), undefined]);
    deliver(frames[3]);
    expect([next(), sent]).toEqual([frames[3], [frames[4]]]);
  });

  it('takes only its own frames, and the groups in its filter', async () => {
    const { deliver, receive, set } = await start(module);
    const [group, other] = [1, 2].map((last) => [0x01, 0x00, 0x5e, 0, 0, last]);
    const bit = filterBitOf(group);
    set([BANK, 3], [bit >> 3, 1 << (bit & 7)]);
    deliver(frameTo([...STATION.slice(0, 5), 4], 60), frameTo(other, 60), frameTo(group, 60));
    expect([receive()?.slice(0, 60), receive()]).toEqual([frameTo(group, 60), null]);
  });

  it('shows its link as a finished negotiation, and comes back from low power', async () => {
    const { cable, phy, set, allocate, deliver, receive } = await start(module);
    const hasLink = () => (phy.read(1) & 0x20) !== 0;
    expect(hasLink()).toBe(true);
    cable.link = false;
    expect(hasLink()).toBe(false);
    cable.link = true;
    set([BANK, 1], [CONFIG, 0xb1], [CONFIG + 1, 0x20]);
    expect(hasLink()).toBe(false);
    set([BANK, 1], [CONFIG, 0xb1], [CONFIG + 1, 0xa0]);
    allocate();
    deliver(frameTo(STATION, 60));
    expect([hasLink(), receive()?.slice(0, 60)]).toEqual([true, frameTo(STATION, 60)]);
  });

  it('is reset by PG1 on the RCM3400 alone, and never by PG5', async () => {
    const { writeInside, get } = await start(module);
    writeInside(PGDDR, 0x22);
    const bankAfter = (pin: number) => (writeInside(PGDR, pin), writeInside(PGDR, 0), get(BANK));
    expect([bankAfter(0x20), bankAfter(0x02)]).toEqual([3, module === 'rcm3400' ? 0 : 3]);
  });
});
