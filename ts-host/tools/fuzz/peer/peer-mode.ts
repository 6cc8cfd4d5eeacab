import { assemble } from '../../../../translator/assembler/assemble';
import { instructionOf } from '../../../../translator/decoder';
import { disassemble, SDAS_PREAMBLE } from '../../../../translator/disassembler';
import { hex, hexBytes } from '../../../common/hex';
import { systemOf } from '../../../machine/machine';
import { count, grouped, type Mode, shorter, type Tally } from '../mode';
import { createInterpreter } from '../create-interpreter';
import { writeRegisters } from '../registers';
import { decodeBytes, listing, rowsMissing } from '../rows';
import { byte, fields, listOf } from '../shape';
import { anyInstruction, generateTrial, isComparable } from './generate';
import { KNOWN_DIFFERENCES, knownDifferences } from './known-differences';
import {
  CODE,
  DATA,
  isTrial,
  namedValues,
  type Outcome,
  type Peer,
  runTrial,
  type Trial,
  TRIAL_REGISTERS,
} from './trial';

/** Starting the peer takes longer than running it, so one case has many trials. */
export interface PeerCase {
  readonly trials: readonly Trial[];
  readonly toAssemble: readonly (readonly number[])[];
}

const TRIALS = 64;
const RAM_WITHOUT_WAITS = 0xc5;

function mnemonicOf(bytes: readonly number[]): string {
  const each = decodeBytes(bytes);
  return each.index < 0 ? 'undefined' : instructionOf(each).mnemonic;
}

function outcomeProblem(trial: Trial, ours: Outcome, theirs: Outcome, tally: Tally): string | null {
  const mnemonics = trial.instructions.map(mnemonicOf);
  const [expected, actual] = [namedValues(theirs), namedValues(ours)];
  const known = mnemonics.flatMap(knownDifferences);
  const met = new Set<number>();
  for (const name of Object.keys(actual).filter((name) => actual[name] !== expected[name])) {
    const excuse = known.find(({ values }) => values.test(name));
    if (!excuse)
      return `After ${mnemonics.join('; ')}, ${name} is ${hex(actual[name])} here but ${hex(expected[name])} on sz80`;
    met.add(KNOWN_DIFFERENCES.indexOf(excuse));
  }
  for (const index of met) count(tally, `known ${index}`);
  for (const bytes of trial.instructions) count(tally, `reached ${decodeBytes(bytes).index}`);
  count(tally, 'trials');
  return null;
}

async function assemblerProblem(peer: Peer, { toAssemble }: PeerCase, tally: Tally): Promise<string | null> {
  const lines = toAssemble.map((bytes) => disassemble(decodeBytes(bytes), { byteAt: (at) => bytes[at] }));
  if (lines.length === 0) return null;
  const source = [SDAS_PREAMBLE, '.org 0', ...lines, ''].join('\n');
  const [ours, theirs] = [assemble(source).bytes, await peer.assemble(source)].map(hexBytes);
  count(tally, 'assembled', lines.filter((line) => !line.includes('.db')).length);
  return ours === theirs
    ? null
    : `Our assembler makes ${ours.slice(0, 60)} but sdasrab ${theirs.slice(0, 60)}`;
}

export const createPeerMode = (peer: Peer): Mode<PeerCase> => ({
  defaultRuns: 200,
  batchSize: 1,
  generate: (dice) => ({
    trials: dice.list(TRIALS, () => generateTrial(dice)),
    toAssemble: dice.list(TRIALS, () => anyInstruction(dice)),
  }),
  async check(subject, tally) {
    const [machine, outcomes] = await Promise.all([createInterpreter(), peer.run(subject.trials)]);
    writeRegisters(systemOf(machine), { MB0CR: RAM_WITHOUT_WAITS });
    for (const [index, trial] of subject.trials.entries()) {
      const problem = outcomeProblem(trial, runTrial(machine, trial), outcomes[index], tally);
      if (problem) return problem;
    }
    return assemblerProblem(peer, subject, tally);
  },
  *simpler({ trials, toAssemble }) {
    for (const fewer of shorter(trials)) yield { trials: fewer, toAssemble };
    for (const fewer of shorter(toAssemble)) yield { trials, toAssemble: fewer };
    if (trials.length !== 1) return;
    // Only from the end: an instruction may need the pointer that the one before it loads.
    const [{ instructions }] = trials;
    for (let length = 1; length < instructions.length; length++)
      yield { trials: [{ ...trials[0], instructions: instructions.slice(0, length) }], toAssemble };
  },
  describe: async ({ trials, toAssemble }) => [
    ...toAssemble.flatMap((bytes) => listing(bytes, 0)),
    ...trials.flatMap(({ instructions, registers, data }) => [
      TRIAL_REGISTERS.map((key) => `${key}=${hex(registers[key], 4)}`).join(' '),
      `${hex(DATA, 4)}  ${hexBytes(data)}`,
      ...listing(instructions.flat(), CODE),
    ]),
  ],
  isCase: fields({ trials: listOf(isTrial), toAssemble: listOf(listOf(byte)) }),
  summarise: (tally) => [
    `${grouped(tally.trials)} instructions and short programs compared with sz80`,
    `${grouped(tally.assembled)} instructions assembled by sdasrab too`,
    rowsMissing(tally, 'reached', isComparable),
    ...KNOWN_DIFFERENCES.map(
      ({ reason }, index) => `Known, met ${grouped(tally[`known ${index}`])} times: ${reason}`,
    ),
  ],
});
