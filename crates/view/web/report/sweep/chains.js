/** @file The figures that overlay the chains of one size. */

import { positiveRange, scaleOf, spansDecades } from "queens/report/parts/axes.js";
import { valuesOf } from "queens/report/parts/series.js";

/** @typedef {import("queens/report/parts/figure.js").Figure} Figure */
/** @typedef {import("queens/report/parts/series.js").Series} Series */
/** @typedef {import("queens/report/parts/styles.js").Style} Style */
/** @typedef {import("queens/report/sweep/measures.js").Entry} Entry */
/** @typedef {[Style, Curves][]} Ensembles */
/** @typedef {{steps: boolean, energy: boolean}} Logarithms */

/** A logarithmic axis of energies ends this far under the least that is not 0. */
const MARGIN = 1.5;
/** A lower mean is only that of the last few unsolved chains. */
const LEAST_MEAN = 0.1;
/** A schedule that starts near β = 0 spans decades, which matters only if it ends far above this. */
const WARM_BETA = 5;

/**
 * @param {Results} results
 * @param {Entry[]} entries
 * @param {import("queens/report/parts/styles.js").Styles} styles
 * @param {Logarithms} logarithms
 * @returns {Figure[]}
 */
export function chainFigures({ curves, outcomes }, entries, styles, logarithms) {
  /** @type {<T>(of: (setting: number) => T | null | undefined) => [Style, T][]} */
  const each = (of) =>
    entries.flatMap(({ setting, variant }) => {
      const value = of(setting);
      return value ? [[styles.of(variant), value]] : [];
    });
  /** @type {Figure["x"]} */
  const x = ["step", logarithms.steps ? { type: "log" } : { rangemode: "tozero" }];
  const ensembles = each((at) => curves[at]);
  const allSolved = entries.every(({ solved, chains }) => solved === chains);
  const partial = entries.find(({ complete }) => !complete)?.reason;
  const figures = [
    { x, ...meanEnergy(ensembles, logarithms.energy) },
    { x, ...solvedBy(each((at) => outcomes[at]?.solved_by)) },
    { x, ...extremes(ensembles, logarithms.energy) },
    { x, ...beta(ensembles) },
    {
      title: "Energy histogram",
      note:
        "Where the steps were spent, so slow chains count most. The chains stop at a solution: " +
        "this is no equilibrium distribution. The highest 2% are left out.",
      ...histogram(
        each((at) => curves[at]?.visited),
        "energy",
        "share of steps",
      ),
    },
    {
      title: "The lowest energy of each chain",
      note: "Of all chains, solved or not.",
      ...histogram(
        allSolved ? [] : each((at) => outcomes[at]?.best_energies),
        "lowest energy",
        "share of chains",
      ),
    },
  ];
  return figures.map((figure) => ({ ...figure, doubts: partial ? [partial] : [] }));
}

/** @type {(points: Point[], field: 1 | 2) => Series["points"]} */
function againstStep(points, field) {
  return points.flatMap((point) => (point[field] === null ? [] : { x: point[0], y: point[field] }));
}

/**
 * An energy of 0 is off the bottom of a logarithmic axis, whose range is therefore set here.
 * @type {(series: Series[], isLog: boolean) => Figure["y"]}
 */
function energyAxis(series, isLog) {
  const all = series.flatMap(({ points }) => points.flatMap(({ y, high }) => [y, high ?? y]));
  if (!isLog) return ["energy", { rangemode: "tozero" }];
  const [least, greatest] = positiveRange(all);
  const range = [Math.max(least, LEAST_MEAN) / MARGIN, greatest * MARGIN];
  return ["energy", { type: "log", range: range.map(Math.log10) }];
}

/** @type {(ensembles: Ensembles, isLog: boolean) => Omit<Figure, "x">} */
function meanEnergy(ensembles, isLog) {
  /** @type {Series[]} */
  const series = ensembles.map(([style, { step, mean, low, high }]) => ({
    style,
    points: step.map((x, at) => ({ x, y: mean[at], low: low[at], high: high[at] })),
    form: "line",
  }));
  return {
    title: "Energy against step",
    note:
      "The mean of all chains, in a band that holds 80% of them. A solved chain counts as 0 from " +
      "then on. A ladder gives its coldest rung.",
    y: energyAxis(series, isLog),
    series,
  };
}

/**
 * Single chains are too jagged to read as background, or through dashes.
 * @param {Ensembles} ensembles
 * @returns {Ensembles}
 */
function chosen(ensembles) {
  const coloured = ensembles.filter(([style]) => !style.isMuted);
  return coloured.map(([style, curves]) => [{ ...style, dashes: [] }, curves]);
}

/** @type {(ensembles: Ensembles, isLog: boolean) => Omit<Figure, "x">} */
function extremes(ensembles, isLog) {
  /** @type {Series[]} */
  const series = chosen(ensembles).flatMap(([style, { best, worst }]) => [
    { style, points: againstStep(worst, 1), form: "line", role: "worst", width: 0.7 },
    { style, points: againstStep(best, 1), form: "line", role: "best", width: 2.5 },
  ]);
  return {
    title: "The best and worst chains",
    note:
      "The best is bold and the worst thin, by lowest energy and then by steps. Neither is " +
      "typical, and more chains would move them apart.",
    y: energyAxis(series, isLog),
    series,
  };
}

/** @type {(ensembles: Ensembles) => Omit<Figure, "x">} */
function beta(ensembles) {
  /** @type {Series[]} */
  const series = ensembles.map(([style, { worst }]) => ({
    style,
    points: againstStep(worst, 2),
    form: "line",
  }));
  const isLog = spansDecades([WARM_BETA, ...valuesOf(series, "y").filter((y) => y > WARM_BETA)]);
  return {
    title: "β against step",
    note: "Of the worst chain, which runs longest. An average would blur each chain's own reheats.",
    y: ["β", isLog ? { type: "log" } : { rangemode: "tozero" }],
    series,
  };
}

/** @type {(distributions: [Style, Outcomes["solved_by"]][]) => Omit<Figure, "x">} */
function solvedBy(distributions) {
  return {
    title: "Steps to a solution",
    note: "The share of all chains, solved or not, that were solved by each step.",
    y: ["share solved", { range: [0, 1.02], tickformat: ".0%" }],
    series: distributions.map(([style, points]) => ({
      style,
      points: [
        ...points.slice(0, 1).map(([x]) => ({ x, y: 0 })),
        ...points.map(([x, y]) => ({ x, y })),
      ],
      form: "stairs",
    })),
  };
}

/**
 * Shares are for one unit of energy, so that bins of different widths can be compared.
 * @type {(histograms: [Style, Bins][], quantity: string, measure: string) => Pick<Figure, "series" | "x" | "y">}
 */
function histogram(histograms, quantity, measure) {
  /** @type {Series[]} */
  const series = histograms.map(([style, { start, width, shares }]) => ({
    style,
    // An empty bin at each end closes the outline.
    points: [0, ...shares, 0].map((share, bin) => ({
      x: start + (bin - 1) * width + (width - 1) / 2,
      y: share / width,
    })),
    form: "bins",
    width: 1.5,
  }));
  const filled = series.flatMap(({ points }) => points.filter(({ y }) => y > 0));
  return {
    series,
    x: [quantity, scaleOf(filled.map(({ x }) => x))],
    y: [`${measure} at each energy`, { tickformat: "~%", rangemode: "tozero" }],
  };
}
