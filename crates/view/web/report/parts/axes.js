/** @file Choosing the scale and ticks of an axis from its values. */

/** @typedef {import("queens/plot.js").Axis} Axis */

/** Values span decades when the largest is this many times the least. */
const WIDE = 20;
/** Each value gets a tick of its own if no more than this many would fit at their spacing. */
const MAX_TICKS = 12;

/**
 * The least and greatest. Zeros do not count, since a logarithmic axis has no place for them.
 * @param {number[]} values
 */
export function positiveRange(values) {
  const positive = values.filter((value) => value > 0);
  return [Math.min, Math.max].map((pick) =>
    positive.reduce((a, b) => pick(a, b), positive[0] ?? 1),
  );
}

/** @param {number[]} values */
export function spansDecades(values, wide = WIDE) {
  const [least, greatest] = positiveRange(values);
  return greatest >= wide * least;
}

/**
 * Ticks that neither crowd nor mislead.
 * @type {(values: number[], isLog: boolean) => Axis}
 */
export function ticksOf(values, isLog) {
  const [least, greatest] = positiveRange(values);
  const decades = Math.log10(greatest / least);
  // With prefixes, 0.002 would read as "2m".
  const isPlain = least < 2 && greatest < 1e5;
  if (!isLog) return isPlain ? { exponentformat: "none" } : {};
  return {
    ...(isPlain && { tickformat: ",~g" }),
    // Between these spans, plotly.js would label every digit of each decade.
    ...(decades > 0.7 && decades < 3 ? { dtick: "D2" } : { nticks: 6 }),
  };
}

/**
 * Logarithmic if the values span decades, and it can show them all.
 * @param {number[]} values
 * @returns {Axis}
 */
export function scaleOf(values, wide = WIDE) {
  return {
    type: spansDecades(values, wide) && values.every((value) => value > 0) ? "log" : "linear",
  };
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
