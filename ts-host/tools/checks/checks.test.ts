import { describe, expect, it } from 'vitest';
import { bootAssembly } from '../../test-rigs/firmware';
import { type CheckName, startChecks } from '.';

const put = (register: number, value: number) => `ld a,${value}; ioi ld (${register}),a;`;
/** RAM from 0xA000 on. A bank's top two bits are 3 for no wait states, and 0 for four. */
const memory = (flashBank: number, ramBank: number) =>
  `${put(0x14, flashBank)} ${put(0x16, ramBank)} ${put(0x13, 0xa8)} ${put(0x11, 0x76)} ld sp,0xe000;`;
const FAST = memory(0xc8, 0xc5);

/** Each finding must be at the label `here`. */
async function check(name: CheckName, source: string, chip: '3000' | '3000a' = '3000a') {
  const { machine, labels } = await bootAssembly(`${source}; done: jr done`, { chip });
  const checks = startChecks(machine, { checks: [name] });
  machine.run({ cycles: 100_000 });
  checks.stop();
  for (const { pc } of checks.findings) expect(pc).toBe(labels.here);
  return { messages: checks.findings.map(({ message }) => message), stacks: checks.stacks() };
}
const found = async (...args: Parameters<typeof check>) => (await check(...args)).messages;
const one = (pattern: RegExp) => [expect.stringMatching(pattern)];

describe('errata', () => {
  const copy = 'ld hl,0; ld de,0xa000; ld bc,100; here: ldir';

  it("names the first 3000's LDIR between unequal wait states", async () => {
    expect(await found('errata', memory(0x08, 0xc5) + copy, '3000')).toEqual(one(/LDIR.*wait-state bug/));
    expect(await found('errata', memory(0x08, 0xc5) + copy, '3000a')).toEqual([]);
    expect(await found('errata', FAST + copy, '3000')).toEqual([]);
  });

  it.each(['3000', '3000a'] as const)(
    'names a read-modify-write of slower memory on the %s',
    async (chip) => {
      const change = 'ld hl,0xa000; here: inc (hl)';
      expect(await found('errata', memory(0xc8, 0x05) + change, chip)).toEqual(one(/read-modify-write/));
      expect(await found('errata', FAST + change, chip)).toEqual([]);
    },
  );

  it('names an odd IIR, unless an even one follows before it is used', async () => {
    expect(await found('errata', 'ld a,0xa1; here: ld iir,a')).toEqual(one(/0xA1.*even/));
    expect(await found('errata', 'ld a,0xa1; ld iir,a; dec a; ld iir,a')).toEqual([]);
  });

  it("names a write to port F that reaches port A's outputs on the first 3000", async () => {
    const source = `${put(0x24, 0x84)} ${put(0x30, 1)} ld a,2; here: ioi ld (0x38),a`;
    expect(await found('errata', source, '3000')).toEqual(one(/port A\/F quirk/));
    expect(await found('errata', source, '3000a')).toEqual([]);
  });

  // The manual's 12.6: a transmit command is double-buffered, but a receive command needs an idle shift register.
  describe.each(['3000', '3000a'] as const)('a clocked master on the %s', (chip) => {
    const [TAT5R, TACSR, SBDR, SBAR, SBSR, SBCR] = [0xab, 0xa0, 0xd0, 0xd1, 0xd3, 0xd4];
    const [RECEIVE, TRANSMIT] = [0x4c, 0x8c];
    // A pulse takes 2 × 100 clocks, so a byte takes 3,200. The delay ends within it.
    const shifting = (command: number) =>
      `${FAST} ${put(TAT5R, 99)} ${put(TACSR, 1)} ${put(SBCR, 0x0c)} ${put(SBDR, 0x55)} ${put(SBCR, command)}
       ld b,200; delay: djnz delay;`;
    const give = (command: number) => `ld a,${command}; here: ioi ld (${SBCR}),a`;
    const early = one(/serial port B.*receive command while it is still shifting/);

    it.each([
      ['receives', RECEIVE],
      ['transmits', TRANSMIT],
    ])('is named for a receive command, in SBCR or by a read of SBAR, while it %s', async (_, first) => {
      expect(await found('errata', shifting(first) + give(RECEIVE), chip)).toEqual(early);
      expect(await found('errata', `${shifting(first)} here: ioi ld a,(${SBAR})`, chip)).toEqual(early);
    });

    it('may be given the next byte to transmit', async () => {
      expect(await found('errata', shifting(TRANSMIT) + put(SBDR, 1) + give(TRANSMIT), chip)).toEqual([]);
      expect(await found('errata', `${shifting(TRANSMIT)} ioi ld (${SBAR}),a`, chip)).toEqual([]);
    });

    it('may be told to receive in the half clock after the byte is ready', async () => {
      const ready = `poll: ioi ld a,(${SBSR}); rla; jr nc,poll;`;
      expect(await found('errata', shifting(RECEIVE) + ready + give(RECEIVE), chip)).toEqual([]);
    });
  });
});

describe('unwritten', () => {
  it('reports a branch on a byte that nothing wrote, also through a copy', async () => {
    const source = `${FAST} ld a,(0xa000); ld (0xa001),a; ld a,(0xa001); or a; here: jr z,done`;
    expect(await found('unwritten', source)).toEqual(one(/0xA000/));
  });

  it('passes over a copy, and bits that are masked away', async () => {
    const copy = 'ld hl,0xa000; ld de,0xb000; ld bc,16; ldir';
    expect(await found('unwritten', `${FAST} ${copy}; ld a,(0xb000); or 1; and 1; jr z,done`)).toEqual([]);
  });
});

describe('stack', () => {
  const pushes = (count: number) => `ld b,${count}; here: push hl; djnz here`;
  const datum = `${FAST} ld a,1; ld (0xdff0),a;`;

  it('gives the deepest use of a stack that stays clear of data', async () => {
    expect(await check('stack', datum + pushes(7))).toMatchObject({
      messages: [],
      stacks: [{ top: 0xe000, bytes: 14 }],
    });
  });

  it('reports the push that reaches data', async () => {
    expect(await found('stack', `${datum + pushes(8)}; ld a,(0xdff0)`)).toEqual(one(/0xDFF0/));
  });
});

it('finds an unwritten variable under a copy of the image, whose bytes are good as constants', async () => {
  // Half of the first 64 KB goes to the same offsets in RAM, which is then seen in the data segment and the window.
  const copying = `${FAST} ld ix,0; copy: xor a; ldp hl,(ix); ld a,8; ldp (ix),hl; inc ix; inc ix; ld hl,ix; bit 7,h; jr z,copy
    ${put(0x12, 0x78)} ld a,0x72; ld xpc,a
    ld a,(0xe010); or a; jr z,.+2; ld (0x8011),a; ld a,(0x8011); or a; jr z,.+2
    ld a,(0x8010); or a; here: jr z,.+2`;
  const { machine, labels } = await bootAssembly(`${copying}; jr .`);
  const { findings } = startChecks(machine, { checks: ['unwritten'] });
  machine.run({ cycles: 2e6 });
  expect(findings.map(({ pc }) => pc)).toEqual([labels.here]);
});
