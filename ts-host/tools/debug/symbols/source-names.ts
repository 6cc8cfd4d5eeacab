// Debug files name their sources loosely. SDCC drops the folder and turns a hyphen or a blank into `_`, and
// Dynamic C writes capitals and the folders of the machine that compiled.
import type { DebugInfo, LineEntry } from './model';

const partsOf = (path: string): string[] => path.split(/[\\/]/).filter((part) => part !== '' && part !== '.');
export const baseNameOf = (path: string): string => partsOf(path).at(-1) ?? '';

/** What is left of a name when no toolchain could have changed it further. SDCC replaces each byte of UTF-8. */
const blurred = (name: string): string => name.toLowerCase().replace(/[^a-z\d.]+/g, '_');

/** How well one path ends in the other: 0 if it does not, more for each folder, and most for the very name. */
function likeness(a: string, b: string): number {
  const [[leftName, ...left], [rightName, ...right]] = [a, b].map((path) => partsOf(path).reverse());
  if (leftName === undefined || rightName === undefined || blurred(leftName) !== blurred(rightName)) return 0;
  const isPlain = (name: string): boolean => !/[^\w.]/.test(name);
  if (leftName.toLowerCase() !== rightName.toLowerCase() && !isPlain(leftName) && !isPlain(rightName))
    return 0;
  let folders = 0;
  for (; folders < Math.min(left.length, right.length); folders++) {
    if (left[folders] === '..' || right[folders] === '..') break;
    if (left[folders].toLowerCase() !== right[folders].toLowerCase()) return 0;
  }
  return 1 + 2 * folders + Number(left.length === right.length) + (leftName === rightName ? 1000 : 0);
}

/** Whether one path ends in the other, in any case, with either slash, and as SDCC may have spelt it. */
export const sameFile = (a: string, b: string): boolean => likeness(a, b) > 0;

/** Those of the files that are most like the one asked for. */
export function bestFiles(files: readonly string[], asked: string): string[] {
  const scores = files.map((file) => likeness(file, asked));
  const best = scores.reduce((most, score) => Math.max(most, score), 1);
  return files.filter((_, at) => scores[at] === best);
}

/** For each path, its name with as few of its folders as tell it from the others. */
export function shortNames(paths: readonly string[]): Map<string, string> {
  const groups = new Map<string, string[]>();
  for (const path of new Set(paths)) {
    const name = baseNameOf(path);
    if (groups.has(name)) groups.get(name)!.push(path);
    else groups.set(name, [path]);
  }
  const names = new Map<string, string>();
  for (const group of groups.values()) {
    const parts = group.map(partsOf);
    const isShared = (): boolean => parts.every((each) => each.length > 1 && each[0] === parts[0][0]);
    while (isShared()) for (const each of parts) each.shift();
    const longest = parts.reduce((most, each) => Math.max(most, each.length), 0);
    const endings = (count: number): string[] => parts.map((each) => each.slice(-count).join('/'));
    let count = 1;
    while (count < longest && new Set(endings(count)).size < group.length) count++;
    endings(count).forEach((name, at) => names.set(group[at], name || group[at]));
  }
  return names;
}

/** The folder, or else the number, that tells apart each function of modules that have one name. */
function twinFolders(infos: readonly DebugInfo[]): Map<string, { module: string; folder: string }> {
  const modules = infos.find((info) => info.modules.length > 0)?.modules ?? [];
  const objects = infos.find((info) => info.objects.length > 0)?.objects ?? [];
  const byName = new Map<string, DebugInfo['modules']>();
  for (const module of modules) byName.set(module.name, [...(byName.get(module.name) ?? []), module]);
  const folders = new Map<string, { module: string; folder: string }>();
  for (const [module, twins] of byName) {
    if (twins.length < 2) continue;
    const places = objects
      .filter((each) => each.module === module)
      .map(({ path }) => partsOf(path).slice(0, -1).join('/'));
    const areApart = new Set(places).size === twins.length;
    twins.forEach(({ functions }, at) => {
      for (const name of functions)
        folders.set(name, { module, folder: areApart ? places[at] : `#${at + 1}` });
    });
  }
  return folders;
}

/** Gives each line's file the fullest path that any of the debug files knows. */
export function withPaths(
  infos: readonly DebugInfo[],
  lines: readonly LineEntry[],
  functionOf: (line: LineEntry) => string | undefined,
): LineEntry[] {
  const recorded = new Map(infos.flatMap((info) => [...info.paths]));
  const twins = twinFolders(infos);
  return lines.map((line) => {
    const twin = twins.size > 0 ? twins.get(functionOf(line) ?? '') : undefined;
    const isOwnFile = twin && line.file.replace(/\.\w+$/, '').replace(/\W/g, '_') === twin.module;
    const file =
      recorded.get(line.file) ?? (isOwnFile && twin.folder ? `${twin.folder}/${line.file}` : line.file);
    return file === line.file ? line : { ...line, file };
  });
}
