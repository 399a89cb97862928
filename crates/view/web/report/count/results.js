/** @file What opens the report of a count: whether the methods agree, and the table. */

import { element, formatted } from "queens/dom.js";
import { answer, findings, flagged } from "queens/report/parts/layout.js";
import {
  counted,
  listed,
  sizesOf,
  withError,
  withRelativeError,
} from "queens/report/parts/numbers.js";
import { table } from "queens/report/parts/table.js";

/**
 * A setting with its result. `rivals` are the names of those that it disagrees with.
 * @typedef {CountSummary & {setting: number, variant: number, asked: number | null, name: string, isFree: boolean, known: number | null, rivals: string[], summary: CountSummary}} Row
 */

/** @typedef {Combination & {name: string}} Waiting a setting with no result */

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

/** @type {(rows: Row[], waiting: Waiting[], comparisons: Comparison[]) => HTMLElement} */
export function verdicts(rows, waiting, comparisons) {
  const unreliable = rows.filter(({ reliable }) => !reliable);
  const all = counted(rows.length, "count");
  const every = waiting.length > 0 ? "Every count so far" : "Every count";
  const isExact = rows.every(({ exact }) => exact !== null);
  const trust =
    unreliable.length > 0
      ? flagged(`Unreliable: ${formatted(unreliable.length)} of ${all}, at ${sizesOf(unreliable)}.`)
      : `${every} is exact${isExact ? "" : ", or passed the checks of its own method"}.`;
  const checks = [
    ...(rows.length > 0 ? [[trust]] : []),
    ...(waiting.length > 0
      ? [[flagged(`No result yet: ${counted(waiting.length, "count")}, at ${sizesOf(waiting)}.`)]]
      : []),
  ];
  const bySetting = new Map(rows.map((row) => [row.setting, row]));
  return answer(
    findings(
      isExact
        ? [["Checks", checks]]
        : [
            ["Agreement", agreement(bySetting, comparisons)],
            ["Checks", checks],
          ],
    ),
  );
}

/** @param {Row} row */
export function countText({ exact, ln_count, std_error }) {
  if (exact !== null) return BigInt(exact).toLocaleString("en-US");
  return ln_count === null ? "none found" : withRelativeError(ln_count, std_error);
}

/** @param {Row} row */
export function lnCountText({ exact, ln_count, std_error }) {
  return exact === null ? withError(ln_count, std_error, 4) : formatted(ln_count, 4);
}

/** @param {Row} row */
function replicasText({ exact, replicas, asked }) {
  if (exact !== null) return "exact";
  return (
    formatted(replicas) + (asked !== null && replicas < asked ? ` of ${formatted(asked)}` : "")
  );
}

/** @type {(rows: Row[], waiting: Waiting[]) => HTMLElement} */
export function resultsTable(rows, waiting) {
  /** @type {<T>(of: (row: Row) => T, otherwise: T) => (row: Row | Waiting) => T} */
  const ifDone = (of, otherwise) => (row) => ("summary" in row ? of(row) : otherwise);
  /** @param {Row} row */
  const remarks = (row) => [doubtOf(row), !row.complete && "unfinished"].filter(Boolean).join("; ");
  const isFlagged = ifDone(doubtOf, null);
  return table({
    title: "Results",
    note: "± is one standard error. That of ln count, while it is small, is the relative error of the count.",
    rows: [...rows, ...waiting].sort((a, b) => a.n - b.n),
    columns: [
      { title: "N", isKey: true, cell: ({ n }) => formatted(n) },
      { title: "method", isKey: true, isText: true, cell: ({ name }) => name },
      { title: "count", isKey: true, cell: ifDone(countText, "no result yet"), isFlagged },
      { title: "ln count", cell: ifDone(lnCountText, "–"), isFlagged },
      { title: "known ln count", cell: ifDone(({ known }) => formatted(known, 4), "–") },
      { title: "replicas", cell: ifDone(replicasText, "–") },
      { title: "remarks", isText: true, cell: ifDone(remarks, ""), isFlagged },
    ],
    record: (row) => ({
      setting: row.name,
      ...("summary" in row
        ? { ...row.summary, disagrees_with: row.rivals.join("; "), known_ln_count: row.known }
        : { n: row.n, reason: "no result yet", complete: false }),
    }),
  });
}
