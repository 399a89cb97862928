/** @file Thermodynamics along the ladders of one size. */

import { axis } from "queens/plot.js";
import { series } from "queens/report/variants.js";

/** With more rungs than this, markers would hide the line. */
const MAX_MARKERS = 60;

/** @type {{key: keyof Rung, title: string, note: string, label: string, scale?: import("queens/plot.js").Axis}[]} */
const QUANTITIES = [
  {
    key: "ln_z",
    title: "ln Z against β",
    note: "Z sums exp(−βE) over all states, and falls to the number of solutions.",
    label: "ln Z",
  },
  {
    key: "mean_energy",
    title: "Mean energy against β",
    note: "Averaged over the ladders.",
    label: "mean energy",
  },
  {
    key: "heat_capacity",
    title: "Heat capacity against β",
    note: "β² times the variance of the energy. A sharp peak marks freezing.",
    label: "heat capacity",
  },
  {
    key: "swap_rate",
    title: "Swap rates along the ladder",
    note: "Exchanges with the next colder rung. A dip towards 0 cuts the ladder in two.",
    label: "swaps accepted",
    scale: { range: [0, 1.02], tickformat: ".0%" },
  },
];

/**
 * @param {BySetting<Rung[]>} ladders
 * @param {number[]} settings
 * @param {import("queens/report/variants.js").Variant[]} variants
 * @returns {import("queens/report/layout.js").Figure[]}
 */
export function ladderFigures(ladders, settings, variants) {
  return QUANTITIES.map(({ key, title, note, label, scale }) => ({
    title,
    note,
    traces: settings.flatMap((at) => {
      const rungs = ladders[at]?.filter((rung) => rung[key] !== null) ?? [];
      const x = rungs.map((rung) => rung.beta);
      const y = rungs.map((rung) => rung[key]);
      const mode = rungs.length > MAX_MARKERS ? "lines" : "lines+markers";
      return rungs.length > 0 ? [series(variants[at], { x, y, mode, marker: { size: 5 } })] : [];
    }),
    layout: { xaxis: axis("β"), yaxis: axis(label, scale) },
  }));
}
