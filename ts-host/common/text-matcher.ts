/** Returns a function that takes a stream's bytes in turn, and tells when the latest of them spell `text`. */
export function textMatcher(text: string): (byte: number) => boolean {
  const wanted = new TextEncoder().encode(text);
  const latest = new Uint8Array(wanted.length);
  let count = 0;
  return (byte) => {
    latest[count++ % latest.length] = byte;
    if (count < wanted.length || byte !== wanted[wanted.length - 1]) return false;
    return wanted.every((each, index) => each === latest[(count + index) % latest.length]);
  };
}
