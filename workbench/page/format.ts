import type { Address } from '../../ts-host/tools/debug/symbols';
import { hexDigits } from '../../ts-host/common/hex';

const PREFIXES = ['n', 'µ', 'm', '', 'k', 'M', 'G'];
const NO_PREFIX = PREFIXES.indexOf('');

export const formatCount = (count: number): string => count.toLocaleString('en-US');

export const formatAddress = ({ logical, xpc }: Address): string =>
  (xpc === undefined ? '' : `${hexDigits(xpc)}:`) + hexDigits(logical, 4);

/** `44.24 MHz`, `500 ms`. */
export function withUnit(value: number, unit: string, precision = 4): string {
  const rounded = Number(value.toPrecision(precision));
  const thousands = rounded === 0 ? 0 : Math.floor(Math.log10(Math.abs(rounded)) / 3);
  const power = Math.max(-NO_PREFIX, Math.min(NO_PREFIX, thousands));
  return `${Number((rounded / 1000 ** power).toPrecision(precision))} ${PREFIXES[power + NO_PREFIX]}${unit}`;
}

/** Joins the names whose value is true, for `class`. */
export const classes = (names: Record<string, unknown>): string =>
  Object.keys(names)
    .filter((name) => names[name])
    .join(' ');
