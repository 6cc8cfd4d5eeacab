import { describe, expect, it } from 'vitest';
import { COUNT, createWorkspace, sending, SERIAL_SET_UP } from '../../test-rigs/command-rig';

const { firmware, r3k, read, start } = createWorkspace();
const CRYSTAL_HZ = 22_118_400;
const BUSY = 'busy: inc hl; jr busy';
const STATS = ['--stats-json', 'stats.json'];
const stats = () => JSON.parse(read('stats.json'));

describe('r3k run', () => {
  it('ends at a jump-to-self once the last byte is out', async () => {
    const result = await r3k(['run', firmware(`${sending('hi\0\xff')} ld bc,0x1234; jr .`), ...STATS]);
    expect(result).toEqual({ status: 0, stdout: 'hi\0\xff', stderr: '' });
    expect(stats()).toMatchObject({ stopReason: 'halted', registers: { bc: 0x1234 } });
    for (const key of ['instructions', 'cycles', 'emulatedSeconds', 'hostSeconds', 'mips'])
      expect(stats()[key]).toBeGreaterThan(0);
  });

  it("gives register A as the status of SDCC's exit", async () => {
    const source =
      'ld a,5; ioi ld (0x17),a; ld a,0xd0; ioi ld (0x13),a; ld a,0xc0; ioi ld (0x11),a; jr go; .org 0x50; ret; go: ld sp,0xe000; ld a,42; rst 0x28; jr .';
    expect((await r3k(['run', firmware(source)])).status).toBe(42);
  });

  it('gives 125 and the bytes of an undefined opcode', async () => {
    const { status, stderr } = await r3k(['run', firmware('nop; .db 0xed,0'), ...STATS]);
    expect([status, stats().stopReason]).toEqual([125, 'fault']);
    expect(stderr).toMatch(/ed 00/i);
  });

  it('stops within an instruction of --max-cycles and of --max-time', async () => {
    const busy = firmware(SERIAL_SET_UP + BUSY);
    expect((await r3k(['run', busy, '--max-cycles', '1000000', ...STATS])).status).toBe(124);
    expect(stats().cycles - 1_000_000).toSatisfy((over) => over >= 0 && over < 13);
    expect((await r3k(['run', busy, '--max-time', '50ms', ...STATS])).status).toBe(124);
    expect((stats().emulatedSeconds - 0.05) * CRYSTAL_HZ).toSatisfy((over) => over > -0.01 && over < 13);
  });

  it('stops on the last byte of --until, also after a false start', async () => {
    const talker = firmware(`${sending('aaabc')} ${BUSY}`);
    await r3k(['run', talker, '--until', 'a', ...STATS]);
    const first = stats().cycles;
    const result = await r3k(['run', talker, '--until', 'aab', ...STATS]);
    expect(result).toEqual({ status: 0, stdout: 'aaab', stderr: '' });
    expect(stats().stopReason).toBe('until');
    expect(Math.abs(stats().cycles - first - 3 * 1920)).toBeLessThan(30);
  });

  it('explains silent firmware on stderr, with the PC', async () => {
    const { stdout, stderr } = await r3k(['run', firmware(BUSY), '--max-time', '5s']);
    expect(stdout).toBe('');
    expect(stderr.match(/watchdog.*PC 0x000[01]/gi)).toHaveLength(1);
  });

  it.each([
    ['SIGINT', 130],
    ['SIGTERM', 143],
  ])('writes its stats on %s, though stdout is stalled', async (signal, status) => {
    const run = start(['run', firmware(COUNT), '--fast-serial', '--no-watchdog', ...STATS]);
    await run.stdout.until((text) => text);
    run.child.stdout.pause();
    run.child.on('exit', () => run.child.stdout.resume()).kill(signal);
    expect((await run.ended).status).toBe(status);
    expect(stats().stopReason).toBe('signal');
  });

  it('ends quietly when the reader of stdout leaves', async () => {
    const run = start(['run', firmware(COUNT), '--no-watchdog', ...STATS]);
    await run.stdout.until((text) => text);
    run.child.stdout.destroy();
    expect(await run.ended).toMatchObject({ status: 141, stderr: '' });
    expect(stats().stopReason).toBe('output-closed');
  });

  it.runIf(process.platform === 'linux').each([
    ['--serial', 'A=file:/dev/full'],
    ['--vcd', '/dev/full'],
    ['--stats-json', '/dev/full'],
  ])('reports a full disk under %s', async (...option) => {
    const { status, stderr } = await r3k(['run', firmware(`${sending('x')} jr .`), ...option]);
    expect([status, stderr]).toEqual([125, 'r3k: cannot write /dev/full: no space left on device\n']);
  });

  it.runIf(process.platform === 'linux').each([
    ['--serial', 'A=file:/dev/full'],
    ['--save-state', '/dev/full'],
  ])('has the real exit status in its stats when %s fails after the end', async (...option) => {
    const { status } = await r3k(['run', firmware(`${sending('x')} jr .`), ...option, ...STATS]);
    expect([status, stats().exitStatus]).toEqual([125, 125]);
  });

  it('refuses "-" as an output, since stdout belongs to the firmware', async () => {
    const { status, stderr } = await r3k(['run', firmware('jr .'), '--stats-json', '-']);
    expect([status, stderr]).toEqual([2, expect.stringContaining('--stats-json: "-" does not mean stdout')]);
  });

  it('names the option that gets a simulator program past each obstacle, once', async () => {
    const careless = firmware(`ioi ld (0xc0),a; ioi ld (0xc0),a; ${BUSY}`);
    const { stderr } = await r3k(['run', careless, '--max-time', '5s']);
    expect(stderr.match(/--fast-serial|--no-watchdog/g)).toEqual(['--fast-serial', '--no-watchdog']);
  });

  it('counts the time between slices in hostSeconds, and in mips', async () => {
    await r3k(['run', firmware(BUSY), '--realtime', '--max-time', '0.2s', ...STATS]);
    const { hostSeconds, mips, instructions, skippedInstructions } = stats();
    expect(hostSeconds).toBeGreaterThan(0.19);
    expect(mips * 1e6 * hostSeconds).toBeCloseTo(instructions - skippedInstructions, 1);
  });

  it('never writes over the firmware', async () => {
    const name = firmware('jr .');
    expect((await r3k(['run', name, '--stats-json', `./${name}`])).status).toBe(2);
    expect(read(name)).toBe('\x18\xfe');
  });

  it('records the edges of a byte with --vcd', async () => {
    await r3k(['run', firmware(`${sending('U')} jr .`), '--vcd', 'pins.vcd', '--vcd-pins', 'pc6']);
    expect(read('pins.vcd')).toContain('$timescale 10 ns');
    const times = [...read('pins.vcd').matchAll(/#(\d+)\n[01]%/g)].map(([, time]) => time * 1e-8).slice(-10);
    expect((times[9] - times[0]) * 115_200).toBeCloseTo(9, 2);
  });

  it('keeps the board on with --realtime, and never ahead of the wall clock', async () => {
    const began = performance.now();
    const { status } = await r3k(['run', firmware('jr .'), '--realtime', '--max-time', '0.5s']);
    expect(status).toBe(124);
    expect(performance.now() - began).toBeGreaterThan(500);
  });
});
