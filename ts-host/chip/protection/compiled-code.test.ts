import { describe, expect, it } from 'vitest';
import { systemOf } from '../../machine/machine';
import { ENGINE_NAMES } from '../../machine/run/engines';
import { bootAssembly } from '../../test-rigs/firmware';
import {
  logViolations,
  PROTECTED_SET_UP,
  runProtected,
  TO_USER_MODE,
  write,
} from '../../test-rigs/protection-rig';

const compiled = (machine) => machine.stats.instructionsByEngine.jit;

// runProtected compares the clock, the counts, the registers and memory of all three engines.
describe('a violation in the middle of a compiled loop', () => {
  /** The clocks from `loop` to the handler. */
  async function runLoop(setUp, body) {
    const start = (await runProtected(setUp)).stop.cycles;
    const run = await runProtected(`${setUp}\n loop: inc bc; ${body}; next: inc de; jr loop`);
    expect(compiled(run.machine)).toBeGreaterThan(run.instructions / 2);
    expect([run.violations[0].pc, run.returnAddress]).toEqual([run.labels.at, run.labels.next]);
    // Both runs end with one jump-to-self.
    return { ...run, clocks: run.stop.cycles - start };
  }
  const ENTRY = 10;

  it('is taken right after the refused store', async () => {
    const setUp = `${write({ WPSAR: 8, WPSALR: 2 })} ${TO_USER_MODE} ld hl,0x7fff`;
    const { registers, clocks } = await runLoop(setUp, 'inc hl; at: ld (hl),a');
    expect([registers.bc, registers.de]).toEqual([0x1001, 0x1000]);
    expect(clocks).toBe(0x1000 * (2 + 2 + 6 + 2 + 5) + (2 + 2 + 6) + ENTRY);
  });

  it('is taken right after the push that passes the limit', async () => {
    const { registers, clocks } = await runLoop(
      write({ STKLLR: 0xc0, STKHLR: 0xe0, STKCR: 1 }),
      'at: push bc',
    );
    const allowed = (0xdf00 - 0xc010) / 2;
    expect([registers.bc, registers.de]).toEqual([allowed + 1, allowed]);
    expect(clocks).toBe(allowed * (2 + 10 + 2 + 5) + (2 + 10) + ENTRY);
  });

  it.each([
    ['stack limits', write({ STKLLR: 0xdf, STKHLR: 0xe0, STKCR: 1 }), 'stack-limit'],
    ['protection', write({ WPCR: 1, WPHR: 1 }), 'write-protection'],
    ['User mode', `${write({ WPHR: 1 })} ${TO_USER_MODE}`, 'write-protection'],
  ])('is not missed when %s came after the compiling', async (_, change, kind) => {
    const run = await runProtected(`
      ld de,3000
      loop: nop; at: push hl; pop hl; dec de; ld a,d; or e; jr nz,loop
      bit 0,c; jr nz,end; inc c
      ${change} inc de; jp loop`);
    expect(compiled(run.machine)).toBeGreaterThan(10_000);
    expect(run.violations[0]).toMatchObject({ kind, pc: run.labels.at });
  });
});

describe('the block cache', () => {
  /** Copies `inc de; ret` to RAM, and calls it for ever with `between` in between. */
  async function expectNoFlush(setUp, between) {
    const { machine } = await bootAssembly(`${PROTECTED_SET_UP}
      ld hl,0xc913; ld (0x9000),hl; ${setUp}
      loop: call 0x9000; ${between}\n jp loop
      .org 0x1090; sures; ipres; ret`);
    const violations = logViolations(machine);
    const { cache, memory } = systemOf(machine);
    const run = () => Array.from({ length: 20 }, () => machine.run({ cycles: 1000 }));
    run();
    const [blocks, bytes, before] = [
      [...cache.all()],
      memory.chips[1].bytes.slice(0, 0x5000),
      compiled(machine),
    ];
    run();
    expect(blocks.some(({ key }) => (key & 0xffff) === 0x9000)).toBe(true);
    expect(blocks.filter(({ alive }) => !alive)).toEqual([]);
    expect(Buffer.compare(memory.chips[1].bytes.subarray(0, 0x5000), bytes)).toBe(0);
    expect(compiled(machine)).toBeGreaterThan(before);
    return violations;
  }

  it('keeps code that a refused write was aimed at', async () => {
    const violations = await expectNoFlush(write({ WPSAR: 8, WPSALR: 2, WPCR: 1 }), 'ld (0x9000),de');
    expect(violations.length).toBeGreaterThan(100);
  });

  it('keeps all code through changes of mode, protection and limits', async () => {
    const on = write({ WPSAR: 8, WPSALR: 2, WPLR: 0xff, WPCR: 1, STKHLR: 0xe0, STKCR: 1, EDMR: 1 });
    const off = write({ WPCR: 0, WPSALR: 0, WPLR: 0, STKCR: 0, EDMR: 0 });
    expect(await expectNoFlush('', `${on} setusr; call 0x9000; sures; ${off}`)).toEqual([]);
  });
});

describe('the policy', () => {
  const GUARDED = `${PROTECTED_SET_UP}
    ${write({ WPSAR: 8, WPSALR: 2, STKLLR: 0xd8, STKHLR: 0xe0, STKCR: 1, PDUER: 0x80 })} ${TO_USER_MODE}
    ld b,0; djnz .
    offend: ld a,0x73; ld xpc,a; ld (0x9000),a; ld (0xe000),a; ioi ld (PDDR),a; ioi ld (PEDR),a; ld e,e
    ld hl,(sp+0xf0); jr .
    .org 0x1090; sures; ipres; ret
    .org 0x1180; sures; ipres; ret
    .org 0x11b0; jr .`;

  it.each(ENGINE_NAMES)('comes back from a snapshot on %s', async (engine) => {
    const { machine } = await bootAssembly(GUARDED);
    machine.run({ instructions: 100 });
    const { machine: copy } = await bootAssembly(GUARDED, { engine });
    copy.restore(machine.snapshot());
    const violations = logViolations(copy);
    expect(copy.run()).toEqual(machine.run());
    expect(violations.map(({ register }) => register)).toEqual([
      'WPSALR',
      'WPSALR',
      'PEUER',
      'EDMR',
      'STKHLR',
    ]);
  });

  it('is gone after a reset', async () => {
    const { machine, labels } = await bootAssembly(GUARDED);
    machine.run({ instructions: 100 });
    machine.reset();
    const violations = logViolations(machine);
    machine.run({ instructions: 14 });
    Object.assign(machine.registers, { pc: labels.offend, su: 1 });
    expect(machine.run().reason).toBe('halted');
    expect([violations, machine.memory.read(0x9000, 1)[0]]).toEqual([[], 0x73]);
  });
});
