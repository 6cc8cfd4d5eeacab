export interface TextLine {
  readonly number: number;
  readonly text: string;
}

/** Ctrl-Z ends a DOS file, and NULs pad a transfer; `\s` takes in byte-order marks and no-break spaces. */
function isPadding(character: string): boolean {
  return character === '\x1a' || character === '\0' || /[\s\u200b]/.test(character);
}

function trimPadding(text: string): string {
  let [start, end] = [0, text.length];
  while (start < end && isPadding(text[start])) start++;
  while (end > start && isPadding(text[end - 1])) end--;
  return text.slice(start, end);
}

/** The lines that hold something, without padding and comments, numbered as an editor shows them. */
export function* contentLines(text: string): Generator<TextLine> {
  const lineEnd = /\r\r\n|\r\n|\r|\n|$/g;
  const plainLine = /[:\w]+\r?\n/y;
  for (let start = 0, number = 1; start < text.length; number++) {
    plainLine.lastIndex = lineEnd.lastIndex = start;
    if (plainLine.test(text)) {
      const next = plainLine.lastIndex;
      yield { number, text: text.slice(start, next - (text[next - 2] === '\r' ? 2 : 1)) };
      start = next;
      continue;
    }
    const line = text.slice(start, lineEnd.exec(text)!.index);
    const comment = line.search(/[;#]|\/\//);
    const content = trimPadding(comment < 0 ? line : line.slice(0, comment));
    if (content !== '') yield { number, text: content };
    start = lineEnd.lastIndex;
  }
}
