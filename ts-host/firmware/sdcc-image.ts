// SDCC's start-up code differs from one release to the next, so it is known by its steps and not by their order.
import { contains, isAt } from './byte-pattern';

/** Its vector table begins here at the earliest. */
const START_UP_LENGTH = 0x100;
/** `ld a,n; ld iir,a` */
const SET_IIR = '3e ?? ed 4f';
/** Stores to MB2CR, SEGSIZE and STACKSEG, and `ld sp,0xe000`. */
const STEPS = [SET_IIR, '3e 05 d3 32 16 00', '3e a8 d3 32 13 00', '3e 76 d3 32 11 00', '31 00 e0'];
const ENOUGH_STEPS = 4;
/** A store to MMIDR and then to EDMR, which is how a Rabbit 4000 is switched to its own instructions. */
const SWITCH_MODE = 'd3 32 10 00 d3 32 20 04';

export function classifySdcc(flat: Uint8Array): { kind: string; unfit?: string } | undefined {
  const code = flat.subarray(0, START_UP_LENGTH);
  if (!isAt(code, 0, SET_IIR) && STEPS.filter((step) => contains(code, step)).length < ENOUGH_STEPS)
    return undefined;
  return {
    kind: 'SDCC program',
    unfit: contains(code, SWITCH_MODE) ? 'is for a Rabbit 4000 or later' : undefined,
  };
}
