// Files that are plainly not firmware. Any bytes can be code, so each mark is too long to start a program by chance.

interface ForeignKind {
  /** Matched against the file's first bytes, as Latin-1. */
  readonly mark: RegExp;
  readonly kind: string;
  readonly advice?: string;
}

/** As far as the furthest mark, a CD's. */
const HEAD_BYTES = 0x8008;
const UNPACK = 'unpack it first';

/* eslint-disable no-control-regex -- the marks are bytes */
const KINDS: readonly ForeignKind[] = [
  { mark: /^R3KSTATE/, kind: 'a snapshot', advice: 'give it to --load-state, beside its firmware' },
  { mark: /^R3KFLASH/, kind: 'a saved flash', advice: 'give it to --flash' },
  { mark: /^R3KBATTY/, kind: 'a saved battery', advice: 'give it to --battery' },
  {
    mark: /^(.{54}FAT1[26] {3}|.{82}FAT32 {3}|.{3}EXFAT {3})/s,
    kind: 'a disk image',
    advice: 'see --storage',
  },
  {
    mark: /^(.{446}([\0\x80].{15}){4}\x55\xaa(\0{512}|EFI PART))/s,
    kind: 'a disk image',
    advice: 'see --storage',
  },
  { mark: /^.{32768}\x01CD001\x01/s, kind: 'a CD image' },

  { mark: /^\x7fELF/, kind: 'an ELF file', advice: 'convert it with objcopy -O ihex' },
  { mark: /^MZ.{62,1022}PE\0\0/s, kind: 'a Windows program' },
  { mark: /^([\xce\xcf]\xfa\xed\xfe|\xca\xfe\xba\xbe\0\0\0)/, kind: 'a macOS or Java program' },
  { mark: /^\0asm\x01\0\0\0/, kind: 'a WebAssembly module' },
  { mark: /^UF2\nWQ]\x9e/, kind: 'a UF2 image, for another processor' },
  { mark: /^!<arch>\n/, kind: 'a library of object files', advice: 'link it into a program' },

  { mark: /^PK(\x03\x04|\x05\x06)/, kind: 'a ZIP archive', advice: UNPACK },
  { mark: /^\x1f\x8b\x08/, kind: 'a gzip archive', advice: UNPACK },
  { mark: /^BZh\d1AY&SY/, kind: 'a bzip2 archive', advice: UNPACK },
  { mark: /^\xfd7zXZ\0/, kind: 'an xz archive', advice: UNPACK },
  { mark: /^\x28\xb5\x2f\xfd/, kind: 'a Zstandard archive', advice: UNPACK },
  { mark: /^7z\xbc\xaf\x27\x1c/, kind: 'a 7-Zip archive', advice: UNPACK },
  { mark: /^Rar!\x1a\x07/, kind: 'a RAR archive', advice: UNPACK },
  { mark: /^MSCF\0\0\0\0/, kind: 'a CAB archive', advice: UNPACK },
  { mark: /^.{257}ustar(\x0000| {2}\0)/s, kind: 'a tar archive', advice: UNPACK },

  { mark: /^\x89PNG\r?\n/, kind: 'a PNG picture' },
  { mark: /^\xff\xd8\xff[\xc0-\xfe]/, kind: 'a JPEG picture' },
  { mark: /^GIF8[79]a/, kind: 'a GIF picture' },
  { mark: /^BM.{4}\0{4}.{2}\0\0.\0\0\0/s, kind: 'a BMP picture' },
  { mark: /^(II\*\0|MM\0\*)/, kind: 'a TIFF picture' },
  { mark: /^RIFF.{4}WEBP/s, kind: 'a WebP picture' },
  {
    mark: /^(RIFF.{4}[A-Z ]{4}|\0\0..ftyp|\x1aE\xdf\xa3|OggS\0|fLaC|ID3[\x02-\x04]\0)/s,
    kind: 'a media file',
  },
  { mark: /^(wOF[F2]|OTTO\0)/, kind: 'a font' },

  { mark: /^%PDF-/, kind: 'a PDF document' },
  { mark: /^\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1/, kind: 'an Office document or a Windows installer' },
  { mark: /^SQLite format 3\0/, kind: 'an SQLite database' },
  {
    mark: /^((\xd4\xc3|\x4d\x3c)\xb2\xa1|\xa1\xb2(\xc3\xd4|\x3c\x4d)|\n\r\r\n.{4}(M<\+\x1a|\x1a\+<M))/s,
    kind: 'a packet capture',
  },
  { mark: /^(\0\x05\x16\x07\0\x02|\0\0\0\x01Bud1)/, kind: "macOS's notes on another file" },
];
/* eslint-enable no-control-regex */

/** Says what the file is, if it is of a well-known kind that no Rabbit can run. */
export function describeForeignFile(data: Uint8Array): string | undefined {
  const head = String.fromCharCode.apply(null, data.subarray(0, HEAD_BYTES) as unknown as number[]);
  const found = KINDS.find(({ mark }) => mark.test(head));
  return found && `this is ${found.kind}, not firmware${found.advice ? `; ${found.advice}` : ''}`;
}
