import { XPC_WINDOW } from '../../../../as-core/layout';
import { decode, type Decoded, instructionOf } from '../../../../translator/decoder';
import { disassemble, SDAS_PREAMBLE } from '../../../../translator/disassembler';
import { requireInteger } from '../../../common/arguments';
import { checkFits, type FirmwareImage } from '../../../firmware/formats/firmware';
import { type Machine, systemOf } from '../../../machine/machine';
import { fromPhysical, type SymbolInfo, SymbolTable } from '../symbols';
import { imageOffsetOf, PHYSICAL_SIZE } from '../symbols/address';
import { destinationOf } from '../symbols/exits';

export interface ListingOptions {
  readonly symbols?: SymbolTable;
  /** Gives the chip's revision and the names of its I/O registers. */
  readonly machine?: Machine;
  /** Offsets in the image: the first, and the one after the last. */
  readonly start?: number;
  readonly end?: number;
}

/** `sdasrab` keeps 16 bits of an address, so each such part of an image has to be assembled by itself. */
export const ASSEMBLER_SPACE = 0x10000;
/** Each `.org` begins an area, and the linker silently writes nothing if one has a full 64 KB. */
const AREA_SIZE = 0x8000;
const ABSENT = -1;
const BYTES_PER_LINE = 8;
/** This many equal bytes in a row are filling, not code. */
const FILL_RUN = 16;

const number = (value: number, digits: number): string => `0x${value.toString(16).padStart(digits, '0')}`;

function bytesOf(image: FirmwareImage): Int16Array {
  checkFits(image, PHYSICAL_SIZE);
  const bytes = new Int16Array(PHYSICAL_SIZE + 1).fill(ABSENT);
  for (const chunk of image.chunks) if (chunk.bytes.length > 0) bytes.set(chunk.bytes, chunk.address);
  return bytes;
}

/** Names that the assembler takes: none twice, and by their underscore none a register's. */
function assemblerNames(symbols: readonly SymbolInfo[]): Map<SymbolInfo, string> {
  const taken = new Set<string>();
  return new Map(
    symbols.map((symbol, index) => {
      let name = `_${symbol.name.replace(/\W/g, '_').slice(0, 64)}`;
      while (taken.has(name)) name += `_${index}`;
      taken.add(name);
      return [symbol, name];
    }),
  );
}

class Listing {
  private readonly lines: string[] = [];
  private readonly equates = new Map<string, number>();
  private readonly names: Map<SymbolInfo, string>;
  private readonly labels = new Map<number, SymbolInfo>();
  private readonly sources = new Map<number, string>();

  constructor(
    private readonly bytes: Int16Array,
    private readonly symbols: SymbolTable,
    private readonly machine: Machine | undefined,
  ) {
    this.names = assemblerNames(symbols.symbols);
    // Far code may lie at the offsets that root data has as logical addresses.
    const hasFarCode = symbols.functions.some(({ address }) => address.xpc !== undefined);
    for (const symbol of symbols.symbols) {
      const offset = imageOffsetOf(symbol.address);
      const isPlaced = symbol.kind === 'code' || (symbol.kind === 'data' && !hasFarCode);
      if (isPlaced && bytes[offset] !== ABSENT && !this.labels.has(offset)) this.labels.set(offset, symbol);
    }
    for (const { address, file, line } of symbols.lines)
      this.sources.set(imageOffsetOf(address), `${file.replace(/\p{Cc}/gu, '?')}:${line}`);
  }

