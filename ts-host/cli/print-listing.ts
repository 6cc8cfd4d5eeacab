import type { SymbolTable } from '../tools/debug/symbols';
import { imageOffsetOf, PHYSICAL_SIZE } from '../tools/debug/symbols/address';
import { ASSEMBLER_SPACE, disassembleImage } from '../tools/debug/trace/listing';
import { InputError } from '../common/errors';
import { hex } from '../common/hex';
import { parseFirmware } from '../firmware/formats/firmware';
import { createMachine } from '../machine/create-machine';
import { readUserFile } from '../node/read-file';
import { openSymbols } from '../node/program-symbols';
import { causeOf, codeOf } from '../node/system-error';
import { tell } from './messages';
import type { Options } from '../tools/harness/options';

export interface DisasmFlags extends Pick<Options, 'symbols' | 'chip'> {
  readonly from?: string;
  readonly to?: string;
  readonly function?: string;
}

function rangeOf(symbols: SymbolTable, { from, to, function: name }: DisasmFlags): [number, number] {
  const offsetOf = (text: string): number => imageOffsetOf(symbols.resolve(text));
  if (name === undefined) return [from ? offsetOf(from) : 0, to ? offsetOf(to) : PHYSICAL_SIZE];
  if (from ?? to) throw new InputError('--function cannot go with --from or --to');
  const symbol = symbols.functionAt(symbols.resolve(name));
  if (!symbol) throw new InputError(`${name} is not a function`);
  const start = imageOffsetOf(symbol.address);
  return [start, Math.min(start + symbol.size, PHYSICAL_SIZE)];
}

export async function printListing(path: string, flags: DisasmFlags): Promise<void> {
  const image = parseFirmware(await readUserFile(path), path);
  const symbols = (await openSymbols(path, flags, tell)).load().table;
  const [start, end] = rangeOf(symbols, flags);
  if (end <= start) throw new InputError('--to must lie after --from');
  if (!image.chunks.some(({ address, bytes }) => address < end && address + bytes.length > start))
    throw new InputError(`${path} holds nothing from ${hex(start, 5)} to ${hex(end - 1, 5)}`);
  const reach = image.chunks.reduce((most, { address, bytes }) => Math.max(most, address + bytes.length), 0);
  if (Math.min(end, reach) > (start | (ASSEMBLER_SPACE - 1)) + 1)
    tell(
      'sdasrab has 16-bit addresses: to assemble this again, list each 64 KB by itself with --from and --to',
    );
  const machine = await createMachine({ chip: flags.chip, engine: 'interpreter' });
  const listing = disassembleImage(image, { symbols, machine, start, end });
  machine.dispose();
  const error = await new Promise((resolve) => process.stdout.write(listing, resolve));
  if (error && codeOf(error) !== 'EPIPE') throw new Error(`cannot write the listing: ${causeOf(error)}`);
}
