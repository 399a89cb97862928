/** @file A figure on its card: the plot, its legend, its doubts, and buttons that save it. */

import { element, formatted } from "queens/dom.js";
import { ALERT } from "queens/palette.js";
import { axis, look, plot } from "queens/plot.js";
import { ticksOf } from "queens/report/parts/axes.js";
import { csvButton, identifier } from "queens/report/parts/csv.js";
import { card, flagged, wrappable } from "queens/report/parts/layout.js";
import { counted } from "queens/report/parts/numbers.js";
import { bandOf, hasMarks, literal, traceOf, valuesOf } from "queens/report/parts/series.js";
import { captionOf, swatch } from "queens/report/parts/styles.js";
import { saveSvg } from "queens/report/parts/svg.js";

/** @typedef {import("queens/report/parts/series.js").Series} Series */

/**
 * @typedef {object} Figure
 * @property {string} title
 * @property {string} note what it is a sample of, and what selected that
 * @property {[label: string, scale?: import("queens/plot.js").Axis]} x
 * @property {[label: string, scale?: import("queens/plot.js").Axis]} y
 * @property {Series[]} series a figure with no points is left out
 * @property {string[]} [doubts] about whole series
 * @property {import("queens/plot.js").Layout} [layout]
 */

/** Under a figure, so many different doubts are spelt out. */
const MAX_DOUBTS = 3;
/** The bands share this, so that many of them do not hide the lines. */
const BANDS_OPACITY = 0.4;
/** The width of the button in the corner of a plot, in pixels. */
const RESET_BUTTON = 24;

/**
 * What the legend calls the grey series, if there are any.
 * @param {Series[]} series
 */
function othersOf(series) {
  const names = new Set(series.filter(({ style }) => style.isMuted).map(({ style }) => style.name));
  return names.size > 0 ? counted(names.size, "other") : null;
}

/**
 * In HTML, since plotly's own legend cannot wrap a long schedule on a phone.
 * @param {Series[]} series
 */
function legend(series) {
  const groups = [...Map.groupBy(series, ({ style }) => style.name).values()];
  const named = groups.filter(([{ style }]) => !style.isMuted);
  const entries = named.map((own) => {
    const shows = { line: own.some(({ form }) => form !== "marks"), marks: own.some(hasMarks) };
    return element("span", {}, swatch(own[0].style, shows), wrappable(captionOf(own[0].style)));
  });
  const muted = groups.find(([{ style }]) => style.isMuted);
  if (muted) {
    const grey = swatch(muted[0].style, { line: true, marks: false });
    entries.push(element("span", {}, grey, othersOf(series) ?? ""));
  }
  return element("p", { className: "legend row" }, ...entries);
}

/** @param {Series[]} series */
function warningsOf(series) {
  return [...new Set(series.flatMap(({ points }) => points.flatMap((at) => at.warning ?? [])))];
}

/** @param {Figure} figure */
function doubtsOf({ series, doubts = [] }) {
  const all = [...new Set(doubts), ...warningsOf(series).map((why) => `Hollow: ${why}`)];
  const more = all.length > MAX_DOUBTS ? [`${all.length - MAX_DOUBTS} more doubts.`] : [];
  return [...all.slice(0, MAX_DOUBTS), ...more].map((text) =>
    element("p", { className: "note" }, flagged(text)),
  );
}

/** @type {(figure: Figure, n?: number) => import("queens/report/parts/csv.js").Row[]} */
function rowsOf({ x: [across], y: [up], series, doubts }, n) {
  return series.flatMap(({ style, role, points }) =>
    points.map(({ x, y, error, low, high, warning }) => ({
      n,
      setting: style.name,
      series: role,
      [identifier(across)]: x,
      [identifier(up)]: y,
      ...{ error, low, high, warning: warning ?? (doubts?.join(" ") || warning) },
    })),
  );
}

/** @type {(given: Figure["x"], series: Series[], coordinate: "x" | "y") => import("queens/plot.js").Axis} */
function axisOf([label, scale], series, coordinate) {
  const ticks = ticksOf(valuesOf(series, coordinate), scale?.type === "log");
  // A zoom would change a range that other figures share.
  return axis(label, { ...ticks, ...structuredClone(scale) });
}

