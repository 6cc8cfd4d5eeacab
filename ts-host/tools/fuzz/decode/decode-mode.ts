import { MAX_PREFIXES, XPC_WINDOW } from '../../../../as-core/layout';
import { decode, instructionOf } from '../../../../translator/decoder';
import { PREFIXES } from '../../../../translator/instructions/definition';
import { OPCODE_PAGES } from '../../../../translator/instructions/table';
import type { ChipRevision } from '../../../chip/unit';
import { hexBytes } from '../../../common/hex';
import type { Dice } from '../dice';
import { count, grouped, type Mode, shorter, type Tally } from '../mode';
import { createInterpreter } from '../create-interpreter';
import { listing, rowsMissing } from '../rows';
import { byte, fields, listOf, oneOf, whole } from '../shape';
import { Bench } from './execution';
import { textProblem } from './text';

export interface DecodeCase {
  readonly chip: ChipRevision;
  readonly address: number;
  /** Whether it is a step of the walk through the opcode space. */
  readonly walks: boolean;
  /** Each is decoded once, from its start. Zeros follow it. */
  readonly samples: readonly (readonly number[])[];
}

const CHIPS = ['3000a', '3000'] as const;
const PREFIX_BYTES = Object.values(PREFIXES);
const LONGEST = MAX_PREFIXES + 4;
const HIGHEST_ADDRESS = XPC_WINDOW - 2 * LONGEST;

const ordersOf = (length: number): number[][] =>
  length === 0
    ? [[]]
    : ordersOf(length - 1).flatMap((order) => PREFIX_BYTES.map((prefix) => [...order, prefix]));

/** Every order of up to three prefixes, the longest run that is allowed, and one more than that. */
const PREFIX_RUNS = [
  ...[0, 1, 2, 3].flatMap(ordersOf),
  ...[MAX_PREFIXES, MAX_PREFIXES + 1].map((length) =>
    Array.from({ length }, (_, at) => PREFIX_BYTES[at % 3]),
  ),
];

/** The first cases of every seed. Each takes the 256 opcodes of one page. */
const WALK = PREFIX_RUNS.flatMap((prefixes) =>
  CHIPS.flatMap((chip) => OPCODE_PAGES.map((page) => ({ prefixes, chip, page }))),
);

function generate(dice: Dice, index: number): DecodeCase {
  const address = dice.chance(0.5)
    ? dice.int(0, HIGHEST_ADDRESS)
    : 0x400 * dice.int(1, 55) - dice.int(0, LONGEST);
  const step = WALK[index];
  const leads = [...PREFIX_BYTES, ...OPCODE_PAGES.flat()];
  const samples = dice.list(256, (opcode) => {
    if (!step) return dice.list(LONGEST, () => (dice.chance(0.3) ? dice.pick(leads) : dice.int(0, 0xff)));
    const displacement = step.page.length === 2 ? [dice.byte()] : [];
    return [...step.prefixes, ...step.page, ...displacement, opcode, ...dice.list(3, () => dice.byte())];
  });
  return { chip: step?.chip ?? dice.pick(CHIPS), address, walks: step !== undefined, samples };
}

const padded = (sample: readonly number[]): number[] =>
  Array.from({ length: LONGEST + 1 }, (_, at) => sample[at] ?? 0);

async function check({ chip, address, walks, samples }: DecodeCase, tally: Tally): Promise<string | null> {
  const bench = new Bench(await createInterpreter({ chip }));
  for (const bytes of samples.map(padded)) {
    let fetched = 0;
    const byteAt = (at: number): number => {
      fetched = Math.max(fetched, at - address + 1);
      return bytes[at - address];
    };
    const decoded = decode(byteAt, address, chip === '3000a');
    const isConditional = decoded.index >= 0 && instructionOf(decoded).condition !== undefined;
    const problem =
      (fetched === decoded.length
        ? null
        : `the decoder reads ${fetched} bytes for a length of ${decoded.length}`) ??
      textProblem(decoded, bytes) ??
      bench.problem(decoded, bytes, false) ??
      (isConditional ? bench.problem(decoded, bytes, true) : null);
    if (problem) return `${hexBytes(bytes.slice(0, decoded.length))}: ${problem}`;
    count(tally, 'samples');
    count(tally, decoded.index < 0 ? 'undefined' : `reached ${decoded.index}`);
  }
  if (walks) count(tally, 'walked');
  return null;
}

export const decodeMode: Mode<DecodeCase> = {
  defaultRuns: WALK.length + 200,
  batchSize: 8,
  generate,
  check,
  *simpler(subject) {
    const { samples } = subject;
    for (const fewer of shorter(samples)) yield { ...subject, samples: fewer };
    if (samples.length === 1) for (const bytes of shorter(samples[0])) yield { ...subject, samples: [bytes] };
  },
  describe: async ({ chip, address, samples }) => [
    `Chip ${chip}`,
    ...samples.map((sample) => listing(padded(sample), address, chip === '3000a')[0]),
  ],
  isCase: fields({ chip: oneOf(CHIPS), address: whole(0, HIGHEST_ADDRESS), samples: listOf(listOf(byte)) }),
  summarise: (tally) => [
    `${grouped(tally.samples)} byte strings decoded, assembled again and run; ${grouped(tally.undefined)} were undefined`,
    `${grouped(tally.walked)} of the ${WALK.length} steps of the walk through the opcode space`,
    rowsMissing(tally, 'reached'),
  ],
};
