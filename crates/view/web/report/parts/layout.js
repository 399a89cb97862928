/** @file The pieces that the report is laid out with. */

import { element, formatted } from "queens/dom.js";

/**
 * Text that may wrap inside a schedule, around its numbers and so not inside them.
 * @param {string} text
 */
export function wrappable(text) {
  const parts = text.split(/(?<=,)(?=[a-z…]|\d+=)|(?<=[:=])(?=\d)/);
  return element("span", {}, ...parts.flatMap((part) => [part, element("wbr")]));
}

/**
 * A doubt about a number. The sign carries it where colour does not.
 * @param {string} text
 */
export function flagged(text) {
  return element("span", { className: "flagged" }, `⚠\u00a0${text}`);
}

/** @type {(title: string, note: string, buttons: Node[], ...contents: Node[]) => HTMLElement} */
export function card(title, note, buttons, ...contents) {
  const caption = element(
    "figcaption",
    {},
    element("span", { className: "tools" }, ...buttons),
    element("h3", {}, title),
    element("p", { className: "note" }, note),
  );
  return element("figure", { className: "card" }, caption, ...contents);
}

/** @typedef {(Node | string)[]} Sentence */

/** @param {Sentence} parts */
export function paragraph(parts) {
  return element(
    "p",
    {},
    ...parts.map((part) => (typeof part === "string" ? wrappable(part) : part)),
  );
}

/**
 * The conclusions that open a report, each beside what it is about.
 * @param {[subject: string, findings: Sentence[]][]} entries
 */
export function findings(entries) {
  const lines = entries.flatMap(([subject, sentences]) => [
    element("dt", {}, subject),
    element("dd", {}, ...sentences.map(paragraph)),
  ]);
  return element("dl", {}, ...lines);
}

/** @param {Sentence} contents */
export function answer(...contents) {
  return element("div", { className: "answer card" }, ...contents);
}

/** @type {(summary: string, ...contents: Node[]) => HTMLElement} */
export function folded(summary, ...contents) {
  return element("details", {}, element("summary", {}, summary), ...contents);
}

/**
 * Adds a section that shows one size at a time, at first the largest.
 * @param {HTMLElement} parent
 * @param {number[]} sizes
 * @param {(holder: HTMLElement, n: number) => void} show
 * @param {HTMLElement[]} controls a change in any of them shows the size again
 * @returns {() => void} which shows it again too
 */
export function addSizePicker(parent, sizes, show, controls = []) {
  if (sizes.length === 0) return () => {};
  const picker = element("select", { ariaLabel: "Size" });
  const ascending = [...new Set(sizes)].sort((a, b) => a - b);
  picker.append(...ascending.map((n) => new Option(`N = ${formatted(n)}`, `${n}`)));
  picker.selectedIndex = ascending.length - 1;
  const holder = element("div", { className: "figures" });
  const onchange = () => show(holder, Number(picker.value));
  const heading = element("h2", {}, "One size in detail");
  const bar = element("div", { className: "picker row", onchange }, heading, picker, ...controls);
  parent.append(element("section", {}, bar, holder));
  onchange();
  return onchange;
}
