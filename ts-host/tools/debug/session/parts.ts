// The board's parts, by the names that the library and scenarios give them.
import { InputError } from '../../../common/errors';
import { type Machine, systemOf } from '../../../machine/machine';
import type { PartValue } from '../../../parts/part';
import type { FittedPart } from '../../../parts/wiring/fitted-parts';

interface Numbers {
  number(text: string): number | bigint;
}

export function findPart(machine: Machine, name: string): FittedPart {
  const { all } = systemOf(machine).parts;
  const part = all.find((each) => each.name === name);
  if (part) return part;
  const names = all.map((each) => each.name).join(', ');
  throw new InputError(`The board has no part "${name}". It has ${names || 'none'}`);
}

function quotedText(text: string): string {
  try {
    return JSON.parse(text) as string;
  } catch {
    throw new InputError(`${text} is no text in quotes`);
  }
}

/** Takes `true`, `false`, a text in quotes or an expression. A control for text needs no quotes. */
export function setControl(
  terms: Numbers,
  machine: Machine,
  name: string,
  control: string,
  text: string,
): void {
  const fitted = findPart(machine, name);
  const valueFor = (type: unknown): PartValue => {
    if (text.startsWith('"')) return quotedText(text);
    if (text === 'true' || text === 'false') return text === 'true';
    if (type !== 'boolean' && type !== 'number' && type !== 'integer') return text;
    const number = Number(terms.number(text));
    return type === 'boolean' ? number !== 0 : number;
  };
  // The part itself refuses a control that it does not have.
  const known = fitted.controls.includes(control);
  machine.parts[name].set(control, valueFor(known && fitted.part.controls![control].field.schema.type));
}
