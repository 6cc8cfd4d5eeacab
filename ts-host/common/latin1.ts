// Bytes as text with one character for each. TextDecoder's "latin1" is Windows-1252, which changes some.

/** A call takes only so many arguments. */
const PIECE = 0x2000;

export function toLatin1(bytes: Uint8Array): string {
  let text = '';
  for (let at = 0; at < bytes.length; at += PIECE)
    text += String.fromCharCode(...bytes.subarray(at, at + PIECE));
  return text;
}

export const fromLatin1 = (text: string): Uint8Array =>
  new Uint8Array(text.length).map((_, at) => text.charCodeAt(at));
