// Dynamic C's `printf`, which is not quite C's: one flag, no `+` or `#`, and asterisks for what does not fit.

/** What a call can reach. Text is a string of bytes. */
export interface PrintfCall {
  /** Takes the next argument off the stack, unsigned. */
  take(size: 2 | 4): number;
  textAt(logical: number): string;
  farTextAt(physical: number): string;
}

interface Field {
  readonly flag: string;
  /** 0 for none. */
  readonly width: number;
  /** Below 0 for none. */
  readonly precision: number;
}

const CONVERSION = /%([-0]?)(\*|\s*[-+]?\d+|)(?:\.(\*|\d*))?([lL]?)([^]?)/g;
const DEFAULT_PRECISION = 6;
/** A float is turned into a `long`, and further digits are zeros. */
const SIGNIFICANT_DIGITS = 9;

const toInt = (value: number): number => (value << 16) >> 16;
const toFloat = (bits: number): number => new Float32Array(Uint32Array.of(bits).buffer)[0];

function pad(text: string, { flag, width }: Field): string {
  return flag === '-' ? text.padEnd(width) : text.padStart(width);
}

function fitNumber(digits: string, isNegative: boolean, field: Field): string {
  const sign = isNegative ? '-' : '';
  const { flag, width } = field;
  if (width > 0 && sign.length + digits.length > width) return '*'.repeat(width);
  return flag === '0' ? sign + digits.padStart(width - sign.length, '0') : pad(sign + digits, field);
}

/** A precision adds no zeros. It only widens a field that is narrower. */
function formatInteger(value: number, base: number, field: Field): string {
  const width = field.width > 0 ? Math.max(field.width, field.precision) : 0;
  return fitNumber(Math.abs(value).toString(base), value < 0, { ...field, width });
}

/** The digits of a positive number, down to that power of ten, rounded half up. */
function digitsDownTo(value: number, power: number): string {
  const [mantissa, exponent] = value.toExponential(SIGNIFICANT_DIGITS - 1).split('e');
  const digits = mantissa.replace('.', '');
  const kept = Number(exponent) - power + 1;
  if (kept >= digits.length) return digits.padEnd(kept, '0');
  return kept < 0 ? '0' : String(Math.round(Number(digits) / 10 ** (digits.length - kept)));
}

function withPoint(digits: string, decimals: number, trimsZeros: boolean): string {
  const padded = digits.padStart(decimals + 1, '0');
  const point = padded.length - decimals;
  let end = padded.length;
  while (trimsZeros && end > point && padded[end - 1] === '0') end--;
  return padded.slice(0, point) + (end > point ? `.${padded.slice(point, end)}` : '');
}

const exponentOf = (value: number): number =>
  Number(value.toExponential(SIGNIFICANT_DIGITS - 1).split('e')[1]);

function scientific(value: number, decimals: number, trimsZeros: boolean): string {
  let exponent = exponentOf(value);
  let digits = digitsDownTo(value, exponent - decimals);
  if (digits.length > decimals + 1) [digits, exponent] = [digits.slice(0, -1), exponent + 1];
  const power = `${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(2, '0')}`;
  return `${withPoint(digits, decimals, trimsZeros)}e${power}`;
}

/** For `g` too the precision counts decimals. A narrow field loses decimals before it turns to asterisks. */
function formatFloat(value: number, code: string, field: Field): string {
  const size = Math.abs(value);
  if (!Number.isFinite(size)) return fitNumber(size > 0 ? 'inf' : 'nan', value < 0, field);
  const precision = field.precision < 0 ? DEFAULT_PRECISION : field.precision;
  const exponent = exponentOf(size);
  const isScientific = code === 'e' || (code === 'g' && (exponent < -4 || exponent >= precision));
  const write = (decimals: number, trimsZeros = false): string =>
    isScientific
      ? scientific(size, decimals, trimsZeros)
      : withPoint(digitsDownTo(size, -decimals), decimals, trimsZeros);
  const excess = field.width > 0 ? write(precision).length + Number(value < 0) - field.width : 0;
  const decimals = Math.max(0, precision - Math.max(0, excess));
  return fitNumber(write(decimals, code === 'g'), value < 0, field);
}

function convert(code: string, isLong: boolean, field: Field, call: PrintfCall): string {
  const takeInteger = (): number => call.take(isLong ? 4 : 2);
  switch (code) {
    case '%':
      return '%';
    case 'c':
      return String.fromCharCode(call.take(2) & 0xff);
    case 's': {
      const text = isLong ? call.farTextAt(call.take(4)) : call.textAt(call.take(2));
      return pad(field.precision > 0 ? text.slice(0, field.precision) : text, field);
    }
    case 'd':
      return formatInteger(isLong ? takeInteger() | 0 : toInt(takeInteger()), 10, field);
    case 'u':
      return formatInteger(takeInteger(), 10, field);
    case 'x':
      return formatInteger(takeInteger(), 16, field);
    case 'X':
    case 'p':
      return formatInteger(takeInteger(), 16, field).toUpperCase();
    case 'e':
    case 'f':
    case 'g':
      return formatFloat(toFloat(call.take(4)), code, field);
    case 'E':
    case 'F':
    case 'G':
      return convert(code.toLowerCase(), isLong, field, call).toUpperCase();
    default:
      return '';
  }
}

export function formatPrintf(format: string, call: PrintfCall): string {
  const numberOf = (text: string): number => toInt(text === '*' ? call.take(2) : Number(text));
  return format.replace(
    CONVERSION,
    (_, flag: string, width: string, precision: string | undefined, long: string, code: string) => {
      const field = {
        flag,
        width: Math.max(0, numberOf(width)),
        precision: precision === undefined ? -1 : numberOf(precision),
      };
      return convert(code, long !== '', field, call);
    },
  );
}
