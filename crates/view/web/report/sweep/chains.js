/** @file The figures that overlay the chains of one size. */

import { formatted } from "queens/dom.js";
import { positiveRange, spansDecades } from "queens/report/parts/axes.js";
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
  /** @type {(test: (entry: Entry) => boolean, text: string) => string} */
  const ifAny = (test, text) => (entries.some(test) ? ` ${text}` : "");
  const ifStops = (/** @type {string} */ text) => ifAny(({ measure }) => !measure, text);
  const ifMeasures = (/** @type {string} */ text) => ifAny(({ measure }) => measure, text);
  const ladders = ifAny(({ method }) => method === "tempering", "A ladder gives its coldest rung.");
  const leftOut = ifMeasures("Not drawn: chains that measure, which go on past a solution.");
  const figures = [
    {
      x,
      ...meanEnergy(
        ensembles,
        logarithms.energy,
        ifStops(
          "A chain that stops at a solution keeps its last energy from then on, so this is no equilibrium average: for that, sweep with --measure.",
        ) + ladders,
      ),
    },
    {
      x,
      ...solvedBy(
        each((at) => outcomes[at]?.solved_by),
        leftOut,
      ),
    },
    { x, ...extremes(ensembles, logarithms.energy, leftOut) },
    { x, ...beta(ensembles, leftOut) },
    {
      title: "Energy histogram",
      note:
        "Where the steps were spent." +
        ifStops(
          "A search stops at a solution, so slow chains count most, and this is no equilibrium distribution: for that, sweep with --measure.",
        ) +
        ifMeasures("For a chain that measures, this includes the burn-in.") +
        `${ladders} The highest 2% are left out.`,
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

/** @type {(ensembles: Ensembles, isLog: boolean, remarks: string) => Omit<Figure, "x">} */
function meanEnergy(ensembles, isLog, remarks) {
  /** @type {Series[]} */
  const series = ensembles.map(([style, { step, mean, low, high }]) => ({
    style,
    points: step.map((x, at) => ({ x, y: mean[at], low: low[at], high: high[at] })),
    form: "line",
  }));
  return {
    title: "Energy against step",
    note: `The mean of all chains, in a band that holds 80% of them.${remarks}`,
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

/** @type {(ensembles: Ensembles, isLog: boolean, remarks: string) => Omit<Figure, "x">} */
function extremes(ensembles, isLog, remarks) {
  /** @type {Series[]} */
  const series = chosen(ensembles).flatMap(([style, { best, worst }]) => [
    { style, points: againstStep(worst, 1), form: "line", role: "worst", width: 0.7 },
    { style, points: againstStep(best, 1), form: "line", role: "best", width: 2.5 },
  ]);
  return {
    title: "The best and worst chains",
    note:
      "The best is bold and the worst thin, by lowest energy and then by steps. Neither is " +
      `typical, and more chains would move them apart.${remarks}`,
    y: energyAxis(series, isLog),
    series,
  };
}

/** @type {(ensembles: Ensembles, remarks: string) => Omit<Figure, "x">} */
function beta(ensembles, remarks) {
  /** @type {Series[]} */
  const series = ensembles.map(([style, { worst }]) => ({
    style,
    points: againstStep(worst, 2),
    form: "line",
  }));
  const isLog = spansDecades([WARM_BETA, ...valuesOf(series, "y").filter((y) => y > WARM_BETA)]);
  return {
    title: "β against step",
    note: `Of the worst chain, which runs longest. An average would blur each chain's own reheats.${remarks}`,
    y: ["β", isLog ? { type: "log" } : { rangemode: "tozero" }],
    series,
  };
}

/** @type {(distributions: [Style, Outcomes["solved_by"]][], remarks: string) => Omit<Figure, "x">} */
function solvedBy(distributions, remarks) {
  return {
    title: "Steps to a solution",
    note: `The share of all chains, solved or not, that were solved by each step.${remarks}`,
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
 * The bins are the narrowest that all the histograms have.
 * @type {(histograms: [Style, Binnings][], quantity: string, measure: string) => Pick<Figure, "series" | "x" | "y">}
 */
function histogram(histograms, quantity, measure) {
  const width = Math.max(...histograms.map(([, binnings]) => binnings[0]?.width ?? 1));
  /** @type {Series[]} */
  const series = histograms.flatMap(([style, binnings]) =>
    binnings
      .filter((bins) => bins.width === width)
      .map(({ start, shares }) => ({
        style,
        // An empty bin at each end closes the outline.
        points: [0, ...shares, 0].map((y, bin) => ({
          x: start + (bin - 1) * width + (width - 1) / 2,
          y,
        })),
        form: "bins",
        width: 1.5,
      })),
  );
  const each = width > 1 ? `in each bin of ${formatted(width)}` : "at each energy";
  return {
    series,
    x: [quantity],
    y: [`${measure} ${each}`, { tickformat: "~%", rangemode: "tozero" }],
  };
}
