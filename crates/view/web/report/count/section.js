/** @file The report of a count: whether it holds, then all sizes together, then one at a time. */

import { betaStarFigure, classroomTable } from "queens/report/count/classroom.js";
import { countFigures } from "queens/report/count/figures.js";
import { knownLnCount } from "queens/report/count/known.js";
import { resultsTable, verdicts } from "queens/report/count/results.js";
import { ladderFigures } from "queens/report/ladders.js";
import { addGrid, fill } from "queens/report/parts/figure.js";
import { addSizePicker } from "queens/report/parts/layout.js";
import { Styles } from "queens/report/parts/styles.js";
import { addThermodynamics } from "queens/report/thermodynamics.js";

/** @type {(results: Results, topic: CountTopic) => import("queens/report/count/results.js").Row[]} */
function rowsOf({ counts }, { grid, pins, blocked, is_ordinary, variants, comparisons }) {
  // The published results are for ordinary boards with no pin and no blocked cell.
  const isFree = is_ordinary && pins + blocked === 0;
  const nameOf = (/** @type {number} */ setting) => variants[grid[setting].variant];
  const doubts = comparisons.flatMap(({ settings: [a, b], doubts }) =>
    [
      [a, b],
      [b, a],
    ].filter((_, at) => doubts[at]),
  );
  const rows = Object.entries(grid).flatMap(([key, { variant, asked }]) => {
    const setting = Number(key);
    const summary = counts[setting];
    const rivals = doubts.filter(([own]) => own === setting).map(([, rival]) => nameOf(rival));
    const known = summary && isFree ? knownLnCount(summary.n) : null;
    return summary
      ? {
          ...summary,
          summary,
          setting,
          variant,
          asked,
          name: nameOf(setting),
          isFree,
          known,
          rivals,
        }
      : [];
  });
  return rows.sort((a, b) => a.n - b.n);
}

/** @type {(parent: HTMLElement, results: Results, topic: CountTopic) => void} */
export function addCount(parent, results, topic) {
  const { grid, variants, comparisons, classrooms } = topic;
  const [rows, styles] = [rowsOf(results, topic), new Styles(variants)];
  const waiting = Object.entries(grid)
    .filter(([setting]) => !(setting in results.counts))
    .map(([, own]) => ({ ...own, name: variants[own.variant] }));
  parent.append(verdicts(rows, waiting, comparisons), resultsTable(rows, waiting));
  if (rows.length === 0) return;
  if (classrooms.length > 0) parent.append(classroomTable(classrooms, rows));
  parent.append(...styles.chooser(() => [showAllSizes, showSize].forEach((show) => show())));

  const allSizes = addGrid(parent);
  const showAllSizes = () =>
    fill(allSizes, [
      betaStarFigure(styles.shown(classrooms), rows, styles),
      ...countFigures(styles.shown(rows), results.replicas, styles),
    ]);
  showAllSizes();
  addThermodynamics(parent, results, topic);

  const climbed = rows.filter(({ setting }) => results.ladders[setting]);
  const showSize = addSizePicker(
    parent,
    climbed.map(({ n }) => n),
    (holder, n) =>
      fill(
        holder,
        ladderFigures(
          results.ladders,
          styles.shown(climbed).filter((row) => row.n === n),
          styles,
        ),
        n,
      ),
  );
}
