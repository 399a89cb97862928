/** @file The figures that overlay the settings of one size. */

import { translucent } from "queens/palette.js";
import { axis } from "queens/plot.js";
import { series } from "queens/report/variants.js";

/** @typedef {import("queens/report/variants.js").Variant} Variant */
/** @typedef {import("queens/report/layout.js").Figure} Figure */
/** @typedef {import("queens/plot.js").Axis} Axis */
/** @typedef {[Variant, Curves][]} Ensembles */

/** β goes on a logarithmic axis when it passes this. */
const LARGE_BETA = 100;

/**
 * @param {SweepResults} results
 * @param {number[]} settings
 * @param {Variant[]} variants
 * @param {boolean} logSteps
 * @returns {Figure[]}
 */
export function chainFigures({ curves, outcomes }, settings, variants, logSteps) {
  /** @type {<T>(of: (setting: number) => T | null | undefined) => [Variant, T][]} */
  const each = (of) =>
    settings.flatMap((at) => {
      const value = of(at);
      return value ? [[variants[at], value]] : [];
    });
  /** @type {() => Axis} A new one for each figure, since plotly.js writes its range into it. */
  const steps = () => axis("step", logSteps ? { type: "log" } : { rangemode: "tozero" });
  const ensembles = each((at) => curves[at]);
  const lowest = each((at) => outcomes[at]?.best_energies);
  const allSolved = lowest.every(([, { start, shares }]) => start === 0 && shares.length === 1);
  return [
    meanEnergy(ensembles, steps()),
    extremes(ensembles, steps()),
    beta(ensembles, steps()),
    solvedBy(
      each((at) => outcomes[at]?.solved_by),
      steps(),
    ),
    {
      title: "Energy histogram",
      note: "Where the traced chains spent their steps. The highest 2% are left out.",
      ...histogram(
        each((at) => curves[at]?.visited),
        "energy",
        "share of steps",
      ),
    },
    {
      title: "The lowest energy of each chain",
      note: "How much the outcome varies from chain to chain.",
      ...histogram(allSolved ? [] : lowest, "lowest energy", "share of chains"),
    },
  ];
}

/** @type {(points: Point[], field: 1 | 2) => {x: number[], y: (number | null)[]}} */
function againstStep(points, field) {
  return { x: points.map(([step]) => step), y: points.map((point) => point[field]) };
}

/** @type {(ensembles: Ensembles, xaxis: Axis) => Figure} */
function meanEnergy(ensembles, xaxis) {
  const bands = ensembles.map(([variant, { step, low, high }]) =>
    series(variant, {
      x: [...step, ...step.toReversed()],
      y: [...high, ...low.toReversed()],
      fill: "toself",
      fillcolor: translucent(variant.color, 0.18),
      line: { width: 0 },
      hoverinfo: "skip",
    }),
  );
  const means = ensembles.map(([variant, { step, mean }]) => series(variant, { x: step, y: mean }));
  return {
    title: "Energy against step",
    note: "The mean, in a band that holds 80% of the chains. A solved chain counts as 0 from then on.",
    traces: [...bands, ...means],
    layout: { xaxis, yaxis: axis("energy", { rangemode: "tozero" }) },
  };
}

/** @type {(ensembles: Ensembles, xaxis: Axis) => Figure} */
function extremes(ensembles, xaxis) {
  return {
    title: "The best and worst chains",
    note: "The best is bold and the worst thin, ranked by lowest energy and then by steps.",
    traces: ensembles.flatMap(([variant, { best, worst }]) => [
      series(variant, { ...againstStep(worst, 1), line: { width: 1 }, opacity: 0.7 }),
      series(variant, { ...againstStep(best, 1), line: { width: 2.5 } }),
    ]),
    layout: { xaxis, yaxis: axis("energy", { rangemode: "tozero" }) },
  };
}

/** @type {(ensembles: Ensembles, xaxis: Axis) => Figure} */
function beta(ensembles, xaxis) {
  const thermal = ensembles.filter(([, { worst }]) => worst.some((point) => point[2] !== null));
  const isLarge = thermal.some(([, { worst }]) =>
    worst.some((point) => (point[2] ?? 0) > LARGE_BETA),
  );
  return {
    title: "β against step",
    note: "Of the worst chain, which runs longest. An average would blur each chain's own reheats.",
    traces: thermal.map(([variant, { worst }]) => series(variant, againstStep(worst, 2))),
    layout: {
      xaxis,
      yaxis: axis("β", isLarge ? { type: "log", tickformat: "~g" } : { rangemode: "tozero" }),
    },
  };
}

/** @type {(distributions: [Variant, Outcomes["solved_by"]][], xaxis: Axis) => Figure} */
function solvedBy(distributions, xaxis) {
  const traces = distributions
    .filter(([, points]) => points.length > 0)
    .map(([variant, points]) =>
      series(variant, {
        x: [points[0][0], ...points.map(([steps]) => steps)],
        y: [0, ...points.map(([, share]) => share)],
        line: { shape: "hv" },
      }),
    );
  return {
    title: "Steps to a solution",
    note: "The share of all chains that were solved by each step.",
    traces,
    layout: {
      // The range may be near one decade, where plotly.js would crowd in nine labels.
      xaxis: xaxis.type === "log" ? { ...xaxis, nticks: 3 } : xaxis,
      yaxis: axis("chains solved", { range: [0, 1.02], tickformat: ".0%" }),
    },
  };
}

/**
 * Shares are for one unit of energy, so that bins of different widths can be compared.
 * @type {(histograms: [Variant, Bins][], quantity: string, measure: string) => Pick<Figure, "traces" | "layout">}
 */
function histogram(histograms, quantity, measure) {
  const traces = histograms.map(([variant, { start, width, shares }]) =>
    series(variant, {
      x: [0, ...shares.keys(), shares.length].map((bin) => start + bin * width - 0.5),
      y: [0, ...shares.map((share) => share / width), 0],
      line: { shape: "hv", width: 1.5 },
      fill: "tozeroy",
      fillcolor: translucent(variant.color, 0.15),
      hoverinfo: "y+name",
    }),
  );
  const yaxis = axis(`${measure} at each energy`, { tickformat: "~%" });
  return { traces, layout: { xaxis: axis(quantity), yaxis } };
}
