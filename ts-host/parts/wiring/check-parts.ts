// Checks the `parts` of a board file: each part's options, then how they are wired together.
import { refuse, requireOptions } from '../../common/arguments';
import { InputError } from '../../common/errors';
import { hex } from '../../common/hex';
import { nearestName } from '../../common/nearest-name';
import { NAME_PATTERN, text } from '../fields';
import type { PartDescription, PartType, Wiring } from '../part';
import { findPartType, PART_TYPES } from '../part-types';
import { bankOf, overlap } from './io-ranges';

export const PART_NAME = text(
  'What programs, scenarios and other parts call it.',
  NAME_PATTERN,
  'a letter, then up to 31 letters, digits, - or _',
);

interface Wired extends Wiring {
  readonly name: string;
  readonly type: string;
}

function typeOf(type: unknown, where: string): PartType {
  const found = findPartType(type);
  if (found) return found;
  const names = PART_TYPES.map((each) => each.type);
  if (typeof type !== 'string') refuse(`${where}.type`, `one of ${names.join(', ')}`, type);
  const advice = `The nearest is ${nearestName(type.toLowerCase(), names)}; there are ${names.join(', ')}`;
  throw new InputError(`${where} has the unknown type ${JSON.stringify(type)}. ${advice}`);
}

function checkPart(part: PartDescription, index: number): PartDescription {
  if (typeof part !== 'object' || part === null || Array.isArray(part))
    refuse(`board.parts[${index}]`, 'an object', part);
  const name = PART_NAME.check(part.name, `board.parts[${index}].name`);
  const where = `board.parts.${name}`;
  const { type, options } = typeOf(part.type, where);
  requireOptions(part, where, ['type', 'name', ...Object.keys(options)]);
  const values = Object.entries(options).map(([key, field]) => [
    key,
    field.check(part[key], `${where}.${key}`),
  ]);
  return { type, name, ...Object.fromEntries(values.filter(([, value]) => value !== undefined)) };
}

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

/** Returns the parts with their defaults filled in. Each error names the part. */
export function checkParts(descriptions: readonly PartDescription[]): PartDescription[] {
  if (!Array.isArray(descriptions)) refuse('board.parts', 'an array', descriptions);
  const specs = Array.from(descriptions, checkPart);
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
