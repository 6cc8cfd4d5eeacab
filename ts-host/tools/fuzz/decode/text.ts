import { assemble } from '../../../../translator/assembler/assemble';
import { decode, type Decoded, instructionOf } from '../../../../translator/decoder';
import { disassemble, mnemonicText } from '../../../../translator/disassembler';
import { hexBytes } from '../../../common/hex';

function assembled(text: string, address: number): Uint8Array {
  return assemble(`.org ${address}\n${text}`).bytes.subarray(address);
}

/** Where the table has two encodings of one mnemonic, either is the same instruction. */
function meaning(decoded: Decoded): string {
  if (decoded.index < 0) return 'undefined';
  const { prefixCount, altd, io, operand } = decoded;
  return JSON.stringify([instructionOf(decoded).mnemonic, operand, prefixCount, altd, io]);
}

/** Both of the disassembler's texts must lead back to the instruction. */
export function textProblem(decoded: Decoded, bytes: readonly number[]): string | null {
  const { address } = decoded;
  const byteAt = (at: number): number => bytes[at - address];
  const source = disassemble(decoded, { byteAt });
  const fromSource = hexBytes(assembled(source, address));
  if (fromSource !== hexBytes(bytes.slice(0, decoded.length)))
    return `${JSON.stringify(source)} assembles to ${fromSource}`;

  const text = mnemonicText(decoded, { byteAt });
  if (decoded.index < 0) return text === 'undefined' ? null : `an undefined opcode reads "${text}"`;
  const fromText = assembled(text, address);
  const again = decode((at) => fromText[at - address], address, true);
  const isSame = meaning(again) === meaning(decoded) && again.length === fromText.length;
  return isSame ? null : `"${text}" assembles to ${hexBytes(fromText)}`;
}
