/** @file The thermodynamics of the settings that measure: smooth curves, for all sizes together. */

import { element, formatted } from "queens/dom.js";
import { scaleOf } from "queens/report/parts/axes.js";
import { addGrid, fill } from "queens/report/parts/figure.js";
import { answer, findings, flagged } from "queens/report/parts/layout.js";
import { roughly, sizesOf, withError } from "queens/report/parts/numbers.js";
import { valuesOf } from "queens/report/parts/series.js";
import { Styles } from "queens/report/parts/styles.js";

/** @typedef {import("queens/report/parts/figure.js").Figure} Figure */
/** @typedef {import("queens/report/parts/series.js").Series} Series */
/** @typedef {Thermodynamics & {name: string, isOfChains: boolean}} Curve */

/** A band reaches this many standard errors each way, and so holds 95%. */
const BAND = 1.96;
/** The peaks of further curves are left to the figure. */
const MAX_PEAKS = 6;
/** Temperatures that span this ratio get a logarithmic axis. */
const WIDE = 8;

/** @type {[key: Quantity, label: string, note: string][]} */
const QUANTITIES = [
  ["heat_capacity", "heat capacity", "β² times the variance of the energy."],
  ["mean_energy", "mean energy", ""],
  ["entropy", "entropy", "ln Z + β⟨E⟩."],
  ["ln_z", "log partition function", "ln Z, where Z sums exp(−βE) over all states."],
];

/** @type {(x: number, estimate: Estimate, warning?: string | null) => Series["points"]} */
function datum(x, [y, error], warning) {
  if (y === null) return [];
  const reach = BAND * (error ?? 0);
  return [{ x, y, error, low: y - reach, high: y + reach, warning }];
}

/**
 * A ladder is a curve by itself. Single chains that differ only in β make one together.
 * @type {(measured: (Combination & Thermodynamics)[], topic: Topic) => Curve[]}
 */
function curvesOf(measured, { variants, families }) {
  const isOfChains = (/** @type {Combination} */ { family }) => family !== null;
  const kindOf = (/** @type {Combination} */ { family, variant }) =>
    family === null ? variants[variant] : families[family];
  const hasKinds = new Set(measured.map(kindOf)).size > 1;
  const named = Map.groupBy(
    measured.toSorted((a, b) => a.n - b.n),
    (own) => `N = ${formatted(own.n)}${hasKinds ? `, ${kindOf(own)}` : ""}`,
  );
  return [...named].map(([name, own]) => ({
    ...own[0],
    name,
    isOfChains: isOfChains(own[0]),
    points: own.flatMap(({ points }) => points).sort((a, b) => a.temperature - b.temperature),
  }));
}

/** @type {(curves: Curve[], unit: string) => Figure[]} */
function figures(curves, unit) {
  const styles = new Styles({ ...curves.map(({ name }) => name) });
  const bands =
    "Curves are reweighted from the histograms of all rungs, in bands of 95% from a jackknife over the ladders.";
  const errors = [
    curves.some(({ isOfChains }) => !isOfChains) && bands,
    curves.some(({ isOfChains }) => isOfChains) &&
      "Each mark is of single chains, with a bar of ± one standard error.",
  ];
  /** @type {Figure[]} */
  const againstTemperature = QUANTITIES.map(([key, label, note]) => {
    /** @type {Series[]} */
    const series = curves.map(({ points, isOfChains }, at) => ({
      style: styles.of(at),
      points: points
        .flatMap((point) => datum(point.temperature, point[key], point.reason))
        .map((point) => (isOfChains ? { ...point, low: undefined, high: undefined } : point)),
      form: isOfChains ? "both" : "curve",
      width: 1.5,
    }));
    return {
      title: `The ${label}${unit} against T`,
      note: [note, ...errors].filter(Boolean).join(" "),
      x: ["T", scaleOf(valuesOf(series, "x"), WIDE)],
      y: [`${key === "ln_z" ? "ln Z" : label}${unit}`],
      series,
    };
  });
  return [
    ...againstTemperature,
    {
      title: "The density of states",
      note: "g counts the states of each energy, in a band of 95%. Energies whose g is not reliable are left out.",
      x: [`energy${unit}`],
      y: [`ln g${unit}`],
      series: curves.map(({ density }, at) => ({
        style: styles.of(at),
        points: density.flatMap(([energy, ...estimate]) => datum(energy, estimate)),
        form: "curve",
        width: 1.5,
      })),
    },
  ];
}

/** @type {(curves: Curve[], unit: string) => HTMLElement[]} */
function peaks(curves, unit) {
  /** @type {Parameters<typeof findings>[0]} */
  const found = curves.flatMap(({ name, points, peak }) => {
    if (peak === null) return [];
    const { temperature, heat_capacity, reason } = points[peak];
    const text = `The heat capacity${unit} peaks near T = ${roughly(temperature, 2)}, at ${withError(...heat_capacity)}`;
    return [[name, [[reason ? flagged(`${text}: ${reason}.`) : `${text}.`]]]];
  });
  return found.length > 0 ? [answer(findings(found.slice(-MAX_PEAKS)))] : [];
}

/** @type {(parent: HTMLElement, results: Results, topic: Topic) => void} */
export function addThermodynamics(parent, { thermodynamics }, topic) {
  const all = Object.entries(topic.grid).flatMap(([setting, combination]) => {
    const own = thermodynamics[Number(setting)];
    return own ? { ...combination, ...own } : [];
  });
  for (const [lack, own] of Map.groupBy(all, ({ lack }) => lack)) {
    const text = `At ${sizesOf(own)} there are no histograms, and so no smooth curves: ${lack}.`;
    if (lack) parent.append(element("p", { className: "note" }, text));
  }
  const measured = all.filter(({ points }) => points.length > 0);
  if (measured.length === 0) return;
  const [curves, unit] = [curvesOf(measured, topic), measured[0].is_per_queen ? " per queen" : ""];
  parent.append(...peaks(curves, unit));
  fill(addGrid(parent), figures(curves, unit));
}
