import { InputError } from '../../../common/errors';
import { type Machine, systemOf } from '../../../machine/machine';
import { markOnce } from '../break-marks';
import type { SymbolTable } from '../symbols';
import { keyOf } from '../symbols/address';

export interface FileCoverage {
  readonly file: string;
  /** Each line that has code, in order. */
  readonly lines: readonly { readonly line: number; readonly hit: boolean }[];
  readonly functions: readonly { readonly name: string; readonly line: number; readonly hit: boolean }[];
}

export interface Coverage {
  /** What has run so far. */
  report(): FileCoverage[];
  stop(): void;
}

/** Notes which lines run from now on. Each costs one stop of compiled code, the first time. */
export function startCoverage(machine: Machine, symbols: SymbolTable): Coverage {
  const system = systemOf(machine);
  if (!symbols?.lines?.length)
    throw new InputError(
      'Coverage needs line numbers: build with sdcc --debug, and keep the .cdb file beside the image',
    );
  const reached = new Set<number>();
  const starts = new Map(symbols.lines.map(({ address }) => [keyOf(address), address]));
  const marks = [...starts].map(([key, address]) => markOnce(system, address, () => reached.add(key)));
  return {
    report: () => summarise(symbols, reached),
    stop: () => marks.splice(0).forEach((unmark) => unmark()),
  };
}

function summarise(symbols: SymbolTable, reached: ReadonlySet<number>): FileCoverage[] {
  const files = new Map(
    symbols.files.map((file) => [
      file,
      { lines: new Map<number, boolean>(), functions: new Map<string, FileCoverage['functions'][number]>() },
    ]),
  );
  for (const { file, line, address } of symbols.lines) {
    const { lines, functions } = files.get(file)!;
    const hit = reached.has(keyOf(address));
    lines.set(line, hit || lines.get(line) === true);
    const match = symbols.symbolAt(address);
    const name = match?.offset === 0 && match.symbol.kind === 'code' ? match.symbol.name : undefined;
    // A header's static function has a copy in each module that uses it.
    const known = name === undefined ? undefined : functions.get(name);
    if (name) functions.set(name, { name, line: known?.line ?? line, hit: hit || known?.hit === true });
  }
  return [...files].map(([file, { lines, functions }]) => ({
    file,
    lines: [...lines].map(([line, hit]) => ({ line, hit })).sort((a, b) => a.line - b.line),
    functions: [...functions.values()],
  }));
}
