/** @file Tables. */

import { element, formatted } from "queens/dom.js";
import { csvButton } from "queens/report/parts/csv.js";
import { card, flagged, wrappable } from "queens/report/parts/layout.js";

/**
 * @template Row
 * @typedef {object} Column
 * @property {string} title
 * @property {(row: Row) => string} cell a column with nothing to say is left out
 * @property {boolean} [isText]
 * @property {boolean} [isFootnote] its texts go under the table, and the cells hold their numbers
 * @property {(row: Row) => unknown} [isFlagged]
 * @property {(row: Row) => unknown} [isBest]
 */

/**
 * @template Row
 * @typedef {object} Table
 * @property {string} title
 * @property {string} note
 * @property {Row[]} rows
 * @property {Column<Row>[]} columns
 * @property {(row: Row) => import("queens/report/parts/csv.js").Row} record a row, unrounded
 * @property {(row: Row) => unknown} [group] a rule is drawn where this changes
 */

const MAX_ROWS = 2000;

/** @param {string} text */
const isBlank = (text) => text === "" || text === "–";

/** @type {<Row>(column: Column<Row>, row: Row, footnotes: string[]) => HTMLElement} */
function cellOf({ cell, isText, isFootnote, isFlagged, isBest }, row, footnotes) {
  const whole = cell(row);
  const text = isFootnote && whole ? `${footnotes.indexOf(whole) + 1}` : whole;
  const shown = isFlagged?.(row) && !isBlank(text) ? flagged(text) : wrappable(text);
  const made = element(
    "td",
    { className: isText ? "text" : "", title: isFootnote ? whole : "" },
    shown,
  );
  made.classList.toggle("best", Boolean(isBest?.(row)));
  return made;
}

/** @type {<Row>(table: Table<Row>) => HTMLElement} */
export function table({ title, note, rows, columns, record, group }) {
  const shown = rows.slice(0, MAX_ROWS);
  const used = columns.filter(({ cell }) => shown.some((row) => !isBlank(cell(row))));
  const noted = used.filter(({ isFootnote }) => isFootnote);
  const footnotes = [...new Set(noted.flatMap(({ cell }) => shown.map(cell)))].filter(Boolean);
  const titles = used.map(({ title, isText }) =>
    element("th", { className: isText ? "text" : "" }, title),
  );
  const bodies = [...Map.groupBy(shown, (row) => group?.(row)).values()].map((own) => {
    const lines = own.map((row) =>
      element("tr", {}, ...used.map((each) => cellOf(each, row, footnotes))),
    );
    return element("tbody", {}, ...lines);
  });
  const grid = element("table", {}, element("thead", {}, element("tr", {}, ...titles)), ...bodies);
  const cut = ` The first ${formatted(MAX_ROWS)} of ${formatted(rows.length)} rows are shown; the CSV has all.`;
  return card(
    title,
    note + (rows.length > MAX_ROWS ? cut : ""),
    [csvButton(title, () => rows.map(record))],
    element("div", { className: "scroll", tabIndex: 0 }, grid),
    ...footnotes.map((text, at) =>
      element("p", { className: "note" }, flagged(`${at + 1}: ${text}`)),
    ),
  );
}
