// The network, with our own firmware as its peer.
import { expect, it } from 'vitest';
import { PRESETS } from '../boards/presets';
import { Circuit } from '../machine/circuit/circuit';
import { boot } from '../entries/testing';
import { attachGateway } from '../machine/attach-gateway';
import { ARP_FOR_BOARD } from '../test-rigs/packet-rig';
import { Debugger } from '../tools/debug/debugger';

const DHCP = 'test-roms/images/web-server.bin';
const FIXED = 'test-roms/images/web-server-fixed.bin';

it.each(['rcm3700', 'rcm3200', 'rcm3300'])(
  'answers a request on the %s, at the same clock each time',
  async (board) => {
    const clocks = [];
    for (const engine of ['blocks', 'jit'] as const) {
      const test = await boot(DHCP, { board, engine });
      const { status, text } = test.request({ path: '/sum', body: 'abc' });
      expect([status, text]).toEqual([200, `bytes: 3\nsum: ${97 + 98 + 99}\n`]);
      expect(test.request('/missing').status).toBe(404);
      clocks.push(test.machine.cycles);
    }
    expect(clocks[0]).toBe(clocks[1]);
  },
);

it('answers from fast RAM alike, whether its code is compiled afresh or taken from earlier machines', async () => {
  const runs = [];
  for (const engine of ['blocks', 'jit', 'jit'] as const) {
    const test = await boot('test-roms/images/web-server-fast-ram.bin', { board: 'rcm3200', engine });
    for (let request = 0; request < 12; request++)
      expect(test.request('/squares/200').text).toMatch(/^1 1\n2 4\n[^]*\n200 40000\n$/);
    runs.push(test.machine.stats);
  }
  const [blocks, first, second] = runs;
  expect([first.cycles, second.cycles]).toEqual([blocks.cycles, blocks.cycles]);
  expect(second.instructionsByEngine.blocks).toBeLessThan(first.instructionsByEngine.blocks / 2);
});

const WITH_ETHERNET = PRESETS.map(({ description }) => description)
  .filter(({ parts }) => parts?.some(({ name }) => name === 'ethernet'))
  .map(({ name }) => name);

it.each(WITH_ETHERNET)(
  'finds the controller of the %s where its ID block says, and serves',
  async (board) => {
    const test = await boot(FIXED, { board, engine: 'blocks' });
    expect(test.request('/squares/2').text).toBe('1 1\n2 4\n');
    test.dispose();
  },
);

it.each(['rcm3700', 'rcm3200', 'rcm3300'])(
  'serves after a flood of frames of every size: %s',
  async (board) => {
    const test = await boot(FIXED, { board });
    test.request('/');
    for (let count = 0; count < 5000; count++)
      test.machine.ethernet!.write(new Uint8Array((37 * count) % 10_000).fill(0xff));
    expect(test.request('/squares/2').text).toBe('1 1\n2 4\n');
  },
);

it('carries a TCP conversation', async () => {
  const test = await boot(FIXED, { board: 'rcm3700' });
  let answer = '';
  const connection = test.gateway.connect(80, {
    onData: (data) => (answer += Buffer.from(data).toString()),
    onEnd: () => test.machine.stop(),
  });
  connection.write(Buffer.from('GET /squares/3 HTTP/1.0\r\n\r\n'));
  expect(test.machine.run({ seconds: 10 }).reason).toBe('stopped');
  expect(answer).toMatch(/^HTTP\/1.0 200 OK\r\n[^]*2 4\n3 9\n$/);
});

it.each(['rcm3700', 'rcm3200', 'rcm3300'])(
  'has a frame on the wire of the %s in a snapshot',
  async (board) => {
    const [first, second] = [await boot(FIXED, { board }), await boot(FIXED, { board })];
    first.waitFor('Serving', { seconds: 5 });
    first.machine.ethernet!.write(Uint8Array.from(ARP_FOR_BOARD));
    first.machine.run({ cycles: 20 });
    second.machine.restore(first.machine.snapshot());
    const operations: number[] = [];
    second.machine.ethernet!.onFrame((frame) => operations.push(frame[21]));
    expect(second.machine.ethernet!.queuedFrames).toBe(1);
    second.machine.run({ seconds: 0.02 });
    expect(operations).toContain(2);
  },
);

it("repeats a conversation from the debugger's history, with no word to the gateway", async () => {
  const { machine } = await boot(DHCP, { board: 'rcm3700' });
  const debug = new Debugger(machine);
  const statuses: unknown[] = [];
  attachGateway(machine).request('/led/on', (answer) => statuses.push('status' in answer && answer.status));
  const start = machine.cycles;
  debug.continue({ seconds: 3 });
  const [end, memory] = [machine.cycles, machine.memory.read(0x80000, 0x80000, 'physical')];
  expect([statuses, machine.pins.PF6.level]).toEqual([[200], false]);

  debug.reverseContinue();
  expect([machine.cycles, machine.pins.PF6.level]).toEqual([start, true]);
  debug.continue({ cycles: end - start });
  expect([machine.cycles, statuses, machine.pins.PF6.level]).toEqual([end, [200], false]);
  expect(Buffer.from(machine.memory.read(0x80000, 0x80000, 'physical')).equals(memory)).toBe(true);
});

it('says why a request fails', async () => {
  const test = await boot(FIXED, { board: 'rcm3700' });
  expect(() => test.request('/', { seconds: 0.001 })).toThrow('waiting for an HTTP response');
  expect(() => test.request('no slash')).toThrow('path must be');
  expect(() => test.request({ port: 81 })).toThrow(/The board .* port 81/);
  const bare = await boot(FIXED);
  expect(() => bare.request('/')).toThrow('needs a board with Ethernet');
});

it("switches one board's broadcasts to the others, until it is unplugged", async () => {
  const machines = [];
  for (const image of [DHCP, FIXED, FIXED]) machines.push((await boot(image, { board: 'rcm3700' })).machine);
  const ports = machines.map(({ ethernet }) => ethernet!);
  const circuit = new Circuit(machines, { delay: 0.001 });
  const unplug = circuit.connectEthernet(...ports);
  const isDiscover = (frame: Uint8Array) => frame[23] === 17 && frame[37] === 67;
  const sent: Uint8Array[] = [];
  const heard: Uint8Array[][] = [[], [], []];
  ports[0].onFrame((frame) => sent.push(frame));
  ports.forEach((port, index) => port.onArrival((frame) => isDiscover(frame) && heard[index].push(frame)));
  while (sent.length === 0 && circuit.seconds < 5) circuit.run({ seconds: 0.01 });
  circuit.run({ seconds: 0.01 });
  expect(heard).toEqual([[], [sent[0]], [sent[0]]]);
  unplug();
  while (sent.length === 1 && circuit.seconds < 10) circuit.run({ seconds: 0.1 });
  circuit.run({ seconds: 0.01 });
  expect([sent.length, heard[1].length]).toEqual([2, 1]);
  expect(() => circuit.connectEthernet(ports[0], null)).toThrow('ports[1] must be the Ethernet port');
  expect(() => circuit.connectEthernet(ports[0], ports[0])).toThrow('one port twice');
});
