/** @file The report of a sweep: what it measured, which setting won, then all sizes together, then one at a time. */

import { element, formatted } from "queens/dom.js";
import { SERIES } from "queens/palette.js";
import { ladderFigures } from "queens/report/ladders.js";
import { spansDecades } from "queens/report/parts/axes.js";
import { addGrid, fill } from "queens/report/parts/figure.js";
import { addSizePicker, card } from "queens/report/parts/layout.js";
import { counted } from "queens/report/parts/numbers.js";
import { Styles } from "queens/report/parts/styles.js";
import { chainFigures } from "queens/report/sweep/chains.js";
import { exponentTable, figuresByBeta, figuresBySize } from "queens/report/sweep/costs.js";
import { resultsTable } from "queens/report/sweep/ranking.js";
import { verdicts } from "queens/report/sweep/verdicts.js";
import { addThermodynamics } from "queens/report/thermodynamics.js";
import { Viewer } from "queens/viewer/viewer.js";

/** @typedef {import("queens/report/parts/figure.js").Figure} Figure */
/** @typedef {import("queens/report/sweep/measures.js").Entry} Entry */

/**
 * Best first. The size that is shown first gets every colour, if it can use them all.
 * @type {(contests: Contest[], detailed: Entry[]) => number[]}
 */
function variantsToColour(contests, detailed) {
  const variants = new Map(detailed.map(({ setting, variant }) => [setting, variant]));
  const sizes = contests
    .toReversed()
    .map(({ settings }) => settings.flatMap((at) => variants.get(at) ?? []))
    .filter((own) => own.length > 0);
  return [...new Set(sizes[0]?.length >= SERIES.length ? sizes[0] : sizes.flat())];
}

/**
 * Figures that lack some of the results of their sizes say so, as what they keep favours the best.
 * @type {(figures: Figure[], drawn: Entry[], contests: Contest[]) => Figure[]}
 */
function noteSample(figures, drawn, contests) {
  const all = contests.reduce((sum, { total, unbegun }) => sum + total - unbegun, 0);
  const sample = ` Of ${counted(all, "setting")}, ${formatted(drawn.length)} are drawn: the best, and a spread of the rest.`;
  return drawn.length < all ? figures.map((own) => ({ ...own, note: own.note + sample })) : figures;
}

/** @type {(parent: HTMLElement, results: Results, topic: SweepTopic) => void} */
export function addSweep(parent, results, topic) {
  const { grid, contests, variants } = topic;
  const diagnostics = new Map(contests.flatMap((contest) => Object.entries(contest.diagnostics)));
  /** @type {(setting: number) => Entry} */
  const entryOf = (setting) => {
    const [summary, name] = [results.summaries[setting], variants[grid[setting].variant]];
    const accept_rate = results.outcomes[setting]?.accept_rate;
    return {
      ...summary,
      ...grid[setting],
      setting,
      summary,
      name,
      accept_rate,
      diagnostics: diagnostics.get(String(setting)) ?? {},
    };
  };
  // The legends give the constants first, ascending, and then the rest in the user's order.
  const place = (/** @type {Entry} */ { beta }) => beta ?? Number.MAX_VALUE;
  const entries = contests
    .flatMap(({ settings }) => settings.map(entryOf))
    .filter(({ chains }) => chains > 0)
    .sort((a, b) => a.run - b.run || place(a) - place(b) || a.setting - b.setting);
  addThermodynamics(parent, results, topic);
  parent.append(verdicts(topic, entryOf), resultsTable(topic, entryOf));
  if (entries.length === 0) return;

  const detailed = entries.filter(({ setting }) => results.detailed.includes(setting));
  const styles = new Styles(variants, variantsToColour(contests, detailed));
  parent.append(...styles.chooser(() => [showAllSizes, showSize].forEach((show) => show())));
  const allSizes = addGrid(parent);
  const showAllSizes = () =>
    fill(
      allSizes,
      contests.length > 1
        ? noteSample(figuresBySize(styles.shown(entries), topic, styles), entries, contests)
        : [],
    );
  showAllSizes();
  if (topic.laws.length > 0) parent.append(exponentTable(topic));

  const means = entries.flatMap(({ setting }) => results.curves[setting]?.mean ?? []);
  const logSteps = element("input", { type: "checkbox", checked: topic.problem === "board" });
  const logEnergy = element("input", { type: "checkbox", checked: spansDecades(means) });
  /** @type {(holder: HTMLElement, n: number) => void} */
  const show = (holder, n) => {
    const [all, drawn] = [entries, detailed].map((list) => list.filter((entry) => entry.n === n));
    const logarithms = { steps: logSteps.checked, energy: logEnergy.checked };
    const ofChains = [
      ...chainFigures(results, styles.shown(drawn), styles, logarithms),
      ...ladderFigures(results.ladders, styles.shown(drawn), styles),
    ];
    const own = contests.filter((each) => each.n === n);
    const ofBeta = own.flatMap((each) => figuresByBeta(styles.shown(all), each, topic));
    const boards = results.boards.filter(({ setting }) =>
      drawn.some((entry) => entry.setting === setting),
    );
    fill(
      holder,
      [...noteSample(ofBeta, all, own), ...noteSample(ofChains, drawn, own)],
      n,
      boards.map((board) => boardCard(board, entryOf(board.setting), drawn)),
    );
  };
  const showSize = addSizePicker(
    parent,
    detailed.map(({ n }) => n),
    show,
    [
      element("label", {}, logSteps, "logarithmic steps"),
      element("label", {}, logEnergy, "logarithmic energy"),
    ],
  );
}

/** @type {(board: Board, finder: Entry, rivals: Entry[]) => HTMLElement} */
function boardCard(board, finder, rivals) {
  const { problem, n, energy } = board;
  const isAlike = (/** @type {Entry} */ { piece, queens, attack_cost }) =>
    piece === finder.piece && queens === finder.queens && attack_cost === finder.attack_cost;
  const chains = rivals
    .filter((rival) => rival.run === finder.run && isAlike(rival))
    .reduce((sum, { chains }) => sum + chains, 0);
  const note =
    `N = ${formatted(n)}, energy ${formatted(energy)}. The best of ${counted(chains, "chain")}, ` +
    `by ${finder.name}.`;
  const made = card(`The best ${problem}`, note, []);
  new Viewer(made).show(board);
  return made;
}
