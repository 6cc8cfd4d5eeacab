export interface KnownDifference {
  /** Matches mnemonics of the instruction table. */
  readonly instructions: RegExp;
  /** Matches the names of the values that may differ. All others must still agree. */
  readonly values: RegExp;
  readonly reason: string;
}

export const ONLY_LV = /^flag LV'?$/;

/** Where sz80 0.6.4 departs from the Instruction Reference Manual, or where the manual leaves a choice. */
export const KNOWN_DIFFERENCES: readonly KnownDifference[] = [
  {
    instructions: /^(AND|OR|XOR|RLC?|RRC?|SLA|SRA|SRL) /,
    values: ONLY_LV,
    reason: "After logic and shifts, L is the OR of the result's top four bits. sz80 does not compute that",
  },
  {
    instructions: /^BIT /,
    values: ONLY_LV,
    reason: 'BIT changes only Z. sz80 changes L/V too',
  },
  {
    instructions: /^R[LR]A$/,
    values: /^flag (S|Z|LV)$/,
    reason: 'RLA and RRA change only C. sz80 changes S, Z and L/V too',
  },
  {
    instructions: /^(AND|OR) (HL|I[XY]),DE$/,
    values: /^flag [SZ]$/,
    reason: 'AND and OR on words set S and Z from the 16-bit result. sz80 does not always',
  },
  {
    instructions: /^RR I[XY]$/,
    values: /^(I[XY]|flag [SZC])$/,
    reason: 'RR IX and RR IY rotate their register. sz80 leaves it as it was',
  },
  {
    instructions: /^ADD SP,d$/,
    values: /^flag C$/,
    reason: 'ADD SP,d sets C, here from the 16-bit sum with d sign-extended. sz80 keeps C',
  },
  {
    instructions: /^(LD[ID]SR|LS[ID]D?R)$/,
    values: ONLY_LV,
    reason: "The 3000A's block moves clear L/V when BC reaches 0, as LDIR does. sz80 keeps it",
  },
  {
    instructions: /^UMS$/,
    values: /^(flag C|DE'|memory .*)$/,
    reason:
      "UMS keeps the product's upper part in DE', as Digi's long subtraction needs. sz80 keeps its negative",
  },
];

export const knownDifferences = (mnemonic: string): KnownDifference[] =>
  KNOWN_DIFFERENCES.filter(({ instructions }) => instructions.test(mnemonic));
