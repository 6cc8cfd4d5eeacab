// Which instructions the probes of as-core/probes.ts must see.
import * as L from '../../as-core/layout';
import type { Instruction } from './definition';

export function probeKindOf({ flow, condition, mnemonic }: Instruction): number {
  if (flow === 'call') return L.KIND_CALL;
  if (flow === 'return') return condition ? L.KIND_RETURN_IF : L.KIND_RETURN;
  if (flow) return condition ? L.KIND_BRANCH : mnemonic.includes('(') ? L.KIND_COMPUTED : 0;
  return /^(CP|SUB)\b/.test(mnemonic)
    ? L.KIND_COMPARE
    : /^SBC HL,(BC|DE)/.test(mnemonic)
      ? L.KIND_COMPARE_WORD
      : 0;
}

/** By kind. */
const PROBES_OF = new Map([
  [L.KIND_COMPARE, L.PROBE_COMPARES],
  [L.KIND_COMPARE_WORD, L.PROBE_COMPARES],
  [L.KIND_BRANCH, L.PROBE_EDGES],
  [L.KIND_CALL, L.PROBE_FRAMES],
  [L.KIND_COMPUTED, L.PROBE_EDGES | L.PROBE_FRAMES],
  [L.KIND_RETURN_IF, L.PROBE_EDGES | L.PROBE_FRAMES],
  [L.KIND_RETURN, L.PROBE_FRAMES],
]);

export const isProbed = (instruction: Instruction, probes: number): boolean =>
  probes !== 0 && ((PROBES_OF.get(probeKindOf(instruction)) ?? 0) & probes) !== 0;
