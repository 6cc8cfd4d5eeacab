// The kinds of value that only parts take.
import { PIN_NAMES } from '../chip/pin';
import { refuse } from '../common/arguments';
import {
  choice,
  type Field,
  findSpelling,
  hexInteger,
  type JsonSchema,
  optional,
  text,
} from '../common/fields';
import { hexBytes } from '../common/hex';

const NAME_PATTERN = '[A-Za-z][A-Za-z0-9_-]{0,31}';
const TERMINAL = new RegExp(`^${NAME_PATTERN}\\.[0-7]$`);

export const chipPin = choice('A pin of the chip.', PIN_NAMES, 'a pin such as PB2 or SMODE0');

export const LINE_FORMS: readonly JsonSchema[] = [
  { enum: PIN_NAMES },
  { type: 'string', pattern: TERMINAL.source },
];

/** A pin of the chip, or a terminal of another part, such as `latch.3`. */
export function line(description: string): Field<string> {
  return {
    check: (value, name) =>
      typeof value === 'string' && TERMINAL.test(value)
        ? value
        : (findSpelling(PIN_NAMES, value) ??
          refuse(name, "a pin such as PD0, or a part's terminal such as latch.3", value)),
    schema: { description, anyOf: LINE_FORMS },
  };
}

export const clockedPort = choice('The clocked serial port that it is on.', ['A', 'B', 'C', 'D']);
export const dataPort = optional(
  choice('The parallel port whose pins carry its data: D only for ports A and B. Default: either.', [
    'C',
    'D',
  ]),
);
export const ioAddress = (description: string): Field<number> => hexInteger(description, 0xffff);
export const ioMask = optional(
  hexInteger('The address bits that it decodes. 0 makes it answer throughout its 8 KB bank.', 0x1fff),
  0x1fff,
);
export const partName = (description: string): Field<string> =>
  text(description, NAME_PATTERN, 'a letter, then up to 31 letters, digits, - or _');

const HEX_BYTES = /^ *([0-9A-Fa-f]{2} *)*$/;

/** Bytes as hexadecimal text, which is their plain form. A program may pass a Uint8Array. */
export function bytes(description: string): Field<string> {
  return {
    check: (value, name) => {
      if (value instanceof Uint8Array) return hexBytes(value);
      const valid = typeof value === 'string' && HEX_BYTES.test(value);
      return valid ? value : refuse(name, 'bytes in hexadecimal, such as "01 FF"', value);
    },
    schema: { description, type: 'string', pattern: HEX_BYTES.source },
  };
}

/** What a `bytes` field holds. */
export const bytesOf = (hex: string): number[] =>
  (hex.match(/\w\w/g) ?? []).map((pair) => parseInt(pair, 16));
