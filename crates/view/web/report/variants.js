/** @file Naming and colouring the settings. A variant is a setting apart from its size. */

import { SERIES } from "queens/palette.js";

/**
 * @typedef {object} Variant
 * @property {string} name
 * @property {string} color
 * @property {"solid" | "dash" | "dot"} dash
 * @property {string} symbol
 */

const OPTIONS = ["method", "schedule", "accept", "space", "start", "shuffle", "torus", "max_steps"];
const DASHES = /** @type {const} */ (["solid", "dash", "dot"]);
const SYMBOLS = ["circle", "square", "diamond", "triangle-up", "triangle-down"];

/**
 * The variant of each setting, named by the options in which the settings differ.
 * @param {Contents} contents
 * @returns {Variant[]}
 */
export function variantsOf({ grid, settings }) {
  // The default budget differs by size and method, which makes no new variant.
  const hasBudgets = settings.some(([key, values]) => key === "max-steps" && values.length > 1);
  const differs = (/** @type {string} */ key) =>
    new Set(grid.map((setting) => setting[key]).filter((value) => value !== null)).size > 1;
  const keys = OPTIONS.filter((key) => differs(key) && (hasBudgets || key !== "max_steps"));

  /** @type {Map<string, Variant>} */
  const known = new Map();
  return grid.map((setting) => {
    const parts = keys
      .filter((key) => setting[key] !== null)
      .map((key) => spell(key, setting[key]));
    const name = parts.join(" · ") || `${setting.schedule ?? setting.method}`;
    const variant = known.get(name) ?? styled(name, known.size);
    known.set(name, variant);
    return variant;
  });
}

/** @type {(key: string, value: unknown) => string} */
function spell(key, value) {
  if (key === "torus") return value ? "torus" : "no torus";
  return key === "method" || key === "schedule" ? `${value}` : `${key.replace("_", "-")} ${value}`;
}

/** @type {(name: string, index: number) => Variant} */
function styled(name, index) {
  return {
    name,
    color: SERIES[index % SERIES.length],
    dash: DASHES[Math.floor(index / SERIES.length) % DASHES.length],
    symbol: SYMBOLS[index % SYMBOLS.length],
  };
}

/**
 * A trace in the style of a variant.
 * @param {Variant} variant
 * @param {Partial<import("plotly.js").PlotData>} trace
 * @returns {import("queens/plot.js").Trace}
 */
export function series({ name, color, dash, symbol }, trace) {
  return {
    // plotly.js reads some tags in a name.
    name: name.replaceAll("<", "&lt;"),
    meta: name,
    mode: "lines",
    ...trace,
    line: { color, dash, width: 2, ...trace.line },
    marker: { color, symbol, size: 7, ...trace.marker },
  };
}
