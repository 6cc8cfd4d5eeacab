// Writes a scenario that is another one with one step replaced. It needs no option, and its paths start from its
// own folder.
import { dirname, relative } from 'node:path';
import { Document, isScalar, visit } from 'yaml';
import { isMapping } from '../../common/nested-fields';
import { keysOf, locateOptions, type OptionName, type Options, optionsOf } from '../../tools/harness/options';
import type { Plan } from './plan';

/** Those whose plain form is not how a scenario spells them. */
const SPELLINGS: Partial<Record<OptionName, (value: never) => unknown>> = {
  maxTime: (seconds: number) => `${Number(seconds.toFixed(9))}s`,
  dns: (hosts: Record<string, string>) => Object.entries(hosts).map((entry) => entry.join('=')),
};
const PATH_KEYS = ['save-to', 'compare-with'];

export interface Derivation {
  readonly heading: string;
  readonly options: Options;
  /** The step with one of these keys gives way to `steps`. */
  readonly replaced: readonly string[];
  readonly steps: readonly object[];
}

export function deriveScenario(
  { scenario, locate }: Plan,
  path: string,
  { heading, options, replaced, steps }: Derivation,
): string {
  const fromThere = (each: string): string => relative(dirname(path), each) || '.';
  const located = locateOptions(
    Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)),
    fromThere,
  );
  const original = scenario!.written;
  const keys = optionsOf('scenario').flatMap(([name]) => {
    const value = located[name];
    if (value === undefined) return [];
    // A description has had its defaults filled in.
    const given = name === 'board' && isMapping(original.board) ? original.board : value;
    return [[keysOf('scenario', name).at(-1), SPELLINGS[name]?.(value as never) ?? given]];
  });
  const all = (original.steps as object[]).flatMap((step) =>
    replaced.some((key) => key in step) ? steps : [step],
  );
  const document = new Document(
    { name: original.name, ...Object.fromEntries(keys), steps: all },
    { aliasDuplicateObjects: false },
  );
  visit(document, {
    Seq: (_, list) => void (list.flow = list.items.every(isScalar)),
    Scalar: (_, scalar) =>
      void (
        typeof scalar.value === 'string' &&
        /[\t\n\r]/.test(scalar.value) &&
        (scalar.type = 'QUOTE_DOUBLE')
      ),
    Pair(_, { key, value }) {
      if (isScalar(key) && isScalar(value) && PATH_KEYS.includes(key.value as string))
        value.value = fromThere(locate(String(value.value)));
    },
  });
  return `# ${heading}\n${document.toString({ lineWidth: 0, doubleQuotedAsJSON: true, flowCollectionPadding: false })}`;
}
