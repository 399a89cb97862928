/** @file What the settings of a sweep are compared by. Every value comes from the run's summary. */

import { duration, withError } from "queens/report/parts/numbers.js";

/**
 * A setting with its summary.
 * @typedef {Combination & SweepSummary & {setting: number, name: string, accept_rate?: number | null, diagnostics: Diagnostics, summary: SweepSummary}} Entry
 */

/**
 * @typedef {object} Quantity
 * @property {string} heading
 * @property {string} label
 * @property {string} unit follows the text in a sentence
 * @property {(entry: Entry) => [value: number | null, error: number | null]} of
 * @property {(entry: Entry) => string} text
 */

/** @type {Record<Measure, Quantity>} */
export const MEASURES = {
  seconds: {
    heading: "By time",
    label: "time to a solution",
    unit: " a solution",
    of: (entry) => [entry.seconds_per_solution, entry.seconds_per_solution_error],
    text: (entry) => duration(...MEASURES.seconds.of(entry)),
  },
  steps: {
    heading: "By steps",
    label: "steps to a solution",
    unit: " steps a solution",
    of: (entry) => [entry.steps_per_solution, entry.steps_per_solution_error],
    text: (entry) => withError(...MEASURES.steps.of(entry)),
  },
  energy: {
    heading: "By energy reached",
    label: "mean lowest energy",
    unit: " as a chain's mean lowest energy",
    of: (entry) => [entry.mean_best_energy, entry.mean_best_energy_error],
    text: (entry) => withError(...MEASURES.energy.of(entry)),
  },
};

/** @param {SweepTopic} topic */
export function isRankedByEnergy({ contests }) {
  return contests.some(({ standings }) => standings.some(({ measure }) => measure === "energy"));
}

/**
 * Why a value may be wrong.
 * @type {(entry: Entry, measure: Measure) => string | null}
 */
export function doubtOf(entry, measure) {
  return entry.diagnostics[measure] ?? null;
}

/**
 * A point for each entry that has a value.
 * @param {Entry[]} entries
 * @param {Measure} measure
 * @param {(entry: Entry) => number} xOf
 * @returns {import("queens/report/parts/series.js").Datum[]}
 */
export function pointsOf(entries, measure, xOf) {
  const points = entries.flatMap((entry) => {
    const [y, error] = MEASURES[measure].of(entry);
    const warning = doubtOf(entry, measure);
    return y === null || entry.impossible ? [] : [{ x: xOf(entry), y, error, warning }];
  });
  return points.sort((a, b) => a.x - b.x);
}
