// Small, sound files that use most of each text format.
import type { BoardDescription } from '../../../boards/description';

/** The checksums are filled in after the damage, most of the time, so that it reaches what lies behind them. */
export const INTEL_HEX = `:020000040000XX
:080000003E08D332000018FEXX
:020000021000XX
:04FFFE0001020304XX
:020000040007XX
:02FF0000AA55XX
:0400000500000000XX
:00000001XX
`;

export const S_RECORDS = `S006000072336BXX
S10B00003E08D332000018FEXX
S20801FFFE01020304XX
S3070007FF00AA55XX
S5030003XX
S9030000XX
`;

/** With `all` false, only where the sample has XX. */
export function withChecksums(file: string, all: boolean): string {
  const record = all
    ? /^(:|S\d)((?:[\da-f]{2}){1,300})[\da-fX]{2}$/gim
    : /^(:|S\d)((?:[\da-f]{2}){1,300})XX$/gim;
  return file.replace(record, (_, lead: string, digits: string) => {
    const sum = digits.match(/../g)!.reduce((total, pair) => total + parseInt(pair, 16), 0);
    return lead + digits + ((lead === ':' ? -sum : ~sum) & 0xff).toString(16).padStart(2, '0');
  });
}

export const BOARD: BoardDescription = {
  name: 'sample',
  chip: '3000',
  crystalHz: 14_745_600,
  memories: [
    { kind: 'flash', sizeKB: 128, select: 0, strobes: 0, id: '0xBFD5', sectorBytes: 4096 },
    { kind: 'ram', sizeKB: 32, select: 1, strobes: 1, battery: true },
  ],
  pins: { PB1: true, SMODE0: false },
  boardId: '0x1F00',
  macAddress: '00:90:C2:00:00:02',
};

export const CDB = `M:app
F:G$main$0_0$0({2}DF,SI:S),C,0,0,0,0,0
F:Fapp$tick$0_0$0({2}DF,SV:S),C,0,0,0,0,0
S:Lapp.main$count$1_0$2({1}SC:U),B,1,-1
S:Lapp.main$sum$1_0$2({2}SI:S),R,0,0,[l,h]
T:Fapp$box[({0}S:S$name$0_0$0({6}DA6d,SC:U),Z,0,0)({6}S:S$on$0_0$0({1}SB0$1:U),Z,0,0)({7}S:S$next$0_0$0({2}DG,STbox:S),Z,0,0)]
S:G$crate$0_0$0({9}STbox:S),E,0,0
S:G$grid$0_0$0({12}DA2d,DA3d,SI:S),E,0,0
L:G$main$0$0:200
L:C$app.c$7$0_0$2:200
L:C$app.c$9$1_0$2:208
L:XG$main$0$0:21F
L:Fapp$tick$0$0:220
L:A$app$55:220
L:G$crate$0_0$0:A000
L:G$grid$0_0$0:A009
`;

export const NOI = `DEF s__CODE 0x200
DEF l__CODE 0x40
DEF _main 0x200
DEF G$main$0$0 0x200
DEF C$app.c$7$0_0$2 0x200
DEF XG$main$0$0 0x21F
DEF _crate 0xA000
LOAD app.ihx
`;

export const SDCC_MAP = `ASxxxx Linker V03.00 + NoICE + sdld,  page 1.
Area                                    Addr        Size        Decimal Bytes (Attributes)
_CODE                               00000200    00000040 =          64. bytes (REL,CON)
      Value  Global                              Global Defined In Module
     00000200  _main                              app
     00000200  C$app.c$7$0_0$2                    app
_DATA                               0000A000    00000015 =          21. bytes (REL,CON)
     0000A000  _crate                             app
`;

export const DYNAMIC_C_MAP = `// Segment       Origin       Size
Root Code        00:0000      001f00
// Global/static data symbol mapping and source reference.
10:b000      2  crate      \\APP.C  3  int
10:b002     12  main:grid  \\APP.C  8  char[12]
// Parameter and local auto symbol mapping and source reference.
     2  SP   2  main:sum   \\APP.C  9  int
// Function mapping and source reference.
   0200     32  main       \\APP.C  7
fa:e100      *  tick       \\APP.C  20
`;
