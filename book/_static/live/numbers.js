// Small helpers for numbers.

/**
 * A number to a few significant digits.
 * @param {number} value
 */
export function rounded(value, digits = 3) {
  const short = Number(value.toPrecision(digits));
  return short && (Math.abs(short) < 1e-3 || Math.abs(short) >= 1e6) ? short.toExponential() : String(short);
}

/**
 * The greatest of any number of values, which may be too many for the arguments of Math.max.
 * @param {number[]} values
 */
export function greatest(values) {
  return values.reduce((most, value) => Math.max(most, value), -Infinity);
}

/**
 * The index of the time that is nearest to another.
 * @param {number[]} evenTimes From 0 on.
 * @param {number} time
 */
export function nearest(evenTimes, time) {
  const last = evenTimes.length - 1;
  return Math.max(0, Math.min(last, Math.round((last * time) / evenTimes[last]) || 0));
}
