// A plain model of one instruction, which reads its mnemonic: the oracle for all three engines.
import type { ChartRow } from './opcode-chart';

export interface ModelBus {
  /** Each of these counts its own wait states. */
  read(space: string, address: number): number;
  write(space: string, address: number, value: number): void;
}

export interface ModelInput {
  row: ChartRow;
  /** The operand bytes by letter. */
  operands: Record<string, number>;
  prefixes: string[];
}

const [S, Z, LV, C] = [0x80, 0x40, 0x04, 0x01];
const FLAG_OF: Record<string, number> = { Z, C, LO: LV, M: S, NZ: -Z, NC: -C, LZ: -LV, P: -S };
const PAIR_OF: Record<string, string> = {
  A: 'AF',
  F: 'AF',
  B: 'BC',
  C: 'BC',
  D: 'DE',
  E: 'DE',
  H: 'HL',
  L: 'HL',
};
/** The steps of HL and DE. */
const MOVES: Record<string, number[]> = {
  ...{ LDI: [1, 1], LDD: [-1, -1], LDIR: [1, 1], LDDR: [-1, -1], LDISR: [1, 0], LDDSR: [-1, 0] },
  ...{ LSIR: [1, 1], LSDR: [-1, -1], LSIDR: [0, 1], LSDDR: [0, -1] },
};

const signed = (value: number, size: number) => (value >= size / 2 ? value - size : value);

