/** @file The report of a count: whether it holds, then all sizes together, then one at a time. */

import { betaStarFigure, classroomTable } from "queens/report/count/classroom.js";
import { countFigures } from "queens/report/count/figures.js";
import { knownLnCount } from "queens/report/count/known.js";
import { resultsTable, verdicts } from "queens/report/count/results.js";
import { ladderFigures } from "queens/report/ladders.js";
import { addGrid, fill } from "queens/report/parts/figure.js";
import { addSizePicker } from "queens/report/parts/layout.js";
import { Styles } from "queens/report/parts/styles.js";

/** @type {(results: Results, topic: CountTopic) => import("queens/report/count/results.js").Row[]} */
function rowsOf({ counts }, { grid, pins, blocked, variants, comparisons }) {
  // The published results are for boards with no pin and no blocked cell.
  const isFree = pins + blocked === 0;
  const nameOf = (/** @type {number} */ setting) => variants[grid[setting].variant];
  const apart = comparisons.filter(({ disagree }) => disagree).map(({ settings }) => settings);
  const rows = Object.entries(grid).flatMap(([key, { variant }]) => {
    const setting = Number(key);
    const summary = counts[setting];
    const others = apart.filter((pair) => pair.includes(setting)).flat();
    // A proved count is in no doubt, and nor is a reliable one for an unreliable rival.
    const isRival = (/** @type {number} */ other) =>
      other !== setting &&
      summary?.exact === null &&
      (!summary.reliable || counts[other]?.reliable);
    const rivals = others.filter(isRival).map(nameOf);
    const known = summary && isFree ? knownLnCount(summary.n) : null;
    return summary
      ? { ...summary, summary, setting, variant, name: nameOf(setting), isFree, known, rivals }
      : [];
  });
  return rows.sort((a, b) => a.n - b.n);
}

/** @type {(parent: HTMLElement, results: Results, topic: CountTopic) => void} */
export function addCount(parent, results, topic) {
  const { variants, comparisons, classrooms } = topic;
  const [rows, styles] = [rowsOf(results, topic), new Styles(variants)];
  if (rows.length === 0) return;
  parent.append(verdicts(rows, comparisons), resultsTable(rows));
  if (classrooms.length > 0) parent.append(classroomTable(classrooms, rows));
  parent.append(...styles.chooser(() => [showAllSizes, showSize].forEach((show) => show())));

  const allSizes = addGrid(parent);
  const showAllSizes = () =>
    fill(allSizes, [
      betaStarFigure(classrooms, rows, styles),
      ...countFigures(rows, results.replicas, styles),
    ]);
  showAllSizes();

  const climbed = rows.filter(({ setting }) => results.ladders[setting]);
  const showSize = addSizePicker(
    parent,
    climbed.map(({ n }) => n),
    (holder, n) =>
      fill(
        holder,
        ladderFigures(
          results.ladders,
          climbed.filter((row) => row.n === n),
          styles,
        ),
      ),
  );
}
