// Checks the `parts` of a board file: each part's options, then how they are wired together.
import { InputError } from '../../common/errors';
import { choice, type Field, refined } from '../../common/fields';
import { hex } from '../../common/hex';
import { isMapping, list, record, variants } from '../../common/nested-fields';
import { partName } from '../fields';
import type { PartDescription, Wiring } from '../part';
import { findPartType, PART_TYPES } from '../part-types';
import { bankOf, overlap } from './io-ranges';

/** Each is compared with every other. */
const MAX_PARTS = 500;
const PART_NAME = partName('What programs, scenarios and other parts call it.');

interface Wired extends Wiring {
  readonly name: string;
  readonly type: string;
}

const ANY_PART = variants<PartDescription>(
  'type',
  Object.fromEntries(
    PART_TYPES.map(({ type, description, options }) => [
      type,
      record(description, { type: choice(description, [type]), name: PART_NAME, ...options }),
    ]),
  ),
);

/** An error calls it by its name. */
const PART: Field<PartDescription> = {
  check: (value, place) =>
    ANY_PART.check(
      value,
      isMapping(value) ? `board.parts.${PART_NAME.check(value.name, `${place}.name`)}` : place,
    ),
  schema: ANY_PART.schema,
};

function wiringOf(part: PartDescription): Wired {
  try {
    return { name: part.name, type: part.type, ...findPartType(part.type)!.wiring(part) };
  } catch (error) {
    throw error instanceof InputError ? new InputError(`board.parts.${part.name}: ${error.message}`) : error;
  }
}

const present = (lines: Wiring['reads'] = []): string[] => lines.filter((line) => line !== undefined);
const outputsOf = ({ drives, shares }: Wired): string[] => [...present(drives), ...present(shares)];

function checkAlone(part: Wired, parts: readonly Wired[]): void {
  const lines = [...present(part.reads), ...outputsOf(part), ...present([part.spi?.select])];
  lines.forEach((line, index) => {
    if (lines.indexOf(line) < index) throw new InputError(`Part ${part.name} is wired to ${line} twice`);
    const [owner, terminal] = line.split('.');
    if (terminal !== undefined && !parts.some(({ name, terminals }) => name === owner && terminals))
      throw new InputError(
        `Part ${part.name} is wired to ${line}, but no latch or input port is named ${owner}`,
      );
  });
  if (part.spi?.dataPort === 'D' && part.spi.port > 'B')
    throw new InputError(`Part ${part.name} is on serial port ${part.spi.port}, which has no pins on port D`);
  const bus = part.i2c?.bus;
  if (bus !== undefined && !parts.some(({ name, type }) => name === bus && type === 'i2c-bus'))
    throw new InputError(`Part ${part.name} is on the bus ${bus}, but no i2c-bus has that name`);
}

/** What the two cannot both do, if anything. */
function clash(a: Wired, b: Wired): string | undefined {
  const driven =
    present(a.drives).find((line) => outputsOf(b).includes(line)) ??
    present(b.drives).find((line) => outputsOf(a).includes(line));
  if (driven) return `both drive ${driven}`;
  const range = a.io?.find((one) => b.io?.some((other) => overlap(one, other)));
  if (range) return `both take I/O bank ${bankOf(range)}, at ${hex(range.address, 4)}`;
  if (a.spi && a.spi.port === b.spi?.port && a.spi.select === b.spi.select)
    return `are both on serial port ${a.spi.port} with the select ${a.spi.select}`;
  const address = a.i2c?.addresses.find((one) => b.i2c?.bus === a.i2c?.bus && b.i2c?.addresses.includes(one));
  if (address !== undefined) return `both answer to ${hex(address)} on the bus ${a.i2c?.bus}`;
}

function checkWiring(specs: readonly PartDescription[]): readonly PartDescription[] {
  const parts = specs.map(wiringOf);
  parts.forEach((part, index) => {
    checkAlone(part, parts);
    for (const earlier of parts.slice(0, index)) {
      // Names become those of files, which may not tell the cases apart.
      if (earlier.name.toLowerCase() === part.name.toLowerCase())
        throw new InputError(`Two parts are named ${part.name}`);
      const what = clash(earlier, part);
      if (what) throw new InputError(`Parts ${earlier.name} and ${part.name} ${what}`);
    }
  });
  return specs;
}

/** Gives the parts with their defaults filled in. */
export const PARTS = refined(
  list('The other chips, and the LEDs, buttons and displays.', PART, 0, MAX_PARTS),
  checkWiring,
);
