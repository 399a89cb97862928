/** @file The figures of a count, over all its sizes. */

import { formatted } from "queens/dom.js";
import { MUTED } from "queens/palette.js";
import { SLOPE, asymptote } from "queens/report/count/known.js";
import { doubtOf } from "queens/report/count/results.js";
import { gridScale } from "queens/report/parts/axes.js";
import { reference } from "queens/report/parts/styles.js";

/** @typedef {import("queens/report/count/results.js").Row} Row */
/** @typedef {import("queens/report/parts/figure.js").Figure} Figure */
/** @typedef {import("queens/report/parts/series.js").Series} Series */
/** @typedef {import("queens/report/parts/styles.js").Styles} Styles */

/** @type {(rows: Row[], replicas: Results["replicas"], styles: Styles) => Figure[]} */
export function countFigures(rows, replicas, styles) {
  const estimates = rows.filter(({ ln_count }) => ln_count !== null);
  const free = estimates.filter(({ isFree }) => isFree);
  const credit = " The slope is that of Nobel, Agrawal and Boyd.";
  return [
    { title: "ln count against N", ...bySize(estimates, styles, "ln count", () => 0) },
    {
      title: `Its difference from ln N! − ${SLOPE}·N`,
      ...bySize(free, styles, "difference in ln count", asymptote, credit),
    },
    spread(estimates, replicas, styles),
  ];
}

/**
 * The estimates less a baseline, with the known values among them.
 * @type {(rows: Row[], styles: Styles, label: string, baseline: (n: number) => number, credit?: string) => Omit<Figure, "title">}
 */
function bySize(rows, styles, label, baseline, credit = "") {
  /** @type {Series[]} */
  const series = [...Map.groupBy(rows, ({ variant }) => variant)].map(([variant, own]) => ({
    style: styles.of(variant),
    points: own.map((row) => ({
      x: row.n,
      y: (row.ln_count ?? NaN) - baseline(row.n),
      error: row.std_error,
      warning: doubtOf(row),
    })),
    form: "marks",
  }));
  const known = new Map(rows.flatMap(({ n, known }) => (known === null ? [] : [[n, known]])));
  const points = [...known].map(([n, lnCount]) => ({ x: n, y: lnCount - baseline(n) }));
  return {
    note: `Bars are ± one standard error.${credit}`,
    x: ["N", gridScale(rows.map(({ n }) => n))],
    y: [label],
    series: [...series, { style: reference("exact, from OEIS A000170"), points, form: "marks" }],
  };
}

/** @type {(rows: Row[], replicas: Results["replicas"], styles: Styles) => Figure} */
function spread(rows, replicas, styles) {
  const sampled = rows.filter(({ setting }) => replicas[setting]);
  const empty = sampled.flatMap(({ setting }) => replicas[setting]).filter((own) => own === null);
  /** @param {Row} row */
  const gaps = ({ n, setting, ln_count }) =>
    (replicas[setting] ?? []).flatMap((own) =>
      own === null ? [] : { x: n, y: own - (ln_count ?? NaN) },
    );
  return {
    title: "The spread of the replicas",
    note:
      "Up to 500 a size, about their pooled value. A box holds the middle half. It tends below 0 " +
      "where counts are pooled and not their logarithms. No bias that they share can show here." +
      (empty.length > 0 ? ` Not drawn: ${formatted(empty.length)} that found no solution.` : ""),
    x: ["N", { type: "category", categoryarray: [...new Set(sampled.map(({ n }) => n))] }],
    y: ["replica − pooled ln count", { zeroline: true, zerolinecolor: MUTED }],
    series: [...Map.groupBy(sampled, ({ variant }) => variant)].map(([variant, own]) => ({
      style: { ...styles.of(variant), dashes: [] },
      points: own.flatMap(gaps),
      form: "box",
      width: 1.2,
    })),
    layout: { boxmode: "group" },
  };
}
