/** A growing buffer, with the number forms of Wasm's binary format. */
export class Bytes {
  length = 0;
  private buffer = new Uint8Array(1 << 12);

  get contents(): Uint8Array<ArrayBuffer> {
    return this.buffer.subarray(0, this.length);
  }

  byte(value: number): void {
    if (this.length === this.buffer.length) this.grow(1);
    this.buffer[this.length++] = value;
  }

  append(bytes: ArrayLike<number>): void {
    if (this.length + bytes.length > this.buffer.length) this.grow(bytes.length);
    this.buffer.set(bytes, this.length);
    this.length += bytes.length;
  }

  unsigned(value: number): void {
    for (; value > 0x7f; value >>>= 7) this.byte(value | 0x80);
    this.byte(value);
  }

  signed(value: number): void {
    for (value |= 0; value > 0x3f || value < -0x40; value >>= 7) this.byte(value | 0x80);
    this.byte(value & 0x7f);
  }

  /** ASCII only. */
  name(text: string): void {
    this.unsigned(text.length);
    for (let i = 0; i < text.length; i++) this.byte(text.charCodeAt(i));
  }

  /** Writes the length of what `write` writes in front of it, padded so that nothing has to move. */
  sized(write: () => void): void {
    const at = this.length;
    this.append([0, 0, 0, 0]);
    write();
    const size = this.length - at - 4;
    for (let i = 0; i < 4; i++) this.buffer[at + i] = ((size >> (7 * i)) & 0x7f) | (i < 3 ? 0x80 : 0);
  }

  private grow(more: number): void {
    const old = this.buffer;
    this.buffer = new Uint8Array(2 * (this.length + more));
    this.buffer.set(old);
  }
}
