/** @file Tables. */

import { element } from "queens/dom.js";
import { csvButton } from "queens/report/parts/csv.js";
import { card, flagged, wrappable } from "queens/report/parts/layout.js";

/**
 * @template Row
 * @typedef {object} Column
 * @property {string} title
 * @property {(row: Row) => string} cell a column with nothing to say is left out
 * @property {boolean} [isText]
 * @property {boolean} [isKey] a narrow screen shows only these at first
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

/** @param {string} text */
const isBlank = (text) => text === "" || text === "–";

/** @type {<Row>(column: Column<Row>) => string} */
function classOf({ isText, isKey }) {
  return `${isText ? "text" : ""} ${isKey ? "" : "extra"}`;
}

/** @type {<Row>(column: Column<Row>, row: Row, footnotes: string[]) => HTMLElement} */
function cellOf(column, row, footnotes) {
  const { title, cell, isFootnote, isFlagged, isBest } = column;
  const whole = cell(row);
  const text = isFootnote && whole ? `${footnotes.indexOf(whole) + 1}` : whole;
  const shown = isFlagged?.(row) && !isBlank(text) ? flagged(text) : wrappable(text);
  const made = element("td", { className: classOf(column), title: isFootnote ? whole : "" }, shown);
  made.classList.toggle("best", Boolean(isBest?.(row)));
  made.classList.toggle("blank", isBlank(text));
  made.dataset.title = title;
  return made;
}

/** @type {<Row>(table: Table<Row>) => HTMLElement} */
export function table({ title, note, rows, columns, record, group }) {
  const used = columns.filter(({ cell }) => rows.some((row) => !isBlank(cell(row))));
  const noted = used.filter(({ isFootnote }) => isFootnote);
  const footnotes = [...new Set(noted.flatMap(({ cell }) => rows.map(cell)))].filter(Boolean);
  const titles = used.map((column) => element("th", { className: classOf(column) }, column.title));
  const bodies = [...Map.groupBy(rows, (row) => group?.(row)).values()].map((own) => {
    const lines = own.map((row) =>
      element("tr", {}, ...used.map((each) => cellOf(each, row, footnotes))),
    );
    return element("tbody", {}, ...lines);
  });
  const grid = element("table", {}, element("thead", {}, element("tr", {}, ...titles)), ...bodies);
  const box = element("input", {
    type: "checkbox",
    onchange: () => grid.classList.toggle("whole", box.checked),
  });
  const hidden = used.every(({ isKey }) => isKey);
  return card(
    title,
    note,
    [csvButton(title, () => rows.map(record))],
    element("label", { className: "all-columns note", hidden }, box, "All columns"),
    element("div", { className: "scroll", tabIndex: 0 }, grid),
    ...footnotes.map((text, at) =>
      element("p", { className: "note" }, flagged(`${at + 1}: ${text}`)),
    ),
  );
}
