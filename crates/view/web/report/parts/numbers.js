/** @file Writing measured numbers, with no more digits than their errors bear. */

import { formatted } from "queens/dom.js";

/** A number whose error is not known keeps this many significant digits. */
const DIGITS = 3;
const UNITS = /** @type {const} */ ([
  [1, "s"],
  [1e-3, "ms"],
  [1e-6, "µs"],
]);

/** @type {(value: number, place: number) => string} `place` is the power of ten of the last digit. */
function rounded(value, place) {
  return formatted(Math.round(value / 10 ** place) * 10 ** place, Math.min(Math.max(-place, 0), 9));
}

/** @param {number} value */
export function roughly(value, digits = DIGITS) {
  return value.toLocaleString("en-US", { maximumSignificantDigits: digits });
}

/**
 * As `1,230 ± 45`: the error has two digits, and the value ends where it does.
 * @param {number | null} value
 * @param {number | null} error
 * @param {number} [decimals] for a value with no error to go by
 */
export function withError(value, error, decimals) {
  if (value === null) return "–";
  if (!error) {
    const text = decimals === undefined ? roughly(value) : formatted(value, decimals);
    return `${text} ± ${error ?? "?"}`;
  }
  const place = Math.floor(Math.log10(error)) - 1;
  return `${rounded(value, place)} ± ${rounded(error, place)}`;
}

/** @type {(seconds: number | null, error: number | null) => string} */
export function duration(seconds, error) {
  if (seconds === null) return "–";
  const [unit, name] = UNITS.find(([unit]) => seconds >= unit) ?? UNITS[2];
  return `${withError(seconds / unit, error && error / unit)} ${name}`;
}

/**
 * A number that may be far beyond a double, from its natural logarithm.
 * @param {number} ln
 */
export function exponential(ln) {
  if (ln > Math.log(1e-3) && ln < Math.log(1e6)) return roughly(Math.exp(ln));
  const whole = Math.floor(ln / Math.LN10);
  // Rounding may carry into the exponent.
  const [digits, carry] = Math.exp(ln - whole * Math.LN10)
    .toExponential(2)
    .split("e");
  return `${digits}e${whole + Number(carry)}`;
}

/** @type {(count: number, noun: string) => string} */
export function counted(count, noun) {
  return `${formatted(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/**
 * As "a, b, c and 4 more".
 * @param {string[]} items
 */
export function listed(items, most = 3) {
  const rest = items.length - most;
  const shown = rest > 1 ? [...items.slice(0, most), `${formatted(rest)} more`] : items;
  return new Intl.ListFormat("en-GB").format(shown);
}
