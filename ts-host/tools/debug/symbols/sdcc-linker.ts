// The linker's two lists of global symbols: the `.map` and the `.noi`.
import { addressOf, fromLinker } from './address';
import { type Address, type DebugInfo, type Definition, emptyInfo } from './model';
import { Links } from './sdcc-links';

const DATA_AREA = /DATA|INITIALIZE|BSS|BSEG|HEAP|DABS|CABS|CONST|STACK/i;
const AREA_BOUND = /^([sl])_(.+)$/;
const MAP_AREA = /^(\S.{0,60}?)\s+([\da-f]{4,8})\s+([\da-f]{4,8}) =\s+\d+\. bytes/i;
const MAP_SYMBOL = /^(?:[A-Z]:\s*)?([\da-fA-F]{4,8})\s+(\S+)/;
const MAP_OBJECT = /^([^[]*)\[ (\w+) \]$/;
/** More than any program has, and few enough to search one by one. */
const MAX_AREAS = 1024;

interface Area {
  readonly name: string;
  readonly start: number;
  readonly size: number;
}

const cName = (name: string): string => name.replace(/^_(?=.)/, '');

function define(name: string, value: number, area: Area | undefined): Definition {
  const address = fromLinker(value);
  if (!area) return { name: cName(name), address };
  const kind = area.name.endsWith('.ABS.') ? 'constant' : DATA_AREA.test(area.name) ? 'data' : 'code';
  const room = area.start + area.size - value;
  return { name: cName(name), address, kind, room: room > 0 && value >= area.start ? room : undefined };
}

export function parseSdccMap(lines: Iterable<string>): DebugInfo {
  const [info, links] = [emptyInfo(), new Links()];
  let area: Area | undefined;
  let [inObjects, previous] = [false, ''];
  for (const line of lines) {
    if (line.startsWith('Libraries Linked')) break;
    inObjects ||= line.startsWith('Files Linked');
    if (inObjects) {
      const [, path, module] = MAP_OBJECT.exec(line) ?? [];
      // A long path has a line to itself.
      if (module) info.objects.push({ module, path: path.trim() || previous });
      previous = line;
      continue;
    }
    const heading = line.includes('. bytes') ? MAP_AREA.exec(line) : null;
    if (heading) {
      area = { name: heading[1], start: parseInt(heading[2], 16), size: parseInt(heading[3], 16) };
      continue;
    }
    // The narrow form has several to a line, between bars or without them.
    for (const column of line.split(/\||\s(?=[\dA-F]{8}\s|\d[\dA-F]{3}\s)/)) {
      const [, digits, name] = MAP_SYMBOL.exec(column.trim()) ?? [];
      if (
        name === undefined ||
        name.startsWith('.__.') ||
        (/^[sl]_/.test(name) && area?.name.endsWith('.ABS.'))
      )
        continue;
      if (name.includes('$')) links.add(name, parseInt(digits, 16));
      else info.definitions.push(define(name, parseInt(digits, 16), area));
    }
  }
  links.addTo(info);
  return info;
}

function noiAddress(text = ''): { value: number; address: Address } | undefined {
  const [, bank, digits] = /^(?:(?:0x)?([\da-f]{1,2}):)?(?:0x)?([\da-f]{1,8})$/i.exec(text) ?? [];
  if (digits === undefined) return undefined;
  const value = parseInt(digits, 16);
  const banked = bank !== undefined && value <= 0xffff;
  return { value, address: banked ? addressOf(value, parseInt(bank, 16)) : fromLinker(value) };
}

export function parseNoi(lines: Iterable<string>): DebugInfo {
  const [info, links] = [emptyInfo(), new Links()];
  const bounds = new Map<string, number>();
  const plain: { name: string; value: number; address: Address }[] = [];
  let file = '';
  let open: { name: string; value: number; address: Address } | undefined;
  for (const line of lines) {
    const [command, name, operand] = line.split(/\s+/, 3);
    const place = noiAddress(command === 'ENDF' ? name : operand);
    if (command === 'FILE') file = line.slice(command.length).trim();
    else if (!place) continue;
    else if (command === 'LINE' && /^\d{1,9}$/.test(name) && file)
      info.lines.push({ file, line: Number(name), address: place.address });
    else if (command === 'FUNC' || command === 'SFUNC') plain.push((open = { name, ...place }));
    else if (command === 'ENDF' && open && place.value >= open.value) {
      const size = place.value + 1 - open.value;
      info.definitions.push({ name: cName(open.name), kind: 'code', address: open.address, size });
    } else if (command !== 'DEF' && command !== 'DEFS') continue;
    else if (name.includes('$')) links.add(name, place.value);
    else if (name.startsWith('.__.')) continue;
    else plain.push({ name, ...place });
    if (place && AREA_BOUND.test(name)) bounds.set(name, place.value);
  }

  const isBound = (name: string): boolean =>
    bounds.has(`s${name.slice(1)}`) && bounds.has(`l${name.slice(1)}`);
  const areas = [...bounds]
    .filter(([name]) => name.startsWith('s') && isBound(name) && !name.includes('HEADER'))
    .map(([name, start]) => ({ name, start, size: bounds.get(`l${name.slice(1)}`)! }))
    .slice(0, MAX_AREAS);
  for (const { name, value, address } of plain) {
    if (bounds.has(name) && isBound(name)) continue;
    const area = areas.find(({ start, size }) => value >= start && value < start + size);
    info.definitions.push({ ...define(name, value, area), address });
  }
  links.addTo(info);
  return info;
}