/** Changes `registers`, which has the manual's names, and returns the clocks without wait states. */
export function runModel(registers: Record<string, number>, bus: ModelBus, input: ModelInput): number {
  const { row, operands, prefixes } = input;
  const [op, list = ''] = row.mnemonic.split(' ');
  const [first, second] = list.split(',');
  const last = second ?? first;
  const altd = prefixes.includes('ALTD');
  const space = prefixes.findLast((prefix) => prefix !== 'ALTD') ?? 'data';
  const mn = operands.m * 256 + operands.n;
  const constants: Record<string, number> = { n: operands.n, mn, d: signed(operands.d, 256) & 0xffff };
  const carry = registers.AF & C;
  let clocks = row.clocks + 2 * prefixes.length;

  const store = (to: string, address: number, value: number) => {
    if (to.startsWith('IO')) clocks--;
    bus.write(to, address, value & 0xff);
  };
  const bytesOf = (place: string, size: number): [string, number][] => {
    const [base, offset] = place.slice(1, -1).split('+');
    const address = get(base) + (offset ? constants[offset] : 0);
    const [where, top] =
      op === 'LDP' ? ['physical', (get('A') & 15) << 16] : [base === 'SP' ? 'data' : space, 0];
    return (size > 256 ? [0, 1] : [0]).map((i) => [where, top + ((address + i) & 0xffff)]);
  };
  const size = list.split(',').some((name) => /^(AF|BC|DE|HL|IX|IY|SP)'?$/.test(name)) ? 0x10000 : 0x100;
  function get(place: string): number {
    if (place in constants) return constants[place];
    if (place in PAIR_OF) return (registers[PAIR_OF[place]] >> ('ABDH'.includes(place) ? 8 : 0)) & 0xff;
    if (place[0] !== '(') return registers[place];
    return bytesOf(place, size).reduce((sum, at, i) => sum + (bus.read(...at) << (8 * i)), 0);
  }
  function put(place: string, value: number, alternate = altd) {
    if (place[0] === '(') return bytesOf(place, size).forEach((at, i) => store(...at, value >> (8 * i)));
    const pair = PAIR_OF[place] ?? place;
    const name = alternate && `${pair}'` in registers ? `${pair}'` : pair;
    if (pair === place) registers[name] = value & (/^(IP|SU|XPC|.IR)$/.test(name) ? 0xff : 0xffff);
    else if ('ABDH'.includes(place)) registers[name] = (registers[name] & 0xff) | ((value & 0xff) << 8);
    else registers[name] = (registers[name] & 0xff00) | (value & 0xff);
  }
  const set = (name: string, value: number) => put(name, value, false);
  const bump = (name: string, step: number) => set(name, get(name) + step);
  const flag = (mask: number, on: unknown, name = altd ? "AF'" : 'AF') =>
    (registers[name] = on ? registers[name] | mask : registers[name] & ~mask);
  const signZero = (value: number) => {
    flag(S, value >= size / 2);
    flag(Z, value === 0);
    return value;
  };
  const logical = (value: number, carryOut = 0) => {
    flag(LV, value >= size / 16);
    flag(C, carryOut);
    return signZero(value);
  };
  const arithmetic = (a: number, sign: number, b: number, carryIn: number, setsCarry = true) => {
    const exact = a + sign * (b + carryIn);
    const result = (exact + size) % size;
    flag(LV, signed(a, size) + sign * (signed(b, size) + carryIn) !== signed(result, size));
    if (setsCarry) flag(C, exact !== result);
    return signZero(result);
  };
  const push = (value: number, bytes = 2) => {
    while (bytes--) {
      bump('SP', -1);
      store('data', get('SP'), value >> (8 * bytes));
    }
  };
  const pop = (bytes = 2): number => {
    const low = bus.read('data', get('SP'));
    bump('SP', 1);
    return bytes > 1 ? low + 256 * pop(1) : low;
  };
  const swap = (a: string, b: string) => ([registers[a], registers[b]] = [registers[b], registers[a]]);
  const holds = (name: string) =>
    !(name in FLAG_OF) || !(get('F') & Math.abs(FLAG_OF[name])) === FLAG_OF[name] < 0;
  const shifted = (kind: string, value: number) => {
    const [top, bottom] = [Number(value >= size / 2), value % 2];
    const incoming = { RLC: top, RRC: bottom, RL: carry, RR: carry, SRA: top }[kind] ?? 0;
    return /^.L/.test(kind) ? [(value * 2 + incoming) % size, top] : [(value + incoming * size) >> 1, bottom];
  };
  const repeat = (passClocks: number, pass: () => void) => {
    do {
      pass();
      bump('BC', -1);
      clocks += passClocks;
    } while (passClocks > 0 && get('BC') !== 0);
  };

  bump('PC', prefixes.length + row.encoding.length);
  const relative = get('PC') + signed(operands.e, 256);
  const accumulator = second ? first : 'A';
  const stackBytes = first === 'IP' || first === 'SU' ? 1 : 2;

  if (op === 'LD') {
    put(first, get(second));
    if (/.IR/.test(second)) signZero(get(second));
  } else if (op === 'LDP') set(first, get(second));
  else if (op === 'ADD' && size > 256) {
    flag(C, get(first) + get(second) >= size);
    put(first, get(first) + get(second));
  } else if (/^(ADD|ADC|SUB|SBC|CP)$/.test(op)) {
    const result = arithmetic(get(accumulator), op[0] === 'A' ? 1 : -1, get(last), op[2] === 'C' ? carry : 0);
    if (op !== 'CP') put(accumulator, result);
  } else if (op === 'AND') put(accumulator, logical(get(accumulator) & get(last)));
  else if (op === 'OR') put(accumulator, logical(get(accumulator) | get(last)));
  else if (op === 'XOR') put('A', logical(get('A') ^ get(last)));
  else if (op === 'BOOL') put(first, logical(get(first) ? 1 : 0));
  else if (op === 'INC' || op === 'DEC') {
    const step = op === 'INC' ? 1 : -1;
    put(first, size > 256 ? get(first) + step : arithmetic(get(first), step, 1, 0, false));
  } else if (op === 'NEG') put('A', arithmetic(0, -1, get('A'), 0));
  else if (op === 'CPL') put('A', 255 - get('A'));
  else if (op === 'SCF' || op === 'CCF') flag(C, op === 'SCF' || !carry);
  else if (op === 'MUL') {
    const product = signed(get('BC'), 0x10000) * signed(get('DE'), 0x10000);
    set('HL', product >> 16);
    set('BC', product);
  } else if (/^R[LR]C?A$/.test(op)) {
    const [result, out] = shifted(op.slice(0, -1), get('A'));
    put('A', result);
    flag(C, out);
  } else if (/^(R[LR]C?|SLA|SR[AL])$/.test(op)) {
    const [result, out] = shifted(op, get(first));
    put(first, logical(result, out));
  } else if (op === 'BIT') flag(Z, !(get(second) & (1 << +first)));
  else if (op === 'RES') put(second, get(second) & ~(1 << +first));
  else if (op === 'SET') put(second, get(second) | (1 << +first));
  else if (op === 'PUSH') push(get(first), stackBytes);
  else if (op === 'POP') put(first, pop(stackBytes));
  else if (op === 'EXX') for (const pair of ['BC', 'DE', 'HL']) swap(pair, `${pair}'`);
  else if (op === 'EX' && first === '(SP)') {
    const top = get(first);
    put(first, get(second));
    put(second, top);
  } else if (op === 'EX') swap(first, altd && second === 'HL' ? "HL'" : second);
  else if (op === 'JP') set('PC', holds(first) ? get(last.replace(/[()]/g, '')) : get('PC'));
  else if (op === 'JR') set('PC', holds(first) ? relative : get('PC'));
  else if (op === 'DJNZ') {
    if (get('B') !== 1) set('PC', relative);
    put('B', get('B') - 1);
  } else if (/^(CALL|LCALL|LJP)$/.test(op)) {
    if (op === 'LCALL') push(get('XPC'), 1);
    if (op !== 'LJP') push(get('PC'));
    if (op !== 'CALL') set('XPC', operands.x);
    set('PC', mn);
  } else if (op === 'RST' || op === 'SYSCALL') {
    push(get('PC'));
    set('PC', get('IIR') * 256 + (op === 'RST' ? 2 * Number(first) : 0x60));
    set('SU', get('SU') * 4);
  } else if (op === 'RET' && !holds(first)) clocks -= 6;
  else if (/^(RET|RETI|LRET)$/.test(op)) {
    if (op === 'RETI') set('IP', pop(1));
    set('PC', pop());
    if (op === 'LRET') set('XPC', pop(1));
  } else if (op === 'IPSET') set('IP', get('IP') * 4 + Number(first));
  else if (op === 'SETUSR') set('SU', get('SU') * 4 + 1);
  else if (op === 'IPRES' || op === 'SURES') set(op.slice(0, 2), (get(op.slice(0, 2)) * 0x101) >> 2);
  else if (op === 'RDMODE') flag(C, get('SU') & 1, 'AF');
  else if (op in MOVES) {
    const [from, to] = op[1] === 'S' ? [space, 'data'] : ['data', space];
    repeat(op.endsWith('R') ? 7 : 0, () => {
      store(to, get('DE'), bus.read(from, get('HL')));
      bump('HL', MOVES[op][0]);
      bump('DE', MOVES[op][1]);
    });
    flag(LV, get('BC'), 'AF');
  } else if (op === 'UMA' || op === 'UMS') {
    repeat(8, () => {
      const term = bus.read('data', get('IX'));
      const product = bus.read('data', get('IY')) * get('DE') + get("DE'") + (get('F') & C);
      const result = op === 'UMA' ? term + product : term - (product % 256);
      store('data', get('HL'), result);
      set("DE'", (op === 'UMA' ? result : product) >> 8);
      flag(C, result < 0 || result >= 2 ** 24, 'AF');
      for (const pointer of ['IX', 'IY', 'HL']) bump(pointer, 1);
    });
  } else if (op !== 'NOP') throw new Error(`The model lacks ${row.mnemonic}`);
  return clocks;
}
