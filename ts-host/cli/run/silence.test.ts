import { describe, expect, it } from 'vitest';
import { createWorkspace, sending } from '../../test-rigs/command-rig';
import { dynamicCProgram, printf, SIGNATURE, STDIO } from '../../test-rigs/dynamic-c-rig';

const { r3k, firmware } = createWorkspace();
const PORT_C =
  'ld a,8; ioi ld (0),a; ld a,4; ioi ld (0x55),a; ld a,1; ioi ld (0xa0),a; xor a; ioi ld (0xe4),a';
const KICK = 'ld a,0x5a; ioi ld (8),a';

describe('the boot ROM', () => {
  const booting = ['run', firmware(`${sending('K')} jr .`), '--boot', 'serial', '--max-time'];

  it.each(['1s', '10s'])('is said to wait, once in %s, with what starts the image', async (time) => {
    const { stderr } = await r3k([...booting, time]);
    expect(stderr.match(/boot ROM waits for triplets on serial port A.*80 24 80/g)).toHaveLength(1);
  });

  it('is not spoken of once that has come', async () => {
    expect(await r3k([...booting, '10s'], Uint8Array.of(0x80, 0x24, 0x80))).toEqual({
      status: 0,
      stdout: 'K',
      stderr: '',
    });
  });
});

describe('a serial port that leads nowhere', () => {
  const sendsK = firmware(`${PORT_C}; ld a,75; ioi ld (0xe0),a; jr .`);

  it('is named when it sends, with the flag that connects it', async () => {
    const { status, stderr } = await r3k(['run', sendsK]);
    expect([status, stderr]).toEqual([
      0,
      expect.stringMatching(/^r3k: .*port C sent.*--serial C=stdio.*\n$/),
    ]);
    expect(await r3k(['run', sendsK, '--serial', 'C=stdio'])).toEqual({ status: 0, stdout: 'K', stderr: '' });
  });

  it('is left in peace while its text is what the run waits for', async () => {
    expect((await r3k(['run', sendsK, '--until', 'K'])).stderr).toBe('');
    expect((await r3k(['run', sendsK, '--expect', 'L'])).stderr).toContain('--serial C=stdio');
  });

  it.each([
    ['polls it', `wait: ${KICK}; ioi ld a,(0xe3); rla; jr nc,wait`],
    ['has its interrupt on', `ld a,1; ioi ld (0xe4),a; wait: ${KICK}; inc hl; jr wait`],
  ])('is named when the firmware %s', async (_, code) => {
    const { stderr } = await r3k(['run', firmware(`${PORT_C}; ${code}`), '--max-time', '10ms']);
    expect(stderr).toMatch(/waits for input on serial port C.*--serial C=stdio/);
  });
});

describe("Dynamic C's printf", () => {
  const hello = firmware(
    dynamicCProgram(printf('text', 42) + printf('text', 43), `text: .ascii "is %d"; .db 10,0\n ${STDIO}`),
  );
  const run = (...flags: string[]) => r3k(['run', hello, '--board', 'rcm3100', ...flags]);

  it('is shown with --printf', async () => {
    expect(await run('--printf')).toEqual({ status: 0, stdout: 'is 42\nis 43\n', stderr: '' });
  });

  it('counts as printed text', async () => {
    expect(await run('--printf', '--until', '42')).toEqual({ status: 0, stdout: 'is 42\n', stderr: '' });
    expect((await run('--printf', '--expect', 'is 43')).status).toBe(0);
    expect((await run('--printf', '--fail-on', 'is 43')).status).toBe(1);
  });

  it('is explained without it, at the first call', async () => {
    expect((await run()).stderr).toMatch(/^r3k: .*goes to its debugger.*--printf.*\n$/);
  });

  it('is explained at the end of a run that printed nothing', async () => {
    const silent = firmware(`jp go; .dw 0x1000,0; .db 24; ${SIGNATURE}\n go: ${KICK}; jr go`);
    const flags = ['run', silent, '--board', 'rcm3100', '--max-time', '10s'];
    expect((await r3k(flags)).stderr).toMatch(/goes to its debugger.*--printf/);
    expect((await r3k([...flags, '--printf'])).stderr).toContain('found no printf');
    const booted = await r3k([...flags, '--boot', 'serial'], Uint8Array.of(0x80, 0x24, 0x80));
    expect(booted.stderr).toContain('BIOS waits for its debugger');
  });

  it('is said not to be in other programs', async () => {
    expect((await r3k(['run', firmware('jr .'), '--printf'])).stderr).toContain('not a Dynamic C program');
  });
});
