// What the interpreter notes for a fuzzer or a check. Blocks hand it the instructions that a probe must see.
import { enterFrame, leaveFrames, startActivation } from './frames';
import * as L from './layout';
import { codeAddress, mappingOf } from './mmu';

const COMPARE_MASK = L.COMPARE_COUNT - 1;

/** `location` is the instruction's in Wasm memory. The compiler's `countEdge` finds the same counter. */
function countEdge(location: i32, way: i32, amount: i32): void {
  const counter = ((((location * L.EDGE_MIX) >>> 17) + way) & (L.EDGE_COUNT - 1)) << 1;
  store<u16>(counter, load<u16>(counter, L.EDGES) + amount, L.EDGES);
}

/** After a jump, a call or a return. `target` is negative if it was not taken. */
export function probeFlow(entry: i32, location: i32, target: i32): void {
  const probes = load<i32>(L.PROBES);
  const kind = entry >>> L.ENTRY_PROBE_SHIFT;
  if (probes & L.PROBE_EDGES) {
    if (kind == L.KIND_BRANCH || kind == L.KIND_RETURN_IF) countEdge(location, <i32>(target >= 0), 1);
    else if (kind == L.KIND_COMPUTED) countEdge(location, target, 1);
  }
  if (target < 0 || !(probes & L.PROBE_FRAMES)) return;
  if (kind == L.KIND_CALL) enterFrame();
  else if (kind >= L.KIND_COMPUTED) {
    store<i32>(L.LAST_COMPUTED_JUMP, load<i32>(L.PC));
    leaveFrames(target);
  }
}

/** As a block move starts. Its length counts as a loop's turns would. */
export function probeBlockMove(location: i32): void {
  if (load<i32>(L.PROBES) & L.PROBE_EDGES) countEdge(location, 0, load<i32>(L.BC));
  startActivation();
}

/** After a comparison or a subtraction, whose result gives the other operand. `left` is HL for a word, and else A. */
export function noteCompare(left: i32, isWord: bool): void {
  const result = isWord ? load<i32>(L.HL) : load<i32>(L.SIGN_ZERO) >> L.BYTE_RESULT_SHIFT;
  const pair = (left << 16) | ((left - result) & (isWord ? 0xffff : 0xff));
  const pointers = isWord ? 0 : (load<i32>(L.HL) << 16) | load<i32>(L.DE);
  const index = (((pair + pointers * 31) * L.EDGE_MIX) >>> 16) & COMPARE_MASK;
  const note = L.COMPARES + index * L.COMPARE_SIZE;
  store<i32>(note, isWord ? 2 : 1);
  store<i32>(note, pair, 4);
  store<i32>(note, pointers, 8);
}

/** In front of an interrupt's push. A block move that it breaks into will start again, and count the rest then. */
export function probeInterrupt(): void {
  const pc = load<i32>(L.PC);
  if (load<i32>(L.PROBES) & L.PROBE_EDGES && load<i32>(L.SUSPENDED_OPCODE))
    countEdge(codeAddress(mappingOf(pc), pc), 0, -load<i32>(L.BC));
  leaveFrames(-1);
}
