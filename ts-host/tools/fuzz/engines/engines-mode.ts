import { traitsOf } from '../../../../translator/instructions/traits';
import { hex } from '../../../common/hex';
import { grouped, type Mode, shorter } from '../mode';
import { listing, rowsMissing } from '../rows';
import { type EnginesCase, isEnginesCase, type Line, type Routine, type Setting } from './case';
import { Contender } from './contender';
import { generateCase } from './generate';
import { race } from './race';
import { PROBE } from './system-idioms';

/** Only a line of several instructions is longer. */
const LONGEST_INSTRUCTION = 12;

/** Labels stay, so that what is left still jumps to the same places. */
function* simplerLines(lines: readonly Line[]): Generator<Line[]> {
  const instructions = [...lines.keys()].filter((index) => lines[index].bytes.length > 0);
  for (const kept of shorter(instructions))
    yield lines.filter(({ label }, index) => label || kept.includes(index));
  for (const index of instructions)
    if (lines[index].bytes.length > LONGEST_INSTRUCTION) yield lines.with(index, PROBE);
}

function* simpler(subject: EnginesCase): Generator<EnginesCase> {
  const { clocks, routines, tuning } = subject;
  if (!subject.ownCodeOnly) yield { ...subject, ownCodeOnly: true };
  for (const divisor of [512, 64, 8, 2])
    if (clocks > 1000 * divisor) yield { ...subject, clocks: Math.ceil(clocks / divisor) };
  for (const actions of shorter(subject.actions)) yield { ...subject, actions };
  for (const others of shorter(routines.slice(1))) yield { ...subject, routines: [routines[0], ...others] };
  for (const [index, routine] of routines.entries()) {
    const using = (lines: Line[]): Routine[] => routines.with(index, { ...routine, lines });
    for (const lines of simplerLines(routine.lines)) yield { ...subject, routines: using(lines) };
  }
  for (const remaps of shorter(subject.remaps)) yield { ...subject, remaps };
  for (const settings of shorter(subject.settings)) yield { ...subject, settings };
  if (subject.donor) yield { ...subject, donor: undefined };
  if (tuning.sketchFrom !== undefined) yield { ...subject, tuning: { ...tuning, sketchFrom: undefined } };
  if (tuning.arenaEnd) yield { ...subject, tuning: { ...tuning, arenaEnd: undefined } };
}

const settingsText = (settings: readonly Setting[]): string =>
  settings.map(({ name, value }) => `${name}=${hex(value)}`).join(' ') || 'none';

async function describe(subject: EnginesCase): Promise<string[]> {
  const { routines } = await Contender.create(subject, 'interpreter');
  return [
    `Chip ${subject.chip}, ${subject.flashKB} KB flash, ${subject.ramKB} KB RAM, SP=${hex(subject.registers.sp, 4)}, for ${grouped(subject.clocks)} clocks`,
    `Settings: ${settingsText(subject.settings)}`,
    ...(subject.remaps.length > 0 ? [`Other mappings: ${settingsText(subject.remaps)}`] : []),
    ...(subject.donor ? [`The JIT starts from the code of another machine: ${subject.donor}`] : []),
    ...(subject.actions.length > 0 ? [`Between slices: ${subject.actions.join(', ')}`] : []),
    ...routines.flatMap(({ address, xpc, bytes }) =>
      listing(bytes, address).map((line) => (xpc === undefined ? line : `${hex(xpc)}:${line}`)),
    ),
  ];
}

export const enginesMode: Mode<EnginesCase> = {
  defaultRuns: 500,
  batchSize: 8,
  generate: generateCase,
  check: race,
  simpler,
  describe,
  isCase: isEnginesCase,
  summarise: (tally) => {
    const { instructions = 0, compiledInstructions = 0, skippedInstructions } = tally;
    const share = ((100 * compiledInstructions) / Math.max(1, instructions)).toFixed(1);
    return [
      `${grouped(instructions)} instructions compared on three engines; ${share}% ran compiled`,
      `${grouped(skippedInstructions)} more were skipped as idle, and compared with the interpreter running them`,
      rowsMissing(tally, 'reached'),
      rowsMissing(tally, 'compiled', (row) => !traitsOf(row).interpretOnly),
    ];
  },
};
