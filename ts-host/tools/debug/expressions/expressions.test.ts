import { beforeAll, describe, expect, it } from 'vitest';
import { debugAssembly, debugC } from '../../../test-rigs/debugger-rig';
import { Terms } from '../session/terms';

// The values come from the initialisers in test-roms/debug, and from C's rules.
describe('at the end of sum_of_primes', () => {
  let terms: Terms;
  beforeAll(async () => {
    const { debug, runTo } = await debugC();
    runTo('shapes.c:36');
    terms = new Terms(debug);
  });

  it.each([
    ['partial[runs + 1]', '10'],
    ['grid[runs][primes[0]]', '-6'],
    ['crate.next->next->corners[runs].y', '-1'],
    ['-crate.next->shade * 2', '-10'],
    ['(*crate.next).filled', '1'],
    ['*(greeting + 1)', "101 'e'"],
    ['**grid + *(*(grid + 1) + 1)', '-4'],
    ['2**grid[0]', '2'],
    ['&grid[1][0] - &grid[0][1]', '2'],
    ['crate.next == &crate && !(balance > 0)', '1'],
    ['0 && 1 / (runs - 1)', '0'],
    ['1 + 2 * 3 << 1 | 1', '15'],
    ['6 & 3 == 3', '0'],
    ['-7 / 2', '-3'],
    ['-7 % 2', '-1'],
    ['~5 ^ 0b11', '-7'],
    ['7 / 2.0', '3.5'],
    ['ratio * 3', '4.5'],
    ['(float)0.1 == 0.1', '1'],
    ['balance * 100000L', '-10000000000'],
    ['(unsigned)balance', `${2 * 65536 - 100000}`],
    ['(int8_t)0xFEu', '-2'],
    ['(int)-ratio', '-1'],
    ['((struct point *)grid)[1].x', '3'],
    ['*(unsigned char *)&balance', `${0x60} '\`'`],
    ['sizeof grid / sizeof(grid[0]) + sizeof(long)', '6'],
    ['runs?crate.shade:1', '5'],
    ["greeting[0] == 'h' && greeting[5] == '\\0' && '\\n' == 10 && '\\x41' == '=' + 4", '1'],
    ['TAT4R & 3', '3'],
    ['$pc == shapes.c:36', '1'],
    ['$pc > main+4 || $pc >= sum_of_primes', '1'],
    ["$hl' == hl'", '1'],
    ['::calls', '2'],
  ])('%s is %s', (expression, text) => expect(terms.read(expression).text).toBe(text));

  it.each([
    ['grid[2]', /has no element 2/],
    ['partial[runs - 2]', /has no element -1/],
    ['1 || nothing', /is named "nothing"/],
    ['crate + 1', /struct box, which is no number/],
    ['ratio & 1', /takes no float/],
    ['1 / (runs - 1)', /Division by zero/],
    ['1 << 1000000', /Cannot shift/],
    ['area(&crate)', /cannot call/],
    ['runs = 2', /Compare with ==/],
    ['runs++', /changes nothing/],
    ['runs runs', /one C expression/],
    ['grid[', /Cannot read "grid\["/],
    ['(struct none *)0', /No variable has the type struct none/],
  ])('refuses %s', (expression, message) => expect(() => terms.read(expression)).toThrow(message));

  it('refuses a text that could nest too deeply', () =>
    expect(() => terms.read('('.repeat(5000))).toThrow(/at most 1000/));

  it('counts an address in bytes from a symbol, and a pointer in elements', () => {
    const from = (text: string) => terms.address(text).logical - terms.address('grid').logical;
    expect(['grid+2', '&grid[1][runs]', 'grid[0] + runs', '&grid'].map(from)).toEqual([2, 8, 2, 0]);
  });
});

it('checks a condition against the scope of its breakpoint, when it is set', async () => {
  const { debug } = await debugC();
  for (const condition of ['width == 1', 'n == ', 'ticks && crate.lid', 'crate', 'grid[2][0]', 'n / 0'])
    expect(() => debug.addBreakpoint('shapes.c:24', condition)).toThrow(/^Cannot test/);
  expect(debug.points).toEqual([]);
  debug.addBreakpoint('shapes.c:24', 'below > 2 && grid[0][0]');
  debug.continue();
  expect(debug.evaluate('below').number).toBe(6);
});

it('stops, and says why, where a condition fails on a value', async () => {
  const { debug } = await debugC();
  debug.addBreakpoint('on_tick', 'grid[ticks][0] == 99');
  expect(debug.continue()).toMatchObject({
    reason: 'breakpoint',
    message: expect.stringMatching(/has no element 2/),
  });
  expect(debug.evaluate('ticks').number).toBe(2);
});

it('watches a value for a change, both ways, and a variable under a condition', async () => {
  const { debug, runTo } = await debugC();
  runTo('main');
  const { id } = debug.addWatchpoint('ticks & 2');
  const ticks = () => debug.evaluate('ticks').number;
  expect([debug.continue().change, ticks()]).toEqual([{ from: '0', to: '2' }, 2]);
  expect([debug.reverseContinue().id, ticks()]).toEqual([id, 1]);
  expect([debug.continue().id, ticks()]).toEqual([id, 2]);
  expect(debug.continue().reason).not.toBe('watchpoint');
  expect([debug.reverseContinue().change, ticks()]).toEqual([{ from: '0', to: '2' }, 1]);
  expect([debug.continue().id, ticks()]).toEqual([id, 2]);
  debug.remove(id);
  debug.addWatchpoint('ticks', 'write', 1, { condition: 'ticks == 1' });
  expect([debug.reverseContinue().reason, ticks()]).toEqual(['watchpoint', 0]);
  expect(() => debug.addWatchpoint('$hl & 1')).toThrow(/cannot be watched/);
});

it('follows a watched value to where its index leads', async () => {
  const { debug, machine } = await debugAssembly(`
    ld a,0x45; ioi ld (MB0CR+2),a; ld a,0x80; ioi ld (SEGSIZE),a; ld a,0x78; ioi ld (STACKSEG),a
    ld a,1; ld (0x9000),a; ld a,7; ld (0x9100),a; ld a,9; ld (0x9101),a; jr .`);
  debug.addWatchpoint('((char *)0x9100)[*0x9000] == 9');
  expect([debug.continue().change?.to, machine.registers.a]).toEqual(['1', 9]);
});

it('unfolds what an expression leads to', async () => {
  const { debug, runTo } = await debugC();
  runTo('main');
  const [, y] = debug.children('*(crate.corners + 1)');
  expect([y.text, debug.evaluate(y.expression).text]).toEqual(['-1', '-1']);
});
