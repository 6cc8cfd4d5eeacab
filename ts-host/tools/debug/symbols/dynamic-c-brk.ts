// Dynamic C's list of the statements that its debugger can stop at: `PATH([from],[to]@[LINE,COLUMN])->XPC:ADDRESS`.
import { addressOf } from './address';
import { type DebugInfo, emptyInfo } from './model';
import { baseNameOf } from './source-names';

export const BRK_SIGN = /^a total of \d+ breakpoints|@\[\d+,\d+\]\)->/;
const PLACE = /@\[(\d{1,9}),\d+\]\)-> ?(\*\*|[\da-f]{1,2}): {0,3}([\da-f]{1,4})$/i;

export function parseDynamicCBrk(lines: Iterable<string>): DebugInfo {
  const info = emptyInfo();
  const pathsByName = new Map<string, Set<string>>();
  for (const row of lines) {
    const [, line, xpc, logical] = PLACE.exec(row) ?? [];
    const file = row.slice(0, Math.max(0, row.lastIndexOf('(['))).replaceAll('\\', '/');
    if (line === undefined || !file) continue;
    const address = addressOf(parseInt(logical, 16), xpc === '**' ? undefined : parseInt(xpc, 16));
    info.lines.push({ file, line: Number(line), address });
    const name = baseNameOf(file);
    pathsByName.set(name, (pathsByName.get(name) ?? new Set<string>()).add(file));
  }
  // The map names a file without its folders.
  for (const [name, [path, ...others]] of pathsByName) if (others.length === 0) info.paths.set(name, path);
  return info;
}
