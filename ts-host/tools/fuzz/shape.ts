// Tests of the shape of JSON data, for cases that come from a file.
export type Shape = (value: unknown) => boolean;

export const whole =
  (min: number, max: number): Shape =>
  (value) =>
    Number.isInteger(value) && (value as number) >= min && (value as number) <= max;

export const byte = whole(0, 0xff);
export const word = whole(0, 0xffff);
export const natural = whole(0, Number.MAX_SAFE_INTEGER);
export const text: Shape = (value) => typeof value === 'string';

export const oneOf =
  (choices: readonly unknown[]): Shape =>
  (value) =>
    choices.includes(value);

export const optional =
  (shape: Shape): Shape =>
  (value) =>
    value === undefined || shape(value);

export const listOf =
  (shape: Shape): Shape =>
  (value) =>
    Array.isArray(value) && value.every((item) => shape(item));

export const fields =
  (shapes: Record<string, Shape>): Shape =>
  (value) =>
    typeof value === 'object' &&
    value !== null &&
    Object.entries(shapes).every(([name, shape]) => shape((value as Record<string, unknown>)[name]));
