/** @file The ranked table of a sweep. */

import { formatted, percent } from "queens/dom.js";
import { table } from "queens/report/parts/table.js";
import { MEASURES, doubtOf, isRankedByEnergy } from "queens/report/sweep/measures.js";

/** @typedef {import("queens/report/sweep/measures.js").Entry} Entry */
/** @typedef {Entry & {contest: Contest}} Row */

/** @type {(row: Row, measure: Measure) => Ranking | undefined} */
function standingOn({ contest }, measure) {
  const { settings, standings } = contest;
  return standings.find((standing) => standing.measure === measure && settings.length > 1);
}

/** @type {(row: Row, measure: Measure) => number | undefined} */
function rank(row, measure) {
  return standingOn(row, measure)?.ranks[row.setting];
}

/** @type {(measure: Measure, headlines: Measure[], isShown: (row: Row) => boolean) => import("queens/report/parts/table.js").Column<Row>[]} */
function scoreColumns(measure, headlines, isShown) {
  const { label, text } = MEASURES[measure];
  const isBest = (/** @type {Row} */ row) =>
    standingOn(row, measure)?.contenders.includes(row.setting);
  const isKey = headlines.includes(measure);
  return [
    {
      title: label,
      cell: (row) => (isShown(row) ? text(row) : ""),
      isFlagged: (row) => doubtOf(row, measure),
      isBest,
      isKey,
    },
    {
      title: "rank",
      cell: (row) => formatted(rank(row, measure)),
      isBest,
      isKey: isKey && headlines.length === 1,
    },
  ];
}

/** @param {Row} row */
function solvedText({ solved, chains, asked }) {
  const all = asked ?? chains;
  return `${formatted(solved)} of ${formatted(all)}${chains < all ? `, ${formatted(all - chains)} unfinished` : ""}`;
}

/** @type {(topic: SweepTopic, entryOf: (setting: number) => Entry) => HTMLElement} */
export function resultsTable(topic, entryOf) {
  const { contests } = topic;
  /** @type {Row[]} */
  const rows = contests
    .toReversed()
    .flatMap((contest) => contest.settings.map((setting) => ({ ...entryOf(setting), contest })));
  const isShort = (/** @type {Row} */ row) => row.solved + row.impossible < row.chains;
  const hasEnergies = isRankedByEnergy(topic);
  const headlines = [
    ...new Set(contests.toReversed().flatMap(({ standings }) => standings[0]?.measure ?? [])),
  ];
  /** The measure that orders the rows comes first. @type {Set<Measure>} */
  const measures = new Set([...headlines, "seconds", "steps", "energy"]);
  const hasCost = (/** @type {Row} */ row) => row.steps_per_solution !== null;
  const hasEnergy = (/** @type {Row} */ row) => hasEnergies && !row.impossible;
  const note = [
    rows.some(hasCost) &&
      "A solution costs the time or steps of all chains, solved or not, ÷ the chains solved. " +
        "A machine's speed drifts, so times within about 15% count as tied.",
    headlines.length > 0 && "± is one standard error.",
    rows.some(({ measure }) => measure) &&
      "A chain that measures counts as solved if it met a solution, and has no cost.",
    contests.some(({ settings, standings }) => settings.length > 1 && standings.length > 0) &&
      "Shaded: the leader, which is partly lucky, and all that cannot be told from it.",
    hasEnergies && `The lowest energy of all falls as chains are added, so it ranks nothing.`,
  ];
  return table({
    title: "Results",
    note: note.filter(Boolean).join(" "),
    rows,
    group: (row) => rows.length > contests.length && row.n,
    columns: [
      { title: "N", isKey: true, cell: ({ n }) => formatted(n) },
      { title: "setting", isKey: true, isText: true, cell: ({ name }) => name },
      ...[...measures].flatMap((measure) =>
        scoreColumns(measure, headlines, (row) => measure !== "energy" || hasEnergy(row)),
      ),
      {
        title: "solved",
        isKey: headlines.length < 2,
        cell: solvedText,
        isFlagged: (row) => !row.complete,
      },
      { title: "proved impossible", cell: ({ impossible }) => formatted(impossible || null) },
      {
        title: "median steps",
        cell: (row) => formatted(row.median_steps),
        isFlagged: (row) => !row.complete,
      },
      {
        title: "lowest of all",
        cell: (row) => formatted(hasEnergy(row) ? row.best_energy : null),
      },
      { title: "budget", cell: (row) => formatted(isShort(row) ? row.max_steps : null) },
      { title: "steps accepted", cell: ({ accept_rate }) => percent(accept_rate) },
      {
        title: "doubt",
        isFootnote: true,
        cell: (row) =>
          ((hasCost(row) || hasEnergy(row) || !row.complete) && doubtOf(row, "seconds")) || "",
        isFlagged: () => true,
      },
    ],
    record: (row) => ({
      name: row.name,
      ...row.summary,
      chains_asked: row.asked,
      warning: doubtOf(row, "seconds"),
      rank_by_seconds: rank(row, "seconds"),
      rank_by_steps: rank(row, "steps"),
      rank_by_energy: rank(row, "energy"),
    }),
  });
}
