// Changes a message so that a comparison which it failed would hold. A message has one character for each byte.
import type { Comparison } from './keywords';

export const character = (code: number): string => String.fromCharCode(code & 0xff);
export const spliced = (text: string, at: number, length: number, insert = ''): string =>
  text.slice(0, at) + insert + text.slice(at + length);

/** The first two, and the last. */
const placesOf = (form: string, body: string): number[] =>
  [body.indexOf(form), body.indexOf(form, body.indexOf(form) + 1), body.lastIndexOf(form)].filter(
    (at) => at >= 0,
  );

function inBytes(body: string, width: number, found: number, wanted: number): string[] {
  if (width === 1)
    // A compiler tests a wider number's high byte for 0 with no comparison.
    return placesOf(character(found), body).flatMap((at) => [
      spliced(body, at, 1, character(wanted)),
      spliced(body, at, 2, `${character(wanted)}\0`),
    ]);
  const orders = (value: number): string[] => [
    character(value) + character(value >> 8),
    character(value >> 8) + character(value),
  ];
  return orders(found).flatMap((form, order) =>
    placesOf(form, body).map((at) => spliced(body, at, 2, orders(wanted)[order])),
  );
}

/** The firmware may compare any byte or word of the number that it has read. */
function inDecimals(body: string, width: number, found: number, wanted: number): string[] {
  return Array.from(body.matchAll(/\d{1,9}/g))
    .slice(0, 4)
    .flatMap(({ index, 0: digits }) =>
      [1, 2 ** 8, 2 ** 16, 2 ** 24]
        .filter((weight) => Math.floor(Number(digits) / weight) % 256 ** width === found)
        .slice(0, 1)
        .map((weight) =>
          spliced(body, index, digits.length, String(Number(digits) + (wanted - found) * weight)),
        ),
    );
}

/** `body` lacks the line's `ending`. */
export function answersTo(body: string, { width, left, right }: Comparison, ending: string): string[] {
  return [
    [left, right],
    [right, left],
  ].flatMap(([found, wanted]) => {
    // It has met the message's end where it wanted more.
    const isEnd = width === 1 && (found === 0 || ending.includes(character(found)));
    return [
      ...inBytes(body, width, found, wanted),
      ...inDecimals(body, width, found, wanted),
      ...(isEnd ? [body + character(wanted), body + wanted] : []),
    ];
  });
}
