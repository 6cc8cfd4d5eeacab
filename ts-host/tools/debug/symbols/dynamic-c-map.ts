import { addressOf } from './address';
import { dynamicCType } from './c-types';
import { type Address, type DebugInfo, emptyInfo, type Variable } from './model';

type Section = 'functions' | 'data' | 'locals' | 'other';

/** In this order, since the heading of the locals speaks of functions too. */
const HEADINGS: readonly [RegExp, Section][] = [
  [/macro|call graph|segment/i, 'other'],
  [/param|local auto|offset/i, 'locals'],
  [/global|static/i, 'data'],
  [/function/i, 'functions'],
];
const PLACED = /^(?:([\da-f]{1,4}):)?([\da-f]{4}) (\d{1,7}|\*) (\S+)(?: (.*))?$/i;
const LOCAL = /^([-+]?\d{1,5}) (SP|IX) (\d{1,7}) ([^\s:]+):(\S+)(?: (.*))?$/i;
/** A file's name and a type may both hold blanks. The line number stands between them. */
const SOURCE = /^(.*?\.\w+|\S+) (\d{1,9})(?: (.*))?$/;
const MAX_ROW = 1000;

export function parseDynamicCMap(lines: Iterable<string>): DebugInfo {
  const info = { ...emptyInfo(), entriesOnly: true };
  const locals = new Map<string, Variable[]>();
  const localsOf = (owner: string): Variable[] => locals.get(owner) ?? locals.set(owner, []).get(owner)!;
  const typeText = (rest = ''): string => SOURCE.exec(rest)?.[3] ?? '';

  const addFunction = (name: string, address: Address, size: number | undefined, rest = ''): void => {
    info.definitions.push({ name, kind: 'code', address, size, locals: localsOf(name) });
    const [, file, line] = SOURCE.exec(rest) ?? [];
    if (file) info.lines.push({ file: file.replace(/^\\/, ''), line: Number(line), address });
  };
  const addDatum = (name: string, address: Address, size: number | undefined, rest = ''): void => {
    info.definitions.push({ name, kind: 'data', address, size });
    if (size === undefined) return;
    const [own, owner] = name.split(':').reverse();
    const type = dynamicCType(typeText(rest), size);
    (owner ? localsOf(owner) : info.globals).push({ name: own, type, location: { kind: 'memory', address } });
  };

  let section: Section = 'other';
  for (const line of lines) {
    if (line.length > MAX_ROW) continue;
    if (line.startsWith('//')) {
      section = HEADINGS.find(([words]) => words.test(line))?.[1] ?? section;
      continue;
    }
    const row = line.replace(/\s+/g, ' ');
    const local = LOCAL.exec(row);
    const placed = section === 'functions' || section === 'data' ? PLACED.exec(row) : null;
    if (local) {
      const [, offset, register, size, owner, name, rest] = local;
      // The compiler's own marks, such as that of a #GLOBAL_INIT section.
      if (Number(size) === 0) continue;
      const base = register.toUpperCase() === 'SP' ? 'sp' : 'ix';
      const type = dynamicCType(typeText(rest), Number(size));
      localsOf(owner).push({ name, type, location: { kind: 'stack', base, offset: Number(offset) } });
    } else if (placed) {
      const [, segment, logical, size, name, rest] = placed;
      const address = addressOf(parseInt(logical, 16), segment ? parseInt(segment, 16) & 0xff : undefined);
      (section === 'data' ? addDatum : addFunction)(name, address, Number(size) || undefined, rest);
    }
  }
  return info;
}
