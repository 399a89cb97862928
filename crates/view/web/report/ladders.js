/** @file Thermodynamics along the ladders of one size. */

import { scaleOf } from "queens/report/parts/axes.js";
import { valuesOf } from "queens/report/parts/series.js";

/** @typedef {import("queens/report/parts/figure.js").Figure} Figure */
/** @typedef {import("queens/report/parts/series.js").Series} Series */

/**
 * @typedef {object} Quantity
 * @property {string} title
 * @property {string} note
 * @property {string} label
 * @property {(rung: Rung) => [value: number | null, error?: number | null]} of
 * @property {(values: number[]) => import("queens/plot.js").Axis} [scale]
 */

const BARS = "Bars are ± one standard error, from the spread of the ladders.";

/** @type {Quantity[]} */
const QUANTITIES = [
  {
    title: "ln Z against β",
    note: `Z sums exp(−βE) over all states, and falls to the number of solutions. ${BARS}`,
    label: "ln Z",
    of: (rung) => [rung.ln_z, rung.ln_z_error],
  },
  {
    title: "Mean energy against β",
    note: BARS,
    label: "mean energy",
    of: (rung) => [rung.mean_energy, rung.mean_energy_error],
    scale: scaleOf,
  },
  {
    title: "Heat capacity against β",
    note: `β² times the variance of the energy. A sharp peak marks freezing. ${BARS}`,
    label: "heat capacity",
    of: (rung) => [rung.heat_capacity, rung.heat_capacity_error],
  },
  {
    title: "Correlation time against β",
    note: `The energy's integrated autocorrelation time, in a rung's own steps. ${BARS}`,
    label: "correlation time",
    of: (rung) => [rung.correlation_time, rung.correlation_time_error],
    scale: scaleOf,
  },
  {
    title: "Swap rates along the ladder",
    note: "Exchanges with the next colder rung. A dip towards 0 cuts the ladder in two.",
    label: "swaps accepted",
    of: (rung) => [rung.swap_rate],
    scale: () => ({ range: [0, 1.02], tickformat: ".0%" }),
  },
];

/**
 * @param {Results["ladders"]} ladders
 * @param {{setting: number, variant: number}[]} settings
 * @param {import("queens/report/parts/styles.js").Styles} styles
 * @returns {Figure[]}
 */
export function ladderFigures(ladders, settings, styles) {
  return QUANTITIES.map(({ title, note, label, of, scale }) => {
    /** @type {Series[]} */
    const series = settings.map(({ setting, variant }) => ({
      style: styles.of(variant),
      points: (ladders[setting] ?? []).flatMap((rung) => {
        const [y, error] = of(rung);
        const warning = rung.equilibrated ? null : `not equilibrated: ${rung.warning}`;
        return y === null ? [] : [{ x: rung.beta, y, error, warning }];
      }),
      form: "both",
      width: 1.5,
    }));
    return { title, note, x: ["β"], y: [label, scale?.(valuesOf(series, "y"))], series };
  });
}
