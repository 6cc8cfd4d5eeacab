// Checks on what a program passes to the library. Each error names the argument.
import { InputError } from './errors';

const LONGEST_QUOTED = 200;

/** A user's text, as a message shows it. */
export const quoted = (text: string): string =>
  JSON.stringify(text.slice(0, LONGEST_QUOTED)) + (text.length > LONGEST_QUOTED ? '...' : '');

function describeValue(value: unknown): string {
  if (typeof value === 'string') return quoted(value);
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value)) return 'an array';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

export function refuse(name: string, expected: string, value: unknown): never {
  throw new InputError(`${name} must be ${expected}, not ${describeValue(value)}`);
}

export function requireFunction(value: unknown, name: string): void {
  if (typeof value !== 'function') refuse(name, 'a function', value);
}

export function requireBoolean(value: unknown, name: string): boolean {
  return typeof value === 'boolean' ? value : refuse(name, 'true or false', value);
}

export function requireInteger(value: unknown, name: string, min: number, max: number): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max) return value;
  return refuse(name, `a whole number from ${min} to ${max}`, value);
}

export function requireNonNegative(value: unknown, name: string): number {
  return typeof value === 'number' && value >= 0 ? value : refuse(name, 'a number, 0 or more', value);
}

export function requireOneOf<T extends string>(value: unknown, name: string, choices: readonly T[]): T {
  return choices.includes(value as T) ? (value as T) : refuse(name, `one of ${choices.join(', ')}`, value);
}

/** A misspelt option would otherwise be ignored in silence. */
export function requireOptions(value: unknown, name: string, known: readonly string[]): void {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) refuse(name, 'an object', value);
  const unknown = Object.keys(value).find((key) => !known.includes(key));
  if (unknown !== undefined) {
    throw new InputError(`${name} has no option ${quoted(unknown)}; it has ${known.join(', ')}`);
  }
}
