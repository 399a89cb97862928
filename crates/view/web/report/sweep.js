/** @file The report of a sweep: all sizes together, then one at a time. */

import { element, formatted, percent } from "queens/dom.js";
import { INK, translucent } from "queens/palette.js";
import { axis } from "queens/plot.js";
import { chainFigures } from "queens/report/chains.js";
import { ladderFigures } from "queens/report/ladders.js";
import { addFigures, addSizePicker, card, fill, sizeScale, table } from "queens/report/layout.js";
import { series } from "queens/report/variants.js";
import { Viewer } from "queens/viewer/viewer.js";

/** @typedef {import("queens/report/variants.js").Variant} Variant */
/** @typedef {import("queens/report/layout.js").Figure} Figure */

/** @type {(parent: HTMLElement, contents: Contents, results: SweepResults, variants: Variant[]) => void} */
export function addSweep(parent, { grid, detailed, ladders }, results, variants) {
  const rows = results.summaries.filter(({ chains }) => chains > 0);
  parent.append(summaryTable(rows, results.outcomes, variants));
  if (rows.some(({ n }) => n !== rows[0].n)) {
    const isCube = grid[0].problem === "cube";
    addFigures(parent, variants, [
      stepsBySize(rows, results.outcomes, variants),
      energyBySize(rows, isCube, variants),
    ]);
  }

  const logSteps = element("input", { type: "checkbox", checked: grid[0].problem === "board" });
  /** @type {(holder: HTMLElement, settings: number[]) => void} */
  const show = (holder, settings) => {
    const figures = [
      ...chainFigures(results, settings, variants, logSteps.checked),
      ...ladderFigures(ladders, settings, variants),
    ];
    const boards = results.boards.filter(({ n }) => n === grid[settings[0]].n);
    fill(holder, variants, figures, boards.map(boardCard));
  };
  const settings = detailed.filter((at) => results.outcomes[at]);
  addSizePicker(parent, grid, settings, show, [
    element("label", {}, logSteps, "logarithmic steps"),
  ]);
}

/** @param {Picture} picture */
function boardCard(picture) {
  const { problem, n, energy } = picture;
  const made = card(`The best ${problem}`, `N = ${formatted(n)}, energy ${formatted(energy)}.`);
  new Viewer(made).show(picture);
  return made;
}

/** @type {(rows: SweepSummary[], outcomes: BySetting<Outcomes>, variants: Variant[]) => HTMLElement} */
function summaryTable(rows, outcomes, variants) {
  const note =
    "The mean steps are those of the solved chains, ± one standard error. " +
    "The median is over all chains, so it needs half of them solved.";
  return table("Results", note, rows, [
    { title: "N", cell: ({ n }) => formatted(n) },
    { title: "setting", isText: true, cell: ({ setting }) => variants[setting].name },
    {
      title: "solved",
      cell: ({ solved, chains }) => `${formatted(solved)} of ${formatted(chains)}`,
    },
    { title: "proved impossible", cell: ({ impossible }) => formatted(impossible || null) },
    {
      title: "mean steps",
      cell: ({ mean_steps, steps_std_error: error }) =>
        formatted(mean_steps) + (error === null ? "" : ` ± ${formatted(error)}`),
    },
    { title: "median steps", cell: ({ setting }) => formatted(outcomes[setting]?.median_steps) },
    { title: "lowest energy", cell: (row) => formatted(row.impossible ? null : row.best_energy) },
    {
      title: "mean lowest",
      cell: (row) => formatted(row.impossible ? null : row.mean_best_energy, 1),
    },
    { title: "accepted", cell: ({ setting }) => percent(outcomes[setting]?.accept_rate) },
  ]);
}

/**
 * A line against N for each variant that has a value.
 * @param {SweepSummary[]} rows
 * @param {Variant[]} variants
 * @param {(row: SweepSummary) => number | null} value
 */
function linesBySize(rows, variants, value) {
  return [...Map.groupBy(rows, ({ setting }) => variants[setting])]
    .filter(([, own]) => own.some((row) => value(row) !== null))
    .map(([variant, own]) =>
      series(variant, { x: own.map(({ n }) => n), y: own.map(value), mode: "lines+markers" }),
    );
}

/** @type {(rows: SweepSummary[], outcomes: BySetting<Outcomes>, variants: Variant[]) => Figure} */
function stepsBySize(rows, outcomes, variants) {
  return {
    title: "Steps to a solution against N",
    note: "The median over all chains, where at least half were solved.",
    // A logarithmic axis has no place for chains that began solved.
    traces: linesBySize(rows, variants, ({ setting }) => outcomes[setting]?.median_steps || null),
    layout: {
      xaxis: axis("N", sizeScale(rows.map(({ n }) => n))),
      yaxis: axis("median steps", { type: "log", nticks: 4 }),
    },
  };
}

/** @type {(rows: SweepSummary[], isCube: boolean, variants: Variant[]) => Figure} */
function energyBySize(rows, isCube, variants) {
  const sizes = rows.map(({ n }) => n);
  const coprime = [...new Set(sizes)].filter((n) => isCube && [2, 3, 5, 7].every((p) => n % p));
  const marking = " Grey bands mark the N coprime to 210, where a solution is known to exist.";
  const isFlat = !isCube && rows.every(({ best_energy, impossible }) => impossible || !best_energy);
  return {
    title: "Lowest energy against N",
    note: "The best of all the chains." + (coprime.length > 0 ? marking : ""),
    traces: isFlat
      ? []
      : linesBySize(rows, variants, (row) => (row.impossible ? null : row.best_energy)),
    layout: {
      xaxis: axis("N", sizeScale(sizes)),
      yaxis: axis("lowest energy"),
      shapes: coprime.map((n) => ({
        type: "rect",
        layer: "below",
        x0: n - 0.3,
        x1: n + 0.3,
        yref: "paper",
        y0: 0,
        y1: 1,
        fillcolor: translucent(INK, 0.1),
        line: { width: 0 },
      })),
    },
  };
}
