/** @file Colours. The hues are Okabe and Ito's, which stay distinct for the colour-blind. */

export const BLUE = "#0072b2";
export const VERMILION = "#d55e00";
export const GREEN = "#009e73";
export const AMBER = "#e69f00";
export const SERIES = [BLUE, VERMILION, GREEN, "#cc79a7", AMBER, "#56b4e9", "#333333"];

export const INK = "#1d2733";
export const MUTED = "#586474";
export const FAINT = "#b9c0ca";
export const ALERT = "#a33f00";
export const GRID = "#e6eaef";

/** @param {string} colour as #rrggbb */
function channels(colour) {
  return [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
}

/**
 * @param {string} colour as #rrggbb
 * @param {number} opacity
 */
export function translucent(colour, opacity) {
  return `rgba(${channels(colour)},${opacity})`;
}

/**
 * @param {string} colour as #rrggbb
 * @param {number} share of white
 */
export function paled(colour, share) {
  return `rgb(${channels(colour).map((value) => Math.round(value + (255 - value) * share))})`;
}
