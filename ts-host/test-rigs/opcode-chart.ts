// The instruction set as bit patterns, kept apart from translator/ so that each checks the other.

const BYTES = ['B', 'C', 'D', 'E', 'H', 'L', null, 'A'];
const CONDITIONS = ['NZ', 'Z', 'NC', 'C', 'LZ', 'LO', 'P', 'M'];

/** What each value of a pattern's field puts in place of `{letter}`. */
const FIELDS: Record<string, (string | null)[]> = {
  r: BYTES,
  g: BYTES,
  s: ['BC', 'DE', 'HL', 'SP'],
  w: ['BC', 'DE', 'XY', 'SP'],
  z: ['BC', 'DE', 'HL', 'AF'],
  q: ["BC'", "DE'", "HL'", null],
  f: CONDITIONS,
  c: CONDITIONS.slice(0, 4),
  o: ['ADD A,', 'ADC A,', 'SUB ', 'SBC A,', 'AND ', 'XOR ', 'OR ', 'CP '],
  h: ['RLC', 'RRC', 'RL', 'RR', 'SLA', 'SRA', null, 'SRL'],
  k: ['RLCA', 'RRCA', 'RLA', 'RRA'],
  i: ['INC', 'DEC'],
  t: ['RES', 'SET'],
  b: [...'01234567'],
  p: [...'0213'],
  v: [null, null, '0x10', '0x18', '0x20', '0x28', null, '0x38'],
};

/** Pattern, mnemonic and clocks. `!` marks a privileged instruction, and `+` one that only the 3000A has. */
const PAGES = {
  '': `00 NOP 2; 00ss0001 LD {s},mn 6; 02 LD (BC),A 7; 12 LD (DE),A 7; 0A LD A,(BC) 6; 1A LD A,(DE) 6
    00ssi011 {i} {s} 2; 00rrr10i {i} {r} 2; 0011010i {i} (HL) 8; 00rrr110 LD {r},n 4; 36 LD (HL),n 7
    000kk111 {k} 2; 08 EX AF,AF' 2; 00ss1001 ADD HL,{s} 2; 10 DJNZ e 5; 18 JR e 5; 001cc000 JR {c},e 5
    22 LD (mn),HL 13; 2A LD HL,(mn) 11; 32 LD (mn),A 10; 3A LD A,(mn) 9; 27 ADD SP,d 4; 2F CPL 2
    37 SCF 2; 3F CCF 2; 01rrrggg LD {r},{g} 2; 01rrr110 LD {r},(HL) 5; 01110ggg LD (HL),{g} 6
    10oooggg {o}{g} 2; 10ooo110 {o}(HL) 5; 11ooo110 {o}n 4; 11fff000 RET {f} 8; 11fff010 JP {f},mn 7
    11zz0001 POP {z} 7; 11zz0101 PUSH {z} 10; 11vvv111 RST {v} 10; C3 JP mn 7; C9 RET 8; CD CALL mn 12
    C7 LJP x,mn 10; CF LCALL x,mn 19; E9 JP (HL) 4; C4 LD HL,(SP+n) 9; D4 LD (SP+n),HL 11
    E4 LD HL,(IX+d) 9; F4 LD (IX+d),HL 11; CC BOOL HL 2; DC AND HL,DE 2; EC OR HL,DE 2; FC RR HL 2
    F3 RL DE 2; FB RR DE 2; D9 EXX 2; E3 EX DE',HL 2; EB EX DE,HL 2; F7 MUL 12; F9 LD SP,HL 2!`,
  CB: `00hhhggg {h} {g} 4; 00hhh110 {h} (HL) 10; 01bbbggg BIT {b},{g} 4; 01bbb110 BIT {b},(HL) 7!
    1tbbbggg {t} {b},{g} 4; 1tbbb110 {t} {b},(HL) 10`,
  ED: `01qq0001 LD {q},DE 4; 01qq1001 LD {q},BC 4; 01ss0010 SBC HL,{s} 4; 01ss1010 ADC HL,{s} 4
    01ss0011 LD (mn),{s} 15; 01ss1011 LD {s},(mn) 13; 44 NEG 4; 45 LRET 13; 4D RETI 12!; 54 EX (SP),HL 15
    010pp110 IPSET {p} 4!; 5D IPRES 4!; 76 PUSH IP 9; 7E POP IP 7!; 47 LD EIR,A 4; 4F LD IIR,A 4
    57 LD A,EIR 4; 5F LD A,IIR 4; 67 LD XPC,A 4!; 77 LD A,XPC 4!
    64 LDP (HL),HL 12; 65 LDP (mn),HL 15; 6C LDP HL,(HL) 10; 6D LDP HL,(mn) 13
    66 PUSH SU 9!+; 6E POP SU 7!+; 6F SETUSR 4!+; 7D SURES 4!+; 7F RDMODE 4!+; 75 SYSCALL 10+
    A0 LDI 10; A8 LDD 10; B0 LDIR 6; B8 LDDR 6; 90 LDISR 6+; 98 LDDSR 6+; D0 LSIDR 6+; D8 LSDDR 6+
    F0 LSIR 6+; F8 LSDR 6+; C0 UMA 8+; C8 UMS 8+`,
  DD: 'E4 LD HL,(HL+d) 11; F4 LD (HL+d),HL 13',
  FD: 'E4 LD HL,(IY+d) 11; F4 LD (IY+d),HL 13',
  XY: `00ww1001 ADD XY,{w} 4; 21 LD XY,mn 8; 22 LD (mn),XY 15; 2A LD XY,(mn) 13; 0010i011 {i} XY 4
    0011010i {i} (XY+d) 12; 36 LD (XY+d),n 11; 01rrr110 LD {r},(XY+d) 9; 01110ggg LD (XY+d),{g} 10
    10ooo110 {o}(XY+d) 9; 64 LDP (XY),HL 12; 65 LDP (mn),XY 15; 6C LDP HL,(XY) 10; 6D LDP XY,(mn) 13
    7C LD HL,XY 4; 7D LD XY,HL 4; C4 LD XY,(SP+n) 11; D4 LD (SP+n),XY 13; CC BOOL XY 4; DC AND XY,DE 4
    EC OR XY,DE 4; FC RR XY 4; E1 POP XY 9; E5 PUSH XY 12; E3 EX (SP),XY 15; E9 JP (XY) 6; F9 LD SP,XY 4!`,
  'XY CB d': '00hhh110 {h} (XY+d) 13; 01bbb110 BIT {b},(XY+d) 10; 1tbbb110 {t} {b},(XY+d) 13',
};

