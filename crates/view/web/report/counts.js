/** @file The report of a count. */

import { formatted } from "queens/dom.js";
import { INK, MUTED } from "queens/palette.js";
import { axis } from "queens/plot.js";
import { SLOPE, asymptote, knownLnCount } from "queens/report/known.js";
import { ladderFigures } from "queens/report/ladders.js";
import { addFigures, addSizePicker, fill, sizeScale, table } from "queens/report/layout.js";
import { series } from "queens/report/variants.js";

/** @typedef {import("queens/report/variants.js").Variant} Variant */
/** @typedef {import("queens/report/layout.js").Figure} Figure */
/** @typedef {CountSummary & {setting: number, variant: Variant, known: number | null}} Row */

/** @type {(parent: HTMLElement, contents: Contents, results: CountResults, variants: Variant[]) => void} */
export function addCounts(parent, { grid, detailed, ladders }, { summaries, replicas }, variants) {
  // The published results are for boards without pins.
  const isComparable = grid[0].pins === 0;
  const rows = Object.entries(summaries).map(([key, summary]) => {
    const setting = Number(key);
    const known = isComparable ? knownLnCount(summary.n) : null;
    return { ...summary, setting, variant: variants[setting], known };
  });
  parent.append(countTable(rows));

  const estimates = rows.filter(({ ln_count }) => ln_count !== null);
  addFigures(parent, variants, [
    { title: "ln count against N", ...bySize(estimates, "ln count", () => 0) },
    {
      title: `Its difference from ln N! − ${SLOPE}·N`,
      ...bySize(
        isComparable ? estimates : [],
        "difference in ln count",
        asymptote,
        " The slope is that of Nobel, Agrawal and Boyd.",
      ),
    },
    spread(estimates, replicas),
  ]);
  addSizePicker(
    parent,
    grid,
    detailed.filter((at) => ladders[at]),
    (holder, shown) => fill(holder, variants, ladderFigures(ladders, shown, variants)),
  );
}

/** @param {CountSummary} summary */
function countText({ exact, log10_count }) {
  if (exact !== null) return BigInt(exact).toLocaleString("en-US");
  if (log10_count === null) return "none found";
  // The count itself can be far beyond a double. Rounding may carry into the exponent.
  const whole = Math.floor(log10_count);
  const [digits, carry] = (10 ** (log10_count - whole)).toExponential(2).split("e");
  return `${digits}e${whole + Number(carry)}`;
}

/** @param {CountSummary} summary */
function remarks({ reason, complete, disagrees_with }) {
  const disagreements = disagrees_with.map((method) => `disagrees with ${method}`);
  return [reason && `unreliable: ${reason}`, !complete && "unfinished", ...disagreements]
    .filter(Boolean)
    .join("; ");
}

/** @param {Row[]} rows */
function countTable(rows) {
  const note = "The standard error of ln count is also the relative error of the count.";
  return table("Results", note, rows, [
    { title: "N", cell: ({ n }) => formatted(n) },
    { title: "method", isText: true, cell: ({ method }) => method },
    { title: "count", cell: countText },
    { title: "ln count", cell: ({ ln_count }) => formatted(ln_count, 4) },
    { title: "standard error", cell: (row) => (row.exact ? "exact" : formatted(row.std_error, 4)) },
    { title: "known ln count", cell: ({ known }) => formatted(known, 4) },
    { title: "replicas", cell: ({ exact, replicas }) => formatted(exact ? null : replicas) },
    { title: "remarks", isText: true, cell: remarks },
  ]);
}

/**
 * The estimates less a baseline, with the known values among them.
 * @param {Row[]} rows
 * @param {string} label
 * @param {(n: number) => number} baseline
 * @returns {Omit<Figure, "title">}
 */
function bySize(rows, label, baseline, credit = "") {
  const traces = [...Map.groupBy(rows, ({ variant }) => variant)].map(([variant, own]) =>
    series(variant, {
      x: own.map(({ n }) => n),
      y: own.map(({ n, ln_count }) => (ln_count ?? NaN) - baseline(n)),
      error_y: {
        type: "data",
        array: own.map((row) => row.std_error ?? 0),
        thickness: 1.2,
        width: 3,
      },
      mode: "markers",
      marker: { symbol: own.map(({ reliable }) => variant.symbol + (reliable ? "" : "-open")) },
    }),
  );
  const known = new Map(rows.flatMap(({ n, known }) => (known === null ? [] : [[n, known]])));
  if (known.size > 0) {
    traces.push({
      name: "known",
      x: [...known.keys()],
      y: [...known].map(([n, lnCount]) => lnCount - baseline(n)),
      mode: "markers",
      marker: { symbol: "x-thin", size: 9, line: { color: INK, width: 1.2 } },
    });
  }
  const notes = [
    "Bars are ± one standard error.",
    rows.some(({ reliable }) => !reliable) ? " Hollow marks are unreliable." : "",
    known.size > 0 ? " × is the exact value, from OEIS A000170." : "",
  ];
  const xaxis = axis("N", sizeScale(rows.map(({ n }) => n)));
  return { note: notes.join("") + credit, traces, layout: { xaxis, yaxis: axis(label) } };
}

/** @type {(rows: Row[], replicas: CountResults["replicas"]) => Figure} */
function spread(rows, replicas) {
  const sampled = rows.filter(({ setting }) => replicas[setting]);
  const points = sampled.flatMap(({ n, setting, variant, ln_count }) =>
    (replicas[setting] ?? []).map((own) => ({
      n,
      variant,
      gap: own === null ? null : own - (ln_count ?? NaN),
    })),
  );
  const empty = points.filter(({ gap }) => gap === null).length;
  return {
    title: "The spread of the replicas",
    note:
      "Independent estimates about their pooled value, up to 500 a size. A box holds the middle half." +
      (empty > 0 ? ` ${formatted(empty)} found no solution, and are not drawn.` : ""),
    traces: [...Map.groupBy(points, ({ variant }) => variant)].map(([variant, own]) =>
      series(variant, {
        type: "box",
        x: own.map(({ n }) => n),
        y: own.map(({ gap }) => gap),
        line: { width: 1.2 },
        marker: { size: 4 },
      }),
    ),
    layout: {
      boxmode: "group",
      xaxis: axis("N", {
        type: "category",
        categoryarray: [...new Set(sampled.map(({ n }) => n))],
      }),
      yaxis: axis("replica − pooled ln count", { zeroline: true, zerolinecolor: MUTED }),
    },
  };
}