  write(start: number, end: number): string {
    const { bytes, labels, lines } = this;
    const defined = new Set<string>();
    let dataEnd = 0;
    for (let at = start; at < end;) {
      if (bytes[at] === ABSENT) {
        at++;
        continue;
      }
      if (at === start || at % AREA_SIZE === 0 || bytes[at - 1] === ABSENT)
        lines.push('', `\t.org ${number(at, 4)}`);
      const label = labels.get(at);
      if (label) {
        dataEnd = label.kind === 'data' ? at + label.size : 0;
        const name = this.names.get(label)!;
        // Operands hold logical addresses, so a name that stands for another is only a comment.
        if (label.address.logical === at) defined.add(name);
        lines.push('', `${defined.has(name) ? '' : ';// '}${name}:`);
      }
      let room = 1;
      const limit =
        Math.min(at < dataEnd ? dataEnd : end, at + FILL_RUN, end, (at | (AREA_SIZE - 1)) + 1) - at;
      while (room < limit && bytes[at + room] !== ABSENT && !labels.has(at + room)) room++;
      at += this.item(at, room, at < dataEnd);
    }
    const equates = [...this.equates].filter(([name]) => !defined.has(name));
    const heading = equates.map(([name, value]) => `${name} = ${number(value, 4)}`);
    return [SDAS_PREAMBLE, ...heading, ...lines, ''].join('\n');
  }

  /** Writes an instruction or a line of data, of at most `room` bytes. Returns its length. */
  private item(at: number, room: number, isData: boolean): number {
    const bytes = [...this.bytes.subarray(at, at + room)];
    const logical = at < XPC_WINDOW ? at : fromPhysical(at).logical;
    const byteAt = (address: number): number => bytes[(address - logical) & 0xffff] ?? 0;
    const isFill = room === FILL_RUN && bytes.every((byte) => byte === bytes[0]);
    const is3000A = this.machine ? systemOf(this.machine).context.is3000A : true;
    const decoded = isData || isFill ? undefined : decode(byteAt, logical, is3000A);
    const isCode = decoded !== undefined && decoded.length <= room;
    const own = bytes.slice(0, isCode ? decoded.length : isFill ? room : BYTES_PER_LINE);
    const texts = isCode
      ? disassemble(decoded, { byteAt, symbolFor: (address) => this.operandName(decoded, address) }).split(
          '\n',
        )
      : [`.db ${own.map((byte) => number(byte, 2)).join(',')}`];
    const dump = isCode ? own.map((byte) => number(byte, 2).slice(2)).join(' ') : '';
    const notes = [this.sources.get(at), isCode && decoded.index >= 0 && this.farTargetNote(decoded)];
    const comment =
      `${number(at, 5).slice(2)}  ${dump.padEnd(14)} ${notes.filter(Boolean).join(' ')}`.trimEnd();
    this.lines.push(`\t${texts[0].padEnd(32)} ;// ${comment}`, ...texts.slice(1).map((text) => `\t${text}`));
    return own.length;
  }

  /** The assembler could not take the name as an operand. */
  private farTargetNote(decoded: Decoded): string | undefined {
    const target = instructionOf(decoded).encoding.includes('x') && destinationOf(decoded, 0);
    const name = target && this.symbols.nameAt(target);
    return name ? `<${name.replace(/\p{Cc}/gu, '?')}>` : undefined;
  }

  private operandName(decoded: Decoded, address: number): string | undefined {
    const { encoding, flow } = instructionOf(decoded);
    // A relative jump is safest as a distance, and a far one does not go where its 16 bits say.
    if (encoding.includes('e') || encoding.includes('x') || decoded.io === 'IOE') return undefined;
    if (decoded.io) {
      const name = this.machine && systemOf(this.machine).context.io.at(address)?.definition.name;
      if (name) this.equates.set(name, address);
      return name;
    }
    const match = this.symbols.symbolAt(address, flow ? 'code' : 'data');
    if (!match) return undefined;
    const name = this.names.get(match.symbol)!;
    this.equates.set(name, match.symbol.address.logical);
    return match.offset ? `${name}+${number(match.offset, 1)}` : name;
  }
}

/** Source that `sdasrab` assembles back to the image's bytes. */
export function disassembleImage(image: FirmwareImage, options: ListingOptions = {}): string {
  const { symbols = new SymbolTable(), machine, start = 0, end = PHYSICAL_SIZE } = options;
  requireInteger(start, 'start', 0, PHYSICAL_SIZE);
  requireInteger(end, 'end', start, PHYSICAL_SIZE);
  return new Listing(bytesOf(image), symbols, machine).write(start, end);
}
