// What a harness needs, from the files that the page has.
import { InputError } from '../../ts-host/common/errors';
import { parseFirmware } from '../../ts-host/firmware/formats/firmware';
import { parseSymbols, type SymbolTable } from '../../ts-host/tools/debug/symbols';
import { baseNameOf } from '../../ts-host/tools/debug/symbols/source-names';
import { asksForTest } from '../../ts-host/tools/harness/options';
import type { Files, Setup } from '../../ts-host/tools/harness/setup';
import { ScenarioFile } from '../../ts-host/tools/scenario/scenario-file';
import type * as P from '../protocol';

export const symbolsOf = ({ symbols, sourceNames }: P.Program): SymbolTable =>
  parseSymbols(symbols).renamed(new Map(sourceNames));

/** A file that was picked or dropped has lost its folders. */
function filesOf(all: readonly P.NamedFile[], tell: (message: string) => void): Files {
  const find = (path: string): P.NamedFile | undefined =>
    all.find(({ name }) => name === path) ?? all.find(({ name }) => baseNameOf(name) === baseNameOf(path));
  const read = (path: string): Uint8Array => {
    const file = find(path);
    if (file) return file.contents;
    throw new InputError(`${path} is needed too: open it with the rest, or start r3k web with the scenario`);
  };
  return {
    read: async (path) => read(path),
    async loadStorage({ storage }, folder) {
      const names = Object.keys(storage).filter((name) => find(`${name}.img`));
      for (const name of names) storage[name].load(read(`${name}.img`));
      return names.length > 0 ? undefined : `No image of ${folder} is open, so the board's storage is blank`;
    },
    ofSteps: {
      read,
      write: (path) => tell(`The Workbench does not write ${path}. r3k test does`),
      areSame: (path, other) => path === other,
    },
  };
}

export function setupOf(program: P.Program, tell: (message: string) => void): Setup {
  const { image, snapshot, hardware, scenario, options = {}, data = [] } = program;
  const symbols = { table: symbolsOf(program) };
  return {
    options: { ...options, ...hardware, ...(snapshot && { loadState: snapshot.name }) },
    scenario: scenario && new ScenarioFile(scenario.contents, scenario.name),
    isTest: asksForTest(options),
    firmware: image && parseFirmware(image.contents, image.name),
    files: filesOf(snapshot ? [snapshot, ...data] : data, tell),
    symbols: () => symbols,
  };
}
