// The Wasm that snippets become. `$0` is the meter, and `$1` the address at which a region leaves.
import { describe, expect, it } from 'vitest';
import { wasmText } from '../../scripts/wasm-text';
import { bootToSource, STOP } from '../../ts-host/test-rigs/cpu-rig';
import { compile } from './compiler';
import { describePlan } from './describe';

async function regionOf(snippet) {
  const plans = [];
  const compiler = (batch) => (plans.push(...batch), compile(batch));
  const { runFrom, labels } = await bootToSource(
    `jp start; .org 0x400; start: ${snippet}; ${STOP}`,
    {},
    { compiler },
  );
  for (let run = 0; run < 4; run++) runFrom('start');
  const plan = plans.find(({ blocks }) => (blocks[0].key & 0xffff) === labels.start);
  return { plan: describePlan(plan), wasm: wasmText(plan) };
}

/** Clocks and instructions leave the meter in one subtraction. */
const charge = (clocks, instructions) =>
  `(local.set $0 (i64.sub $0 (i64.extend_i32_s ${(clocks << 20) - instructions})))`;
const count = (text, part) => text.split(part).length - 1;

describe('a region', () => {
  it('folds a run of increments into one sum, and pays for them once', async () => {
    const { wasm } = await regionOf('inc hl; inc hl; inc hl');
    expect(wasm).toContain('(store HL (and (add (load HL) 3) 65535))');
    expect(wasm).toContain(charge(3 * 2, 3));
  });

  it('computes no flag that a later instruction overwrites', async () => {
    const { wasm } = await regionOf('add hl,de; or a');
    expect(wasm).toContain('(store CARRY 0)');
    expect(count(wasm, 'store CARRY')).toBe(1);
  });

  it('passes a pushed value straight to the pop, and still leaves it on the stack', async () => {
    const { wasm } = await regionOf('push hl; pop de');
    expect(wasm).toMatch(/\(store16 \$\d+ \(load HL\)\)/);
    expect(wasm).toContain('(store DE (load HL))');
    expect(wasm).not.toContain('store SP');
  });

  it("reaches a global at a constant address, having checked its page's place on entry", async () => {
    const { wasm } = await regionOf('ld hl,(0x9000); inc hl; ld (0x9002),hl');
    const [, delta] = /\(load16_u offset=36864 (\d+)\)/.exec(wasm);
    expect(wasm).toContain(`(store16 offset=36866 ${delta}`);
    expect(wasm).toMatch(new RegExp(`\\(xor \\(load offset=\\d+ 0\\) ${delta}\\)`));
  });

  it('keeps a counted loop in locals, and checks the meter on each pass', async () => {
    const { plan, wasm } = await regionOf('ld b,5; again: add hl,de; djnz again');
    expect(plan).toMatch(/ {2}0402 {2}add hl,de\n {2}0403 {2}djnz 0x0402\n {2}-> jumps to block \d/);
    const loop = wasm.slice(wasm.indexOf('(loop'));
    expect(loop).toContain(charge(2 + 5, 2));
    expect(loop).toContain('(i64.lt_s $0');
    expect(loop).not.toContain('(load HL)');
  });

  it('saves the registers that have changed before an I/O access, and then looks for a disturbance', async () => {
    const { wasm } = await regionOf('ld bc,0x1234; ioi ld a,(0x30)');
    expect(wasm).toMatch(
      /\(store BC 4660\)[^]*\(i64\.store METER \$0\)[^]*\(call \S+ 1 48\)[^]*\(load DISTURBED\)/,
    );
  });
});
