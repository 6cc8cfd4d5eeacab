import { describe, expect, it } from 'vitest';
import { debuggeeSymbols } from '../../../../test-roms/debug/debuggee';
import { InputError } from '../../../common/errors';
import { farPhysical, parseSymbols } from '.';

const parse = (contents) => parseSymbols([{ name: 'x.map', contents }]);

describe.each([[['cdb']], [['map']], [['noi']], [['noi', 'map', 'cdb']]])("SDCC's %j", (extensions) => {
  const symbols = debuggeeSymbols(extensions);

  it('names the functions of a module in order, the static ones too', () => {
    const names = symbols.functions.map(({ name }) => name);
    const first = names.indexOf('on_tick');
    expect(names.slice(first, first + 5)).toEqual([
      'on_tick',
      'wait_for_ticks',
      'dive',
      'never_called',
      'main',
    ]);
    const dive = symbols.find('dive');
    expect(symbols.nameAt(dive.address.logical + 17)).toBe('dive+0x11');
    expect(dive.address.logical + dive.size).toBe(symbols.resolve('_never_called').logical);
  });

  it('maps lines to addresses and back', () => {
    expect(symbols.lineAt(symbols.resolve('shapes.c:23+1'))).toMatchObject({ file: 'shapes.c', line: 23 });
    expect(symbols.resolve('C:\\work\\Shapes.c:12')).toEqual(symbols.resolve('area'));
    // A for statement has its start and its increment.
    expect(symbols.addressesOfLine('./shapes.c', 32)).toHaveLength(2);
  });

  it('gives no line to data between functions, and no name to an I/O register', () => {
    expect(symbols.lineAt(symbols.resolve('primes'))).toBeUndefined();
    expect(symbols.nameAt(0x14)).toBeUndefined();
    expect(symbols.nameAt(0xa000, 'data')).toBe('ticks');
  });

  it("keeps a naked function's closing brace out of the next function", () => {
    expect(symbols.find('leave').size).toBe(2 + 4 + 2 + 1);
    expect(symbols.lines.filter(({ file, line }) => file === 'interrupts.c' && line === 25)).toEqual([]);
  });
});

describe('an address', () => {
  const symbols = debuggeeSymbols();

  it.each([
    ['0xE100', undefined],
    ['f8:e200', 0x06200],
    ['0x72:0xFFFF', 0x81fff],
    ['0x80000', 0x80000],
    ['phys:0x205', 0x205],
    ['72:ffff + 1', 0x82000],
  ])('%s fixes the physical address %s', (text, physical) => {
    expect(farPhysical(symbols.resolve(text))).toBe(physical);
  });

  it.each([
    ['mian', /No symbol is named "mian"/],
    ['0x100000', /beyond the last physical/],
    ['f8:1000', /outside the XPC window/],
    ['shapes.c:900', /no code from line 900/],
    ['other.c:1', /No source file is named other.c/],
  ])('%s is refused', (text, cause) => expect(() => symbols.resolve(text)).toThrow(cause));
});

it("reads the linker's narrow map, where a symbol ends with its area", () => {
  const symbols = parse(`\fASxxxx Linker V03.00
_CODE      0200    0030 =     48. bytes (REL,CON)
  C: 0200  _first   |  C: 0210  _second
     0218  _third        0220  _last`);
  expect([0x20f, 0x210, 0x219, 0x22f, 0x230].map((at) => symbols.nameAt(at))).toEqual([
    'first+0xf',
    'second',
    'third+0x1',
    'last+0xf',
    undefined,
  ]);
});

it("reads a .noi file's functions, lines and banks", () => {
  const symbols = parse(
    'FILE a b.c\nFUNC _f 0x300\nLINE 7 0x304\nENDF 0x30F\nDEF _far 72:0xE000\nLOAD a.ihx',
  );
  expect(symbols.describe(0x305)).toBe('0x0305 <f+0x5 at a b.c:7>');
  expect(symbols.nameAt(0x310)).toBeUndefined();
  expect(farPhysical(symbols.resolve('far'))).toBe(0x80000);
});

describe("Dynamic C's map", () => {
  const text = String.raw`//Segment	Origin	Size
Root Code	00:0000	002000

// Function mapping and source reference.
// Addr Size Function File Line
   1000   32  tick   \MY LIB.LIB  10
   1008    *  again  \MY LIB.LIB  14
fa:e100  300  main   \DEMO.C      5

// Global/static data symbol mapping and source reference.
   1000    8  table      \DEMO.C  2  unsigned int[4]
10:bf00    4  main:total \DEMO.C  6  long

// Parameter and local auto symbol mapping and source reference.
// Offset Rel. to Size Symbol File Line
   4  SP  2  main:text  \DEMO.C  7  char *

// Macro source reference.
1234 5 NOT_A_SYMBOL \DEMO.C 1`.replaceAll('\n', '\r\n');
  const symbols = parse(text);

  it('finds far code under any XPC that reaches it', () => {
    expect(symbols.nameAt({ logical: 0xf104, xpc: 0xf9 })).toBe('main+0x4');
    expect(symbols.nameAt({ logical: 0xe104, xpc: 0xf9 })).toBeUndefined();
  });

  it('keeps a label within its function, and code apart from data', () => {
    expect(symbols.functionAt(symbols.resolve('again')).name).toBe('tick');
    expect(symbols.lineAt(0x1009)).toMatchObject({ file: 'MY LIB.LIB', line: 14 });
    expect([symbols.nameAt(0x1000), symbols.nameAt(0x1000, 'data')]).toEqual(['tick', 'table']);
    expect(symbols.find('NOT_A_SYMBOL')).toBeUndefined();
  });

  it('has the types and places of variables', () => {
    expect(symbols.variable('table').type).toMatchObject({ length: 4, element: { size: 2, signed: false } });
    expect(
      symbols.find('main').locals.map(({ name, type, location }) => [name, type.kind, location]),
    ).toEqual([
      ['total', 'integer', { kind: 'memory', address: { logical: 0xbf00 } }],
      ['text', 'pointer', { kind: 'stack', base: 'sp', offset: 4 }],
    ]);
  });

  it('is read from UTF-16 too', () => {
    expect(parse(Buffer.from(`\ufeff${text}`, 'utf16le')).symbols).toHaveLength(5);
  });
});

it.each([
  ['', /x.map: it is not SDCC's/],
  ['Memory Configuration\n .text 0x0', /x.map: it is not SDCC's/],
  ['M:main\nS:G$x$0_0$0({2}SI:S),E,0,0', /x.map: it holds no symbol/],
  [`M:main\nL:${'$'.repeat(200_000)}`, /holds no symbol/],
])('refuses a file that gives nothing (%#)', (contents, cause) => {
  expect(() => parse(contents)).toThrow(InputError);
  expect(() => parse(contents)).toThrow(cause);
});

it('starts the line of a one-line function at its entry, though SDCC labels only its end', () => {
  const contents = [
    'M:a',
    'F:G$f$0_0$0({2}DF,SI:S),C,0,0,0,0,0',
    'L:G$f$0$0:200',
    'L:XG$f$0$0:220',
    'L:C$a.c$7$1_0$2:220',
  ].join('\n');
  expect(parseSymbols([{ name: 'a.cdb', contents }]).resolve('a.c:7')).toEqual({ logical: 0x200 });
});
