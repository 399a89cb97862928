/** @file What opens the report of a count: whether the methods agree, and the table. */

import { element, formatted } from "queens/dom.js";
import { answer, flagged } from "queens/report/parts/layout.js";
import { counted, exponential, listed, withError } from "queens/report/parts/numbers.js";
import { table } from "queens/report/parts/table.js";

/**
 * A setting with its result. `rivals` are the names of those that it disagrees with.
 * @typedef {CountSummary & {setting: number, variant: number, name: string, isFree: boolean, known: number | null, rivals: string[], summary: CountSummary}} Row
 */

/** @param {Row[]} rows */
const sizesOf = (rows) => `N = ${listed([...new Set(rows.map(({ n }) => formatted(n)))], 5)}`;

/**
 * Why a count may be wrong.
 * @param {Row} row
 */
export function doubtOf({ reason, rivals }) {
  const doubts = [
    reason && `unreliable: ${reason}`,
    rivals.length && `disagrees with ${listed(rivals)}`,
  ];
  return doubts.filter(Boolean).join("; ") || null;
}

/** @type {(rows: Map<number, Row>, comparisons: Comparison[]) => (Node | string)[][]} */
function agreement(rows, comparisons) {
  const pairs = comparisons.map(({ settings, disagree }) => ({
    pair: settings.flatMap((setting) => rows.get(setting) ?? []),
    disagree,
  }));
  if (pairs.length === 0) {
    return [
      [
        "Not tested: no size has two independent results with errors. A second method would give one.",
      ],
    ];
  }
  const byNames = Map.groupBy(pairs, ({ pair }) => listed(pair.map(({ name }) => name).sort()));
  return [...byNames].map(([names, own]) => {
    const apart = own.filter(({ disagree }) => disagree).map(({ pair }) => pair[0]);
    if (apart.length > 0) {
      const how = `, by more than three standard errors, at ${sizesOf(apart)}.`;
      return [element("strong", {}, flagged(`${names} disagree`)), how];
    }
    const isWeak = own.some(({ pair }) => pair.some(({ reliable }) => !reliable));
    return [
      element("strong", {}, `${names} agree`),
      ` within three standard errors, at ${sizesOf(own.map(({ pair }) => pair[0]))}. `,
      isWeak ? flagged("Not all of those errors are reliable.") : "",
    ];
  });
}

/** @type {(rows: Row[], comparisons: Comparison[]) => HTMLElement} */
export function verdicts(rows, comparisons) {
  const unreliable = rows.filter(({ reliable }) => !reliable);
  const all = counted(rows.length, "count");
  const trust =
    unreliable.length > 0
      ? flagged(`Unreliable: ${formatted(unreliable.length)} of ${all}, at ${sizesOf(unreliable)}.`)
      : "Every count is exact, or passed the checks of its own method.";
  const isExact = rows.every(({ exact }) => exact !== null);
  const bySetting = new Map(rows.map((row) => [row.setting, row]));
  return answer(
    isExact
      ? [["Checks", [["Every count is exact."]]]]
      : [
          ["Agreement", agreement(bySetting, comparisons)],
          ["Checks", [[trust]]],
        ],
  );
}

/** @param {Row} row */
export function countText({ exact, ln_count }) {
  if (exact !== null) return BigInt(exact).toLocaleString("en-US");
  return ln_count === null ? "none found" : exponential(ln_count);
}

/** @param {Row} row */
export function lnCountText({ exact, ln_count, std_error }) {
  return exact === null ? withError(ln_count, std_error, 4) : formatted(ln_count, 4);
}

/** @param {Row[]} rows */
export function resultsTable(rows) {
  /** @param {Row} row */
  const remarks = (row) => [doubtOf(row), !row.complete && "unfinished"].filter(Boolean).join("; ");
  return table({
    title: "Results",
    note: "± is one standard error of ln count. While it is small, it is also the relative error of the count.",
    rows,
    columns: [
      { title: "N", cell: ({ n }) => formatted(n) },
      { title: "method", isText: true, cell: ({ name }) => name },
      { title: "count", cell: countText, isFlagged: doubtOf },
      { title: "ln count", cell: lnCountText, isFlagged: doubtOf },
      { title: "known ln count", cell: ({ known }) => formatted(known, 4) },
      {
        title: "replicas",
        cell: ({ exact, replicas }) => (exact === null ? formatted(replicas) : "exact"),
      },
      { title: "remarks", isText: true, cell: remarks, isFlagged: doubtOf },
    ],
    record: ({ name, summary, rivals, known }) => ({
      setting: name,
      ...summary,
      disagrees_with: rivals.join("; "),
      known_ln_count: known,
    }),
  });
}
