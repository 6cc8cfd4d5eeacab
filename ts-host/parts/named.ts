/** A row of like controls or readings, such as one for each key. */
export function named<T>(names: readonly string[], make: (index: number) => T): Record<string, T> {
  return Object.fromEntries(names.map((name, index) => [name, make(index)]));
}

/** `ain0`, `ain1` and so on. */
export const numbered = (prefix: string, count: number, first = 0): string[] =>
  Array.from({ length: count }, (_, index) => `${prefix}${first + index}`);
