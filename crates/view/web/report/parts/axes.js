/** @file Choosing the scale of an axis from its values. */

/** @typedef {import("queens/plot.js").Axis} Axis */

/** Values span decades when the largest is this many times the least. */
const WIDE = 20;
/** Each value gets a tick of its own if no more than this many would fit at their spacing. */
const MAX_TICKS = 12;

/**
 * Zeros do not count, since a logarithmic axis has no place for them.
 * @param {number[]} values
 */
export function spansDecades(values) {
  const positive = values.filter((value) => value > 0);
  const least = positive.reduce((a, b) => Math.min(a, b), Infinity);
  return positive.some((value) => value >= WIDE * least);
}

/**
 * Logarithmic if the values span decades, and it can show them all.
 * @param {number[]} values
 * @returns {Axis}
 */
export function scaleOf(values) {
  return { type: spansDecades(values) && values.every((value) => value > 0) ? "log" : "linear" };
}

/**
 * For the values that a user chose, such as sizes: logarithmic if they are spread like powers.
 * @param {number[]} values
 * @returns {Axis}
 */
export function gridScale(values, isLog = false) {
  const distinct = [...new Set(values)].sort((a, b) => a - b);
  const [median, largest] = [distinct[(distinct.length - 1) >> 1], distinct[distinct.length - 1]];
  isLog ||= distinct.length > 2 && distinct[0] > 0 && largest > 5 * median;
  const places = distinct.map((value) => (isLog ? Math.log(value) : value));
  const leastGap = (places[places.length - 1] - places[0]) / MAX_TICKS;
  const hasRoom = places.slice(1).every((place, at) => place - places[at] >= leastGap);
  return { type: isLog ? "log" : "linear", tickvals: hasRoom ? distinct : undefined };
}
