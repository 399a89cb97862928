/** @file From series of points to the traces of plotly.js. A doubtful point is always hollow. */

import { translucent } from "queens/palette.js";
import { captionOf } from "queens/report/parts/styles.js";

/** @typedef {import("queens/plot.js").Trace} Trace */

/**
 * @typedef {object} Datum
 * @property {number} x
 * @property {number} y
 * @property {number | null} [error] one standard error of y
 * @property {number} [low] with `high`, a band about y
 * @property {number} [high]
 * @property {string | null} [warning] why y may be wrong
 */

/**
 * @typedef {object} Series
 * @property {import("queens/report/parts/styles.js").Style} style
 * @property {Datum[]} points
 * @property {"line" | "marks" | "both" | "curve" | "stairs" | "bins" | "box"} form a curve has marks
 *   only where it is doubtful, and its band in place of bars
 * @property {string} [role] tells apart the series of one style
 * @property {number} [width]
 */

/** With more points than this, markers would hide the line. */
const MAX_MARKERS = 60;

/**
 * plotly.js reads some tags and entities in text.
 * @param {string} text
 */
export function literal(text) {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
}

/** @type {(series: Series[], coordinate: "x" | "y") => number[]} */
export function valuesOf(series, coordinate) {
  return series.flatMap(({ points }) => points.map((point) => point[coordinate]));
}

/** @param {Series} series */
export function hasMarks({ form }) {
  return form === "marks" || form === "both";
}

/** @type {(series: Series) => Partial<import("plotly.js").PlotData>} */
function marks({ style: { color, symbol, isMuted }, points, form }) {
  const size = (isMuted ? 4 : 7) - (form !== "marks" && points.length > 20 ? 2 : 0);
  const isDense = form === "curve" || (form === "both" && points.length > MAX_MARKERS);
  return {
    mode: form === "marks" ? "markers" : "lines+markers",
    marker: {
      symbol,
      opacity: 1,
      size: points.map(({ warning }) => (warning ? size + 2 : isDense ? 0 : size)),
      color: points.map(({ warning }) => (warning ? "white" : color)),
      line: { color, width: 1.2 },
    },
    text: points.map(({ warning }) => (warning ? `⚠ ${literal(warning)}` : "")),
    error_y: {
      type: "data",
      visible: form !== "curve" && points.some(({ error }) => error),
      array: points.map(({ error }) => error ?? null),
      color,
      thickness: 1.2,
      width: isDense || isMuted ? 0 : 3,
    },
  };
}

/** @type {(series: Series) => Trace} */
export function traceOf(series) {
  const { style, points, form, role, width = 2 } = series;
  const { color, dashes, isMuted } = style;
  const dash = /** @type {import("plotly.js").Dash} */ (
    dashes.map((length) => `${length}px`).join() || "solid"
  );
  const shape = form === "stairs" ? "hv" : form === "bins" ? "hvh" : "linear";
  return {
    name: literal(role ? `${style.name}, ${role}` : captionOf(style)),
    showlegend: !isMuted,
    x: points.map(({ x }) => x),
    y: points.map(({ y }) => y),
    mode: "lines",
    line: { color, dash, shape, width: isMuted ? 0.8 : width },
    ...((hasMarks(series) || form === "curve") && marks(series)),
    ...(form === "box" && { type: "box", marker: { color, size: 4 } }),
  };
}

/**
 * The band of a series, if it has one.
 * @type {(series: Series, opacity: number) => Trace[]}
 */
export function bandOf({ style, points }, opacity) {
  if (style.isMuted || points[0].low === undefined) return [];
  const back = points.toReversed();
  return [
    {
      x: [...points, ...back].map(({ x }) => x),
      y: [...points.map(({ high }) => high ?? null), ...back.map(({ low }) => low ?? null)],
      mode: "lines",
      fill: "toself",
      fillcolor: translucent(style.color, opacity),
      line: { width: 0 },
      hoverinfo: "skip",
      showlegend: false,
    },
  ];
}
