// The loop over decoded blocks. It handles only plain memory, and makes no call that returns: in front of
// anything else it stops and has the interpreter take the instruction.
import * as L from '../../as-core/layout';
import type { Instruction } from '../instructions/definition';
import type { Space, Width } from '../instructions/effects';
import { Operation } from '../instructions/operation';
import { INSTRUCTIONS } from '../instructions/table';
import { traitsOf } from '../instructions/traits';
import type { Value } from '../values';
import { LOCALS, SourceEffects } from './source-effects';

/** Leaves the switch with PC still unset, which hands the instruction to the interpreter. */
const GIVE_UP = 'break;';

/** Checks and loads come first, and stores wait for `commit`, so that giving up leaves no trace. */
class PlainEffects extends SourceEffects {
  private stores: string[] = [];

  load(space: Space, address: Value, width: Width): Value {
    const pointer = this.check(space, address, width, L.PAGE_READ_END);
    return this.evaluate(`load<u${8 * width}>(${pointer})`, width === 1 ? 0xff : 0xffff);
  }

  store(space: Space, address: Value, width: Width, value: Value): void {
    const pointer = this.check(space, address, width, L.PAGE_WRITE_END);
    this.lines.push(`if (load<u${8 * width}>(${pointer}, ${L.MARKS}) & ${L.WRITE_TRAPS * 0x101}) ${GIVE_UP}`);
    this.stores.push(`store<u${8 * width}>(${pointer}, ${this.text(value)});`);
  }

  signal(): void {
    throw new Error('Only the interpreter signals');
  }

  override commit(): void {
    super.commit();
    this.lines.push(...this.stores);
    this.stores = [];
  }

  protected assign(slot: number, text: string): string {
    if (slot === L.PC) return `pc = ${text};`;
    if (slot === L.XPC) this.stores.push('inline.always(mapXpcWindow());');
    return `store<i32>(${slot}, ${text});`;
  }

  private check(space: Space, address: Value, width: Width, end: number): string {
    const at = this.text(address);
    const page = this.name(`(${at} >>> 8) & 0xf0`);
    const outsideLimits = ` || ${at} < load<i32>(${L.STACK_LOW}) || ${at} + ${width} > load<i32>(${L.STACK_HIGH})`;
    const notPlain = `${at} + ${width} > load<i32>(${page}, ${L.PAGES + end})`;
    this.lines.push(`if (${notPlain}${space === 'data' ? '' : outsideLimits}) ${GIVE_UP}`);
    this.stores.push(`meter -= <i64>(load<u32>(${page}, ${L.PAGES + L.PAGE_WAITS}) << ${width - 1});`);
    return this.name(`load<i32>(${page}, ${L.PAGES + L.PAGE_DELTA}) + ${at}`);
  }
}

/** An op is charged, and `op` moved past it, before its handler runs. So this field is read behind `op`. */
const OPERAND = `load<i32>(op - ${L.OP_SIZE - L.OP_OPERAND})`;

function handlerBody(instruction: Instruction): string {
  const effects = new PlainEffects();
  const { lines } = effects;
  const next = `<i32>load<u16>(block, ${L.BLOCK_END})`;
  const operand = effects.input(OPERAND, 0xffffff);
  const cpu = new Operation(effects, { altd: false, io: false }, operand, effects.input(next, 0xffff));
  const { condition, flow, clocks, clocksIfSkipped = clocks } = instruction;

  if (traitsOf(instruction).setsPriority) lines.push(`if (load<i32>(${L.PENDING_PRIORITY})) ${GIVE_UP}`);
  if (traitsOf(instruction).setsXpc) lines.push(`if (load<i32>(${L.XPC_ROWS_STALE})) ${GIVE_UP}`);
  if (condition) {
    const holds = effects.text(condition(cpu));
    effects.commit();
    lines.push(
      `if (!${holds}) { meter += ${(clocks - clocksIfSkipped) << L.METER_SHIFT}; pc = ${next}; break; }`,
    );
  }
  instruction.operate(cpu);
  effects.commit();
  lines.push(flow ? 'break;' : 'continue;');
  return lines.join(' ');
}

export function hasHandler(instruction: Instruction): boolean {
  const { interpretOnly, beyondBlocks } = traitsOf(instruction);
  return !interpretOnly && !beyondBlocks && !instruction.repeat;
}

export function blockRunnerSource(): string {
  const cases = INSTRUCTIONS.flatMap((instruction, index) =>
    hasHandler(instruction) ? [`      case ${L.FIRST_HANDLER + index}: { ${handlerBody(instruction)} }`] : [],
  );
  return `
import { findBlock, keyOf, leaveBlock } from '../blocks';
import * as L from '../layout';
import { ONE_CLOCK } from '../meter';
import { mappingOf, mapXpcWindow } from '../mmu';

/** Its clocks, less the one instruction that it adds to the count. */
@inline function costOf(op: usize): i64 {
  return (<i64>load<u8>(op, L.OP_CLOCKS) << L.METER_SHIFT) - 1;
}

/** True if the interpreter must take the next instruction. */
export function runBlockChain(block: usize): bool {
  let meter = load<i64>(L.METER);
  let op = block + L.BLOCK_OPS;
  ${LOCALS}
  while (true) {
    if (meter < ONE_CLOCK) break;
    let pc = -1;
    const handler = <i32>load<u16>(op, L.OP_HANDLER);
    meter -= costOf(op);
    op += L.OP_SIZE;
    switch (handler) {
      case L.HANDLER_CHECK_MAPPING: {
        if (inline.always(mappingOf(${OPERAND})) != load<i32>(block, L.BLOCK_KEY) >>> 16) break;
        meter -= 1;
        continue;
      }
${cases.join('\n')}
    }
    if (pc < 0) {
      op -= L.OP_SIZE;
      meter += costOf(op);
      break;
    }

    // A jump has ended the block.
    store<i32>(L.INTERRUPTS_HELD, 0);
    block = block == L.SKETCH ? 0 : inline.always(findBlock(keyOf(pc)));
    const inTail = meter < <i64>load<i32>(L.SLICE_TAIL);
    const concernsCompiler = block && !inTail && (load<u16>(block, L.BLOCK_REGION) || load<i32>(block, L.BLOCK_COUNTDOWN) == 1);
    if (!block || concernsCompiler || meter < ONE_CLOCK) {
      store<i32>(L.PC, pc);
      store<i64>(L.METER, meter);
      return false;
    }
    if (!inTail) store<i32>(block, load<i32>(block, L.BLOCK_COUNTDOWN) - 1, L.BLOCK_COUNTDOWN);
    op = block + L.BLOCK_OPS;
  }
  leaveBlock(block, op, meter);
  return meter >= ONE_CLOCK && load<u16>(op, L.OP_HANDLER) != L.HANDLER_END_OF_BLOCK;
}
`;
}