export interface ChartRow {
  encoding: (number | string)[];
  mnemonic: string;
  /** For a condition that holds, and before any pass of a block move. */
  clocks: number;
  privileged: boolean;
  only3000A: boolean;
}

function expand(pattern: string, text: string): [opcode: number, mnemonic: string][] {
  if (pattern.length === 2) return [[parseInt(pattern, 16), text]];
  const [field, letter] = /([a-z])\1*/.exec(pattern) ?? [];
  if (!field) return [[parseInt(pattern, 2), text]];
  return FIELDS[letter!].flatMap((name, code) => {
    const bits = code.toString(2).padStart(field.length, '0');
    return name ? expand(pattern.replace(field, bits), text.replace(`{${letter}}`, name)) : [];
  });
}

function rowsOf(page: string, entry: string): ChartRow[] {
  const [, pattern, text, clocks, marks] = /^(\S+) (.+) (\d+)([!+]*)$/.exec(entry.trim())!;
  const variants = page.startsWith('XY') ? { IX: 'DD', IY: 'FD' } : { '': '' };
  return Object.entries(variants).flatMap(([index, byte]) => {
    const lead: ChartRow['encoding'] = (page.replace('XY', byte).match(/\w+/g) ?? []).map((each) =>
      each === 'd' ? each : parseInt(each, 16),
    );
    return expand(pattern, text).map(([opcode, mnemonic]) => ({
      encoding: [...lead, opcode, ...[...'denmx'].filter((x) => mnemonic.includes(x) && !lead.includes(x))]
        // The x of "RST 0x10" is no operand.
        .slice(0, mnemonic.startsWith('RST') ? 1 : undefined),
      mnemonic: mnemonic.replaceAll('XY', index),
      clocks: Number(clocks),
      privileged: marks.includes('!'),
      only3000A: marks.includes('+'),
    }));
  });
}

export const CHART = Object.entries(PAGES).flatMap(([page, entries]) =>
  entries.split(/[;\n]/).flatMap((entry) => rowsOf(page, entry)),
);
