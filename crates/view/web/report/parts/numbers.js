/** @file Writing measured numbers, with no more digits than their errors bear. */

import { formatted, percent } from "queens/dom.js";

/** A number whose error is not known keeps this many significant digits. */
const DIGITS = 3;
const MAX_DIGITS = 9;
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
export function exponential(ln, digits = DIGITS) {
  if (ln > Math.log(1e-3) && ln < Math.log(1e6)) return roughly(Math.exp(ln), digits);
  const whole = Math.floor(ln / Math.LN10);
  // Rounding may carry into the exponent.
  const [mantissa, carry] = Math.exp(ln - whole * Math.LN10)
    .toExponential(digits - 1)
    .split("e");
  return `${mantissa}e${whole + Number(carry)}`;
}

/**
 * As `4.82e57 ± 11%`, from a logarithm and its error. A large error is a factor.
 * @type {(ln: number, error: number | null) => string}
 */
export function withRelativeError(ln, error) {
  if (error === null) return `${exponential(ln)} ± ?`;
  if (error >= 1) return `${exponential(ln)} ×/÷ ${exponential(error, 2)}`;
  const digits = error > 0 ? Math.min(1 - Math.floor(Math.log10(error)), MAX_DIGITS) : DIGITS;
  return `${exponential(ln, Math.max(digits, DIGITS))} ± ${percent(error, 2)}`;
}

/** @type {(count: number, noun: string) => string} */
export function counted(count, noun) {
  return `${formatted(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/**
 * As "a, b, c and 4 more".
 * @param {string[]} items
 * @param {number} total how many there are, if `items` are only the first
 */
export function listed(items, most = 3, total = items.length) {
  const shown = total > most + 1 ? items.slice(0, most) : items;
  const rest = total > shown.length ? [`${formatted(total - shown.length)} more`] : [];
  return new Intl.ListFormat("en-GB").format([...shown, ...rest]);
}

/** @param {{n: number}[]} all */
export function sizesOf(all) {
  return `N = ${listed([...new Set(all.map(({ n }) => formatted(n)))], 5)}`;
}
