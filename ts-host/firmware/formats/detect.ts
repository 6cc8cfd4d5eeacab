import { describeForeignFile } from './foreign-files';
import { firmwareError, type FirmwareFormat } from './image';
import { excerpt } from './records';
import { contentLines } from './text';
import { decodeText } from '../../common/text-file';

const SNIFFED_BYTES = 0x10000;
/** Fewer printable bytes than this may well be a few instructions. */
const SHORTEST_TEXT = 32;

const TEXT_FORMATS = [
  { format: 'intel-hex', record: /^:[0-9a-f]{8}/i, extension: /\.(hex|ihx|ihex|h86|mcs)$/i },
  { format: 's-record', record: /^s\d[0-9a-f]{6}/i, extension: /\.(s19|s28|s37|srec|mot)$/i },
] as const;

const isPrintable = (text: string): boolean => /^[\t -~]*$/.test(text);

/** Code is full of control bytes and bad UTF-8. Text, even damaged, has few outside its comments. */
function isMostlyText(content: string): boolean {
  const isWritingInAnyScript = !/[^\P{C}\t\ufeff]|\ufffd./u.test(content);
  return isWritingInAnyScript || content.replace(/[\t -~]/g, '').length <= content.length / 20;
}

/** Content decides first and the extension second. Text is never taken for a raw image. */
export function detectFormat(data: Uint8Array | string, name?: string): FirmwareFormat {
  const isString = typeof data === 'string';
  const foreign = !isString && describeForeignFile(data);
  if (foreign) throw firmwareError(name, undefined, foreign);

  const head = isString ? data.slice(0, SNIFFED_BYTES) : decodeText(data.subarray(0, SNIFFED_BYTES));
  const lines = [...contentLines(head)];
  // A binary may begin with a comment character, or carry records as strings: only text is searched.
  const isText = isString || isMostlyText(head.replace(/[\r\n]/g, '').replaceAll('\x1a', ''));
  const leading = isText || lines.every(({ text }) => isPrintable(text)) ? lines : lines.slice(0, 2);
  for (const { text } of leading) {
    const match = TEXT_FORMATS.find(({ record }) => record.test(text));
    if (match) return match.format;
  }
  const named = TEXT_FORMATS.find(({ extension }) => extension.test(name ?? ''));
  if (named) return named.format;

  const namedBinary = /\.(bin|rom|img)$/i.test(name ?? '');
  const isCutRecord = !namedBinary && /^(:|s\d)[0-9a-f]*$/i.test(head.trim());
  const isProse = isText && (head.length >= SHORTEST_TEXT || (!namedBinary && /[\r\n]$/.test(head)));
  if (!isString && !isCutRecord && !isProse) return 'binary';
  if (lines.length === 0)
    throw firmwareError(name, undefined, 'the file holds only blank lines and comments');
  const problem = `this is text, but neither Intel HEX nor S-records: ${excerpt(lines[0].text)}`;
  throw firmwareError(name, lines[0].number, problem);
}
