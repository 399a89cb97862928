/** @file Saving the data of a figure or table. */

import { element, save } from "queens/dom.js";

/** @typedef {Record<string, string | number | boolean | null | undefined>} Row */

/** @param {Row[string]} value */
function field(value) {
  if (typeof value !== "string") return `${value ?? ""}`;
  return /[",\r\n]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value;
}

/**
 * Words joined by underscores, in ASCII, for the name of a column or file.
 * @param {string} text
 */
export function identifier(text) {
  const spelt = text.replaceAll("β", "beta").replaceAll("*", " star").replaceAll("−", "less");
  return (spelt.toLowerCase().match(/[a-z0-9]+/g) ?? []).join("_");
}

/** @type {(title: string, rows: () => Row[]) => HTMLElement} */
export function csvButton(title, rows) {
  const onclick = () => {
    const all = rows();
    const isUsed = (/** @type {string} */ name) => all.some((row) => row[name] !== undefined);
    const columns = [...new Set(all.flatMap(Object.keys))].filter(isUsed);
    const lines = [columns, ...all.map((row) => columns.map((name) => row[name]))];
    save(`${identifier(title)}.csv`, lines.map((line) => `${line.map(field)}\n`).join(""));
  };
  return element("button", { onclick, title: "Save the data" }, "CSV");
}