/** @param {Figure} figure */
function drawingOf({ x, y, series, doubts = [], layout }) {
  const ordered = series.toSorted((a, b) => Number(!a.style.isMuted) - Number(!b.style.isMuted));
  // This is inside the plot, so that it stays with a copy of it.
  const text = warningsOf(series).length > 0 ? "⚠ hollow marks may be wrong" : "⚠ may be wrong";
  const isDoubted = doubts.length + warningsOf(series).length > 0;
  /** @type {import("queens/plot.js").Layout} */
  const sign = {
    margin: { ...look().margin, t: 22 },
    annotations: [
      {
        ...{ text, font: { color: ALERT }, showarrow: false, xshift: -RESET_BUTTON },
        ...{ xref: "paper", yref: "paper", x: 1, y: 1, xanchor: "right", yanchor: "bottom" },
      },
    ],
  };
  const opacity = Math.min(
    0.15,
    BANDS_OPACITY / series.filter(({ style }) => !style.isMuted).length,
  );
  return {
    data: [...ordered.flatMap((each) => bandOf(each, opacity)), ...ordered.map(traceOf)],
    layout: {
      xaxis: axisOf(x, series, "x"),
      yaxis: axisOf(y, series, "y"),
      ...(isDoubted && sign),
      ...layout,
    },
  };
}

/** @type {(figure: Figure, holder: HTMLElement, n?: number) => HTMLElement[]} */
function buttons(figure, holder, n) {
  const titled = (/** @type {string} */ size) =>
    n === undefined ? figure.title : `${figure.title}, N = ${size}`;
  const file = identifier(titled(`${n}`));
  const onclick = () =>
    saveSvg(holder, {
      title: literal(titled(formatted(n))),
      file,
      others: othersOf(figure.series),
    });
  return [
    csvButton(file, () => rowsOf(figure, n)),
    element("button", { onclick, title: "Save the picture" }, "SVG"),
  ];
}

/**
 * Fills a grid that is on the page, and frees the figures that it held.
 * @param {HTMLElement} grid
 * @param {Figure[]} figures
 * @param {number} [n] their size, if they are of one
 * @param {HTMLElement[]} otherCards
 */
export function fill(grid, figures, n, otherCards = []) {
  for (const old of grid.querySelectorAll("div.plot"))
    Plotly.purge(/** @type {HTMLElement} */ (old));
  const shown = figures
    .map((all) => ({ ...all, series: all.series.filter(({ points }) => points.length > 0) }))
    .filter(({ series }) => series.length > 0);
  const holders = shown.map(() => element("div", { className: "plot" }));
  const cards = shown.map((figure, at) => {
    const { title, note, series } = figure;
    return card(
      title,
      note,
      buttons(figure, holders[at], n),
      legend(series),
      holders[at],
      ...doubtsOf(figure),
    );
  });
  grid.replaceChildren(...cards, ...otherCards);
  // A figure takes the size of its holder, which is known once all the cards are in place.
  shown.map(drawingOf).forEach(({ data, layout }, at) => {
    plot(holders[at], data, layout, [["resetScale2d"]]);
  });
}

/**
 * Adds an empty grid for figures.
 * @param {HTMLElement} parent
 */
export function addGrid(parent) {
  return parent.appendChild(element("div", { className: "figures" }));
}

/** plotly.js does not redraw for the width of paper, so each drawing is made to scale instead. */
export function prepareToPrint() {
  for (const drawing of document.querySelectorAll(".main-svg")) {
    const [width, height] = ["width", "height"].map((side) => drawing.getAttribute(side));
    drawing.setAttribute("viewBox", `0 0 ${width} ${height}`);
    drawing.parentElement?.style.setProperty("--shape", `${width} / ${height}`);
  }
}

/** A view box would distort a drawing that is later resized. */
export function finishPrinting() {
  for (const drawing of document.querySelectorAll(".main-svg")) drawing.removeAttribute("viewBox");
}
