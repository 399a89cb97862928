/** @file The pieces that the report is laid out with. */

import { element, formatted } from "queens/dom.js";
import { plot } from "queens/plot.js";

/** @typedef {import("queens/report/variants.js").Variant} Variant */

/**
 * @typedef {object} Figure
 * @property {string} title
 * @property {string} note
 * @property {import("queens/plot.js").Trace[]} traces a figure with none is left out
 * @property {import("queens/plot.js").Layout} layout
 */

/**
 * @template Row
 * @typedef {{title: string, cell: (row: Row) => string, isText?: boolean}} Column
 */

const MAX_ROWS = 2000;
/** Each size gets a tick of its own if no more than this many would fit at their spacing. */
const MAX_TICKS = 10;
const BORDERS = { solid: "solid", dash: "dashed", dot: "dotted" };

/**
 * Text that may wrap inside a schedule, after its commas.
 * @param {string} text
 */
export function wrappable(text) {
  const parts = text.split(/(?<=,)(?=[a-z])/);
  return element("span", {}, ...parts.flatMap((part) => [part, element("wbr")]));
}

/** @type {(title: string, note: string, ...contents: Node[]) => HTMLElement} */
export function card(title, note, ...contents) {
  const heading = [element("h3", {}, title), element("p", { className: "note" }, note)];
  return element(
    "figure",
    { className: "card" },
    element("figcaption", {}, ...heading),
    ...contents,
  );
}

/**
 * In HTML, since plotly's own legend cannot wrap a long schedule on a phone.
 * @param {Variant[]} variants
 */
function legend(variants) {
  const entries = variants.map(({ name, color, dash }) => {
    const swatch = element("span", { className: "swatch" });
    Object.assign(swatch.style, { color, borderTopStyle: BORDERS[dash] });
    return element("span", {}, swatch, wrappable(name));
  });
  return element("p", { className: "legend row" }, ...entries);
}

/**
 * Fills a grid that is on the page, and frees the figures that it held.
 * @param {HTMLElement} grid
 * @param {Variant[]} variants
 * @param {Figure[]} figures
 * @param {HTMLElement[]} otherCards
 */
export function fill(grid, variants, figures, otherCards = []) {
  for (const old of grid.querySelectorAll("div.plot"))
    Plotly.purge(/** @type {HTMLElement} */ (old));
  const shown = figures.filter(({ traces }) => traces.length > 0);
  const holders = shown.map(() => element("div", { className: "plot" }));
  const cards = shown.map(({ title, note, traces }, at) => {
    const names = new Set(traces.map((trace) => "meta" in trace && trace.meta));
    const present = [...new Set(variants)].filter(({ name }) => names.has(name));
    return card(title, note, legend(present), holders[at]);
  });
  grid.replaceChildren(...cards, ...otherCards);
  // A figure takes the size of its holder, which is known once all the cards are in place.
  shown.forEach(({ traces, layout }, at) => plot(holders[at], traces, layout));
}

/**
 * Adds a grid of figures to the page.
 * @type {(parent: HTMLElement, variants: Variant[], figures: Figure[]) => void}
 */
export function addFigures(parent, variants, figures) {
  fill(parent.appendChild(element("div", { className: "figures" })), variants, figures);
}

/**
 * Adds a section that shows one size at a time, at first the largest.
 * @param {HTMLElement} parent
 * @param {Combination[]} grid
 * @param {number[]} settings those with something to show
 * @param {(holder: HTMLElement, settings: number[]) => void} show
 * @param {HTMLElement[]} controls a change in any of them shows the size again
 */
export function addSizePicker(parent, grid, settings, show, controls = []) {
  const sizes = [...new Set(settings.map((at) => grid[at].n))];
  if (sizes.length === 0) return;
  const picker = element("select", { ariaLabel: "Size" });
  picker.append(...sizes.map((n) => new Option(`N = ${formatted(n)}`, `${n}`)));
  picker.selectedIndex = sizes.length - 1;
  const holder = element("div", { className: "figures" });
  const onchange = () =>
    show(
      holder,
      settings.filter((at) => grid[at].n === Number(picker.value)),
    );
  const heading = element("h2", {}, "One size in detail");
  const bar = element("div", { className: "picker row", onchange }, heading, picker, ...controls);
  parent.append(element("section", {}, bar, holder));
  onchange();
}

/**
 * A card with a table. A column with nothing to say is left out.
 * @template Row
 * @param {string} title
 * @param {string} note
 * @param {Row[]} rows
 * @param {Column<Row>[]} columns
 */
export function table(title, note, rows, columns) {
  const shown = rows.slice(0, MAX_ROWS);
  const used = columns.filter(({ cell }) => shown.some((row) => !["", "–"].includes(cell(row))));
  /** @type {(tag: "th" | "td", text: (column: Column<Row>) => string) => HTMLElement} */
  const line = (tag, text) => {
    const cells = used.map((each) =>
      each.isText
        ? element(tag, { className: "text" }, wrappable(text(each)))
        : element(tag, {}, text(each)),
    );
    return element("tr", {}, ...cells);
  };
  const head = element(
    "thead",
    {},
    line("th", (column) => column.title),
  );
  const body = element("tbody", {}, ...shown.map((row) => line("td", ({ cell }) => cell(row))));
  const cut =
    rows.length > MAX_ROWS ? ` The first ${MAX_ROWS} of ${rows.length} rows are shown.` : "";
  const scroller = element(
    "div",
    { className: "scroll", tabIndex: 0 },
    element("table", {}, head, body),
  );
  return card(title, note + cut, scroller);
}

/**
 * Options for an axis of these sizes: logarithmic if they are spread like powers.
 * @param {number[]} sizes ascending
 * @returns {import("queens/plot.js").Axis}
 */
export function sizeScale(sizes) {
  const distinct = [...new Set(sizes)];
  const [median, largest] = [distinct[(distinct.length - 1) >> 1], distinct[distinct.length - 1]];
  const isLog = distinct.length > 2 && largest > 5 * median;
  const places = distinct.map((n) => (isLog ? Math.log(n) : n));
  const leastGap = (places[places.length - 1] - places[0]) / MAX_TICKS;
  const hasRoom = places.slice(1).every((place, at) => place - places[at] >= leastGap);
  return { type: isLog ? "log" : "linear", tickvals: hasRoom ? distinct : undefined };
}
