/** One mistake that an engine could have. `from` must stand in the file; its first occurrence is replaced. */
export interface Fault {
  readonly name: string;
  readonly file: string;
  readonly from: string;
  readonly to: string;
}

const inFile = (file: string, ...faults: [name: string, from: string, to: string][]): Fault[] =>
  faults.map(([name, from, to]) => ({ name, file, from, to }));

export const FAULTS: readonly Fault[] = [
  ...inFile(
    'translator/jit/lifter.ts',
    ['a RET that is not taken costs its full clocks', '- clocks + clocksIfSkipped', ''],
    ['ALTD is ignored', 'altd: decoded.altd', 'altd: false'],
    ['a changed return address is not noticed', 'isZero(xor(target, expected))', '1'],
    ['an unrolled block move is charged for one pass', 'passes * (repeat.access', '(repeat.access'],
  ),
  ...inFile(
    'translator/jit/path-writer.ts',
    ['an interrupt comes late after the priority falls', 'above(pending, priority)', '0'],
    ['a region runs on after a disturbing I/O access', 'condition: disturbed', 'condition: 0'],
    [
      'a change of XPC leaves the window as it was',
      'xpc !== this.effects.origin.registers[L.XPC >> 2]',
      'false',
    ],
  ),
  ...inFile(
    'translator/jit/path.ts',
    [
      'the last register is not written back',
      'index === PC >> 2',
      'index === PC >> 2 || index === SLOTS.length - 1',
    ],
    ['a slice is overrun by wait states', 'this.reserve(clocks, Infinity);', ''],
  ),
  ...inFile(
    'translator/jit/path-effects.ts',
    ['a store through a pointer leaves stack slots forwarded', 'path.stackBytes.clear()', 'void 0'],
    ['a guard outlives a change of XPC', 'guard.xpc !== xpc', 'false'],
  ),
  ...inFile('translator/jit/emitter.ts', [
    'a register is overwritten before it is read',
    'stillRead |= ',
    'stillRead &= ',
  ]),
  ...inFile(
    'translator/jit/guards.ts',
    ['a guard reaches one byte past its page', 'above(end, limit)', 'above(add(end, -1), limit)'],
    ['a compiled store into code is not trapped', 'L.WRITE_TRAPS', 'L.MARK_WATCHED'],
    ['a push may leave the stack window by a byte', 'window.size)', 'add(window.size, 1))'],
  ),
  ...inFile(
    'translator/jit/entry-checks.ts',
    ["a region's other pages are not checked on entry", '[...this.mappings].slice(1)', '[]'],
    ['wait states are trusted', 'fails = or(fails, this.waitsDiffer());', ''],
    ["a page's place in memory is trusted", "typeof fixed.pointer === 'number'", 'false'],
    ['the frame pointer is trusted', 'if (this.reliesOnFrameOffset)', 'if (false)'],
  ),
  ...inFile(
    'translator/jit/regions.ts',
    ['a region outlives writes to its later blocks', 'i < spans.length', 'i < 2'],
    ['the rest of a stored module is taken up unchecked', ' && other.origin.isIn(this.cache.memory)', ''],
  ),
  ...inFile(
    'translator/jit/code-store.ts',
    ['stored code is taken for other bytes', 'u8[at] !== bytes[from++] || ', ''],
    ['stored code runs over a breakpoint', ' || u8[at + L.MARKS] & L.MARK_BREAK', ''],
    ['stored code is taken for another chip', 'memory.get(L.IS_3000A) !== this.is3000A', 'false'],
  ),
  ...inFile(
    'as-core/sketch.ts',
    [
      'a sketch runs over a breakpoint',
      '(L.MARK_CODE | L.MARK_BREAK) * EACH_BYTE',
      'L.MARK_CODE * EACH_BYTE',
    ],
    ['a sketch runs on into a remapped page', 'pc <= lastStart && ', ''],
    ['a sketch fetches with no wait states', ' + length * waits', ''],
  ),
  ...inFile('translator/cache/code-index.ts', [
    "a write to a block's last byte is missed",
    'span.end <= start',
    'span.end - 1 <= start',
  ]),
  ...inFile(
    'translator/cache/block-builder.ts',
    [
      'a block runs on into a remapped page',
      'op = writeOp(memory, op, L.HANDLER_CHECK_MAPPING, 0, 0, lastByte)',
      'void 0',
    ],
    ['a block forgets the hold on interrupts', '? L.OP_PRIVILEGED', '? 0'],
  ),
  ...inFile('ts-host/chip/memory/memory-bus.ts', [
    'a write by the host invalidates nothing',
    'this.cache.invalidate(',
    'void (',
  ]),
  ...inFile('ts-host/machine/run/bursts.ts', ['a burst costs no wait states', '= waitStates', '= 0']),
  ...inFile('ts-host/parts/ethernet/dp8390.ts', [
    'a burst passes the end of a transfer',
    'rbcr || 0x10000) - 1',
    'rbcr || 0x10000)',
  ]),
  ...inFile(
    'as-core/bulk-copy.ts',
    ['a block move takes too much of a burst', 'load<i32>(L.BURST_LENGTH) - used', 'L.MAX_BURST - used'],
    [
      'a block move through a burst overruns its slice',
      'clocksBefore - clocksLeft();\n  let count = min(load<i32>(L.BC) - 1, (clocksLeft() - 1) / passClocks)',
      'clocksBefore - clocksLeft();\n  let count = load<i32>(L.BC) - 1',
    ],
  ),
  ...inFile(
    'ts-host/machine/run/idle-skipper.ts',
    ['an idle skip ignores a counter', 'register.steadyFor?.() ?? 0', 'Infinity'],
    ['an idle skip flips the status of busy flash', ' && this.statusReads % 2 === 0', ''],
  ),
  ...inFile(
    'ts-host/chip/peripherals/serial/clocked-mode.ts',
    ['a port that can interrupt is quiet', 'control & Control.PRIORITY || ', ''],
    ['a port whose clock is watched is quiet', ' && !clock.watched', ''],
  ),
  ...inFile('ts-host/machine/run/slice.ts', [
    'an alarm stays quiet after a write',
    'this.scheduler.quietAlarm = null;',
    '',
  ]),
  ...inFile('ts-host/parts/storage/sd-link.ts', ["a card's notice comes late", ' && !endsSomething', '']),
  ...inFile('translator/cache/core-memory.ts', [
    'a region runs on after the host has set a field',
    'this.i32[L.DISTURBED >> 2] = 1;',
    '',
  ]),
];
