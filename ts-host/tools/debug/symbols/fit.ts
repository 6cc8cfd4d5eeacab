// Whether debug files belong to an image, and a source to the debug files. None of them holds a checksum.
import { decode, instructionOf } from '../../../../translator/decoder';
import { addressText, imageOffsetOf, keyOf } from './address';
import type { DebugInfo, LineEntry, SymbolInfo } from './model';
import type { SymbolTable } from './symbol-table';

const [CALL, JP, RST28] = [0xcd, 0xc3, 0xef];
const LONGEST_JUMP = 4;
/** Assembly may end in data or run on into the next function. */
const ODD_ENDINGS_ALLOWED = 0.25;
const LINES_OF_A_HEADING = 8;

function endsInJump(image: Uint8Array, { address, size }: SymbolInfo): boolean {
  const end = imageOffsetOf(address) + size;
  const leavesAt = (offset: number, length?: number): boolean => {
    const decoded = decode((at) => image[offset + at] ?? 0xff, 0, true);
    const leaves = decoded.index >= 0 && instructionOf(decoded).flow !== undefined && image[offset] !== 0xff;
    return leaves && decoded.length === (length ?? decoded.length);
  };
  // SDCC's record of the end is the start of the last instruction, or the byte after a jump that ends it.
  for (let length = 1; length <= LONGEST_JUMP; length++)
    if (leavesAt(end - length, length) || leavesAt(end - 1 - length, length)) return true;
  return leavesAt(end - 1);
}

function isCalled(image: Uint8Array, { address: { logical } }: SymbolInfo): boolean {
  return image.some(
    (opcode, at) => (opcode === CALL || opcode === JP) && (image[at + 1] | (image[at + 2] << 8)) === logical,
  );
}

/** SDCC's, or that of our own runtime. Only the linker's lists name it. */
export const initialiserOf = (table: SymbolTable): SymbolInfo | undefined =>
  table.find('gsinit') ?? table.find('__r3k_initialise');

/** What shows that one file's table is not of this image, which a reset maps from 0. */
export function imageMisfit(
  table: SymbolTable,
  image: Uint8Array,
  sized: ReadonlySet<string>,
): string | undefined {
  const isInImage = ({ address }: Pick<SymbolInfo, 'address'>): boolean =>
    imageOffsetOf(address) < image.length;
  const main = table.find('main');
  if (main?.kind === 'code' && !isInImage(main) && !table.functions.some(isInImage))
    return `main at ${addressText(main.address)} lies beyond the image`;
  // SDCC's start-up code calls both, and the second lies after all the program's code.
  const gsinit = initialiserOf(table);
  const unreached =
    gsinit && main && [main, gsinit].find((each) => each.address.xpc === undefined && !isCalled(image, each));
  if (unreached) return `nothing calls ${unreached.name} at ${addressText(unreached.address)}`;

  const functions = table.functions.filter((each) => sized.has(each.name) && isInImage(each));
  const odd = functions.filter((each) => !endsInJump(image, each));
  if (odd.length > ODD_ENDINGS_ALLOWED * functions.length)
    return `${odd[0].name} at ${addressText(odd[0].address)} does not end where it says`;

  // Dynamic C puts the debugger's restart in front of each statement that it lists.
  const statements = table.symbols.length === 0 ? table.lines : [];
  const marked = statements.filter(({ address }) => image[imageOffsetOf(address) - 1] === RST28);
  return 2 * marked.length < statements.length ? 'its statements are not where it says' : undefined;
}

/** A symbol that two files' tables place differently. Statics of one name may lie in several places. */
export function disagreement(a: SymbolTable, b: SymbolTable): SymbolInfo | undefined {
  const placesOf = ({ symbols }: SymbolTable): Map<string, Set<number>> => {
    const places = new Map<string, Set<number>>();
    for (const { name, address, kind } of symbols)
      if (kind !== 'constant') places.set(name, (places.get(name) ?? new Set<number>()).add(keyOf(address)));
    return places;
  };
  const others = placesOf(b);
  for (const [name, keys] of placesOf(a)) {
    const other = others.get(name);
    if (other && ![...keys].some((key) => other.has(key))) return a.find(name);
  }
  return undefined;
}

/** A line of `a` that begins where none of `b` does. One file may list fewer than another of its build, but no others. */
export function strayLine(a: DebugInfo, b: DebugInfo): LineEntry | undefined {
  const beyond = ({ lines }: DebugInfo, other: DebugInfo): LineEntry | undefined => {
    const starts = new Set(other.lines.map(({ address }) => keyOf(address)));
    return lines.find(({ address }) => !starts.has(keyOf(address)));
  };
  return a.entriesOnly || b.entriesOnly || !beyond(b, a) ? undefined : beyond(a, b);
}

/** The functions that begin in a file, with the line of each. */
function functionsIn(table: SymbolTable, file: string): { name: string; line: number }[] {
  const firsts = new Map<SymbolInfo, number>();
  for (const entry of table.lines) {
    const owner = entry.file === file ? table.functionAt(entry.address) : undefined;
    if (owner && keyOf(owner.address) === keyOf(entry.address) && !firsts.has(owner))
      firsts.set(owner, entry.line);
  }
  return [...firsts].map(([{ name }, line]) => ({ name, line }));
}

const mentions = (text: string, name: string): boolean => text.split(/[^\w$]+/).includes(name);

/** How many of the file's functions the text names, to choose among files of one name. */
export function sourceLikeness(table: SymbolTable, file: string, lines: readonly string[]): number {
  const words = new Set(lines.join('\n').split(/[^\w$]+/));
  const named = functionsIn(table, file).filter(({ name }) => words.has(name));
  return 2 * named.length + Number(sourceMisfit(table, file, lines) === undefined);
}

/** What shows that the text is not what the file held when it was compiled. */
export function sourceMisfit(table: SymbolTable, file: string, lines: readonly string[]): string | undefined {
  for (const entry of table.lines) {
    if (entry.file !== file) continue;
    if (entry.line > lines.length)
      return `it has ${lines.length} lines, and there is code for line ${entry.line}`;
    if (/^\s*(\/\/.*|\/\*(?:(?!\*\/).)*(\*\/\s*)?)?$/.test(lines[entry.line - 1] ?? '?'))
      return `line ${entry.line} is blank or a comment, and there is code for it`;
  }
  const whole = lines.join('\n');
  for (const { name, line } of functionsIn(table, file)) {
    const heading = lines.slice(Math.max(0, line - LINES_OF_A_HEADING), line + 1).join('\n');
    // A macro may have made the name.
    if (!mentions(heading, name) && mentions(whole, name)) return `${name} is not at line ${line}`;
  }
  return undefined;
}
