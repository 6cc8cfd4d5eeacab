import { writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { DebugClient } from '@vscode/debugadapter-testsupport';
import { expect, it } from 'vitest';
import { DEBUGGEE_PATH } from '../../../test-roms/debug/debuggee';
import { createWorkspace, ECHO } from '../../test-rigs/command-rig';

const { firmware, path: inWorkspace, read, start } = createWorkspace();
const path = DEBUGGEE_PATH.replace(/images.debuggee.ihx$/, 'debug/shapes.c');

function connect() {
  const { child } = start(['dap']);
  const client = new DebugClient('', '', 'r3k');
  client['connect'](child.stdout!, child.stdin!);
  const ask = async (command, args = {}) => (await client.customRequest(command, args)).body;
  const lineAfter = async (command) => {
    await Promise.all([client.waitForEvent('stopped'), ask(command)]);
    return (await ask('stackTrace')).stackFrames[0].line;
  };
  const childrenOf = async (parent) =>
    Object.fromEntries((await ask('variables', parent)).variables.map((each) => [each.name, each]));
  const launch = async (configuration) => {
    await ask('initialize');
    await ask('launch', configuration);
  };
  return { client, ask, lineAfter, childrenOf, launch };
}

it('stops at a C line, shows the machine, goes back, and runs to the end', async () => {
  const { client, ask, lineAfter } = connect();
  await client.hitBreakpoint({ program: DEBUGGEE_PATH }, { path, line: 14 });
  expect([await lineAfter('next'), await lineAfter('stepBack')]).toEqual([15, 14]);
  const { scopes } = await ask('scopes', { frameId: 1 });
  expect((await ask('variables', scopes[1])).variables).toContainEqual(
    expect.objectContaining({ name: 'ratio', value: '1.5' }),
  );
  const { memoryReference } = await ask('evaluate', { expression: 'grid' });
  expect([...Buffer.from((await ask('readMemory', { memoryReference, count: 4 })).data, 'base64')]).toEqual([
    1, 0, 2, 0,
  ]);
  expect(
    (await ask('disassemble', { memoryReference: '0x0', instructionOffset: -5, instructionCount: 9 }))
      .instructions,
  ).toHaveLength(9);
  const { dataId } = await ask('dataBreakpointInfo', { name: 'ticks' });
  await ask('setDataBreakpoints', { breakpoints: [{ dataId }] });
  await Promise.all([client.assertOutput('stdout', 'area 12'), lineAfter('continue')]);
  expect((await ask('stackTrace')).stackFrames[0].name).toMatch(/^on_tick/);
  await ask('setDataBreakpoints', { breakpoints: [] });
  await Promise.all([client.waitForEvent('terminated'), ask('continue')]);
});

it('stops at a function and at an instruction, both ways, and shows and sets values', async () => {
  const { ask, lineAfter, childrenOf, launch } = connect();
  const valueOf = async (expression) => (await ask('evaluate', { expression })).result;
  await launch({ program: DEBUGGEE_PATH, sourceDirs: [dirname(path)] });
  const { breakpoints } = await ask('setFunctionBreakpoints', {
    breakpoints: [{ name: 'factorial' }, { name: 'none' }],
  });
  expect(breakpoints.map(({ verified }) => verified)).toEqual([true, false]);
  expect([await lineAfter('configurationDone'), await lineAfter('continue')]).toEqual([19, 19]);
  const depth = async () => (await ask('stackTrace')).totalFrames;
  expect(await depth()).toBe(3);
  await lineAfter('reverseContinue');
  expect(await depth()).toBe(2);

  await ask('setFunctionBreakpoints', { breakpoints: [] });
  const [instructionReference] = (await valueOf('shapes.c:33')).split(' ');
  await ask('setInstructionBreakpoints', { breakpoints: [{ instructionReference }] });
  expect(await lineAfter('continue')).toBe(33);
  await ask('setInstructionBreakpoints', { breakpoints: [] });
  const [locals, globals, registers, peripherals] = (await ask('scopes', { frameId: 1 })).scopes;
  expect((await childrenOf(registers)).PC.value).toBe(instructionReference);
  expect((await childrenOf((await childrenOf(peripherals))['Timer A'])).TAT4R.value).toBe('written 0x0B');
  expect((await childrenOf(locals)).total.value).toMatch(/^0 <in \w\w>$/);

  await ask('setVariable', { ...locals, name: 'total', value: '1000' });
  await ask('setVariable', { ...globals, name: 'balance', value: '-7' });
  await ask('setVariable', { ...registers, name: "HL'", value: '0x1234' });
  expect([await valueOf('balance'), await valueOf("$hl'")]).toEqual(['-7', '0x1234']);
  await ask('setBreakpoints', { source: { path }, breakpoints: [{ line: 36 }] });
  await lineAfter('continue');
  expect(await valueOf('partial[4]')).toBe(`${1000 + 2 + 3 + 5 + 7 + 11}`);
});

it('takes console commands while it runs, and pauses', async () => {
  const { client, ask, launch } = connect();
  const type = async (expression) => (await ask('evaluate', { expression, context: 'repl' })).result;
  await launch({ program: firmware(ECHO), watchdog: false, fastSerial: true });
  await ask('configurationDone');
  await Promise.all([client.assertOutput('stdout', 'hi'), type('/send "hi"')]);
  const [{ body }] = await Promise.all([client.waitForEvent('stopped'), ask('pause')]);
  expect(body.reason).toBe('pause');
  expect(await type('/io PCFR')).toMatch(/^PCFR \(0x0055\) = .*0x40/);
  await expect(type('/continue')).rejects.toThrow(/The console takes/);
});

it('refuses a condition when it is set, and takes C expressions in conditions and watches', async () => {
  const { ask, lineAfter, childrenOf, launch } = connect();
  await launch({ program: DEBUGGEE_PATH });
  const conditions = ['m == 3', 'n > 2 && below == 6'].map((condition) => ({ line: 24, condition }));
  const { breakpoints } = await ask('setBreakpoints', { source: { path }, breakpoints: conditions });
  expect(breakpoints).toMatchObject([
    { verified: false, message: expect.stringContaining('named "m"') },
    { verified: true },
  ]);
  expect(await lineAfter('configurationDone')).toBe(24);
  const watch = (expression) => ask('evaluate', { expression, context: 'watch' });
  expect((await watch('below * n')).result).toBe('24');
  expect((await childrenOf(await watch('*(crate.corners + n / 4)'))).x.value).toBe('5');

  await ask('setBreakpoints', { source: { path }, breakpoints: [] });
  const { dataId } = await ask('dataBreakpointInfo', { name: 'ticks' });
  await ask('setDataBreakpoints', { breakpoints: [{ dataId, condition: 'ticks & 2' }] });
  await lineAfter('continue');
  expect((await watch('ticks')).result).toBe('2');
});

it('connects the serial ports that the launch configuration names', async () => {
  const { client, ask, launch } = connect();
  await expect(launch({ program: DEBUGGEE_PATH, forward: ['80'] })).rejects.toThrow(/forward cannot be "80"/);
  await ask('launch', { program: DEBUGGEE_PATH, serial: ['A=file:port-a.txt'] });
  await Promise.all([client.waitForEvent('terminated'), ask('configurationDone')]);
  expect(read('port-a.txt')).toMatch(/^area 12\s+factorial 120/);
});

it('plays a scenario, stops at its failure, and goes back from there', async () => {
  const { client, ask, launch } = connect();
  writeFileSync(
    inWorkspace('a.yaml'),
    `firmware: ${DEBUGGEE_PATH}\nsteps:\n- wait-expression: ticks == 1\n- expect-expression: ratio == 2`,
  );
  await launch({ program: inWorkspace('a.yaml'), ramFill: 'random' });
  const stopAfter = async (command) =>
    (await Promise.all([client.waitForEvent('stopped'), ask(command)]))[0].body;
  const failure = { reason: 'exception', text: expect.stringMatching(/^Failed: step 2.*ratio is 1.5/) };
  expect(await stopAfter('configurationDone')).toMatchObject(failure);
  await stopAfter('reverseContinue');
  expect(await stopAfter('continue')).toMatchObject(failure);
  expect((await ask('evaluate', { expression: 'ticks' })).result).toMatch(/^1\b/);
});
