export const DECIMAL = String.raw`(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?`;

const SECONDS_PER_UNIT: Record<string, number> = {
  ns: 1e-9,
  us: 1e-6,
  µs: 1e-6,
  ms: 1e-3,
  s: 1,
  m: 60,
  min: 60,
  h: 3600,
  d: 86400,
};

/** A time with its unit, such as `20ms`. */
export const DURATION = `(${DECIMAL}) ?(${Object.keys(SECONDS_PER_UNIT).join('|')})`;

/** NaN if it is no time. A bare number is in seconds. */
export function secondsIn(text: string): number {
  const [, amount, unit = 's'] = new RegExp(`^${DURATION}?$`).exec(text.toLowerCase()) ?? [];
  return Number(amount) * SECONDS_PER_UNIT[unit];
}
