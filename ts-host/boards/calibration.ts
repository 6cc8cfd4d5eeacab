// What the factory measures of a board's ADS7870, where Digi's libraries seek it. These converters have no error.
import { GAINS, INPUTS } from '../parts/analog/ads7870';
import type { BoardSpec } from './description';

/** A current input is read as the volts across 100 Ω. */
const MILLIAMPS_PER_VOLT = 10;

/** An entry is a float, the volts or milliamps of one count, and then an offset: a float or an int. */
function table(factors: readonly number[], entryBytes: 6 | 8): Uint8Array {
  const view = new DataView(new ArrayBuffer(factors.length * entryBytes));
  factors.forEach((factor, index) => view.setFloat32(index * entryBytes, factor, true));
  return new Uint8Array(view.buffer);
}

const repeated = (count: number, value: number): number[] => new Array<number>(count).fill(value);

interface Layout {
  /** From the end of the user block's image. */
  readonly fromTop: number;
  readonly entryBytes: 6 | 8;
  /** The volts that the library sets the reference to. */
  readonly reference: number;
  readonly currentInputs: number;
  readonly currentGain: number;
}

const RCM: Layout = { fromTop: 0x800, entryBytes: 8, reference: 2.048, currentInputs: 8, currentGain: 4 };
const LP3500: Layout = { fromTop: 0x400, entryBytes: 6, reference: 1.15, currentInputs: 4, currentGain: 10 };
/** By the high byte of the board ID. */
const LAYOUTS: Partial<Record<number, Layout>> = { 0x12: LP3500, 0x16: RCM, 0x1e: RCM, 0x1f: RCM };

/** Three tables: for inputs against ground and for pairs, by input and then by gain, and for currents. */
export function userBlockConstants({
  boardId = 0,
  parts,
}: BoardSpec): { fromTop: number; bytes: Uint8Array } | undefined {
  const layout = LAYOUTS[boardId >> 8];
  const adc = parts.find(({ type }) => type === 'ads7870');
  if (!layout || !adc) return undefined;
  const step = (Number(adc.divider) * layout.reference) / 2 ** (Number(adc.bits) - 1);
  const voltages = repeated(2 * INPUTS, step).flatMap((each) => GAINS.map((gain) => each / gain));
  const currents = repeated(layout.currentInputs, (MILLIAMPS_PER_VOLT * step) / layout.currentGain);
  return { fromTop: layout.fromTop, bytes: table([...voltages, ...currents], layout.entryBytes) };
}

const BL2600_AT = { unipolar: 0, bipolar: 348, pairs: 696, currents: 888, end: 936 };
const BL2600_BIPOLAR_GAINS = 6;
const BL2600_CURRENT_GAIN = 8;

/** The start of a BL2600's EEPROM. Its tables go by gain and then by input, and its library negates the count. */
export function bl2600Constants(divider: number): Uint8Array {
  const step = (-divider * 2.048) / 2048;
  const byGain = (gains: readonly number[], inputs: number): number[] =>
    gains.flatMap((gain) => repeated(inputs, step / gain));
  const bytes = new Uint8Array(BL2600_AT.end).fill(0xff);
  const put = (at: number, factors: readonly number[]): void => bytes.set(table(factors, 6), at);
  put(BL2600_AT.unipolar, byGain(GAINS, INPUTS));
  // The library's own layout lets this table cover the last six entries of that one.
  put(BL2600_AT.bipolar, byGain(GAINS.slice(0, BL2600_BIPOLAR_GAINS), INPUTS));
  put(BL2600_AT.pairs, byGain(GAINS, INPUTS / 2));
  put(BL2600_AT.currents, repeated(INPUTS, (MILLIAMPS_PER_VOLT * step) / BL2600_CURRENT_GAIN));
  return bytes;
}
