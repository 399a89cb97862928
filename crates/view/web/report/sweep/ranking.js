/** @file Which setting won: the verdicts that open the report of a sweep, and the table behind them. */

import { element, formatted, percent } from "queens/dom.js";
import { answer, flagged } from "queens/report/parts/layout.js";
import { listed, roughly } from "queens/report/parts/numbers.js";
import { table } from "queens/report/parts/table.js";
import { MEASURES, doubtOf, isRankedByEnergy } from "queens/report/sweep/measures.js";

/** @typedef {import("queens/report/sweep/measures.js").Entry} Entry */
/** @typedef {(setting: number) => Entry} EntryOf */

/** @param {string} text */
const strong = (text) => element("strong", {}, text);

/** @type {(standing: Standing, entryOf: EntryOf, isAlone: boolean) => (Node | string)[]} */
function sentence({ measure, ranked, contenders }, entryOf, isAlone) {
  const { heading, text, unit, of } = MEASURES[measure];
  const [leader, second] = ranked.slice(0, 2).map(entryOf);
  /** @param {Entry} entry */
  const score = (entry) => (doubtOf(entry, measure) ? flagged(text(entry)) : text(entry));
  if (isAlone) return [score(leader), `${unit}.`];
  const rivals = contenders.slice(1).map((setting) => entryOf(setting).name);
  if (rivals.length > 0) {
    const tie = `${unit}, not clearly ahead of ${listed(rivals, 2)}.`;
    const lead = `. ${leader.name} leads with `;
    return [`${heading}: `, strong("no clear winner"), lead, score(leader), tie];
  }
  const win = [`${heading}: `, strong(`${leader.name} is best`), ", with ", score(leader)];
  if (!second) return [...win, `${unit}. No other setting solved it.`];
  const ratio = (of(second)[0] ?? NaN) / (of(leader)[0] ?? NaN);
  const gap = measure !== "energy" && ratio >= 2 && isFinite(ratio);
  const times = gap ? `, ${formatted(ratio, ratio < 10 ? 1 : 0)} times that.` : ".";
  return [...win, `${unit}. Next is ${second.name}, with `, score(second), times];
}

/** @type {(plateau: Plateau, topic: SweepTopic) => (Node | string)[]} */
function plateauSentence({ family, beta, is_coldest, resolution }, { families }) {
  const which = families.length > 1 ? ` For ${families[family]}, ` : " ";
  const unseen =
    resolution === null
      ? ""
      : ` A gain of under ${percent(resolution, 2)} would not show without more chains.`;
  return is_coldest
    ? [
        `Constant β:${which}the coldest, `,
        strong(`β = ${beta}`),
        ", takes fewest steps. Try colder.",
      ]
    : [
        `Constant β:${which}past `,
        strong(`β = ${beta}`),
        `, no colder chain is clearly faster.${unseen}`,
      ];
}

/**
 * How far down a ladder can be believed.
 * @type {(entry: Entry, isAlone: boolean) => (Node | string)[]}
 */
function ladderSentence(entry, isAlone) {
  const { name, rungs, equilibrated_rungs: sound, equilibrated_beta: beta } = entry;
  const share = `${formatted(sound)} of ${formatted(rungs)} rungs are equilibrated`;
  const text = `${isAlone ? "" : `${name}: `}${share}${beta === null ? "" : `, up to β = ${roughly(beta)}`}.`;
  return [sound < rungs ? flagged(text) : text];
}

/**
 * Why the settings that the verdicts name may be placed wrongly.
 * @type {(contest: Contest, entryOf: EntryOf) => (Node | string)[][]}
 */
function doubts({ settings, standings }, entryOf) {
  const all = standings.flatMap(({ measure, ranked, contenders }) =>
    [...contenders, ...ranked.slice(0, 2)].flatMap((at) => doubtOf(entryOf(at), measure) ?? []),
  );
  return [...new Set(all)].map((why) => [
    flagged(settings.length > 1 ? `For some settings, ${why}` : why),
  ]);
}

/** @type {(contests: Contest[], entryOf: EntryOf) => (Node | string)[][]} */
function caveats(contests, entryOf) {
  const timed = contests.filter(({ standings }) =>
    standings.some(({ measure }) => measure === "seconds"),
  );
  const differ = (/** @type {"method" | "run"} */ key) =>
    timed.some(({ settings }) => new Set(settings.map((at) => entryOf(at)[key])).size > 1);
  const notes = [
    differ("method") && "A step of one method is not a step of another.",
    differ("run") && "Seconds from different runs compare only if their machines were alike.",
  ].filter(Boolean);
  return notes.length > 0 ? [[element("span", { className: "note" }, notes.join(" "))]] : [];
}

/**
 * The largest size comes first, as the one that most often matters.
 * @type {(topic: SweepTopic, entryOf: EntryOf) => HTMLElement}
 */
export function verdicts(topic, entryOf) {
  return answer(
    topic.contests.toReversed().map((contest, at) => {
      const { n, settings, standings, plateaus } = contest;
      const isImpossible = settings.some((setting) => entryOf(setting).impossible > 0);
      const isAlone = settings.length === 1;
      const findings = [
        ...(isImpossible ? [["It is proved that there is no solution."]] : []),
        ...standings.map((standing) => sentence(standing, entryOf, isAlone)),
        ...plateaus.map((plateau) => plateauSentence(plateau, topic)),
        ...settings
          .map(entryOf)
          .filter(({ rungs }) => rungs > 0)
          .map((entry) => ladderSentence(entry, isAlone)),
      ];
      const inOneLine = [findings.flatMap((parts) => [...parts, " "])];
      return [
        `N = ${formatted(n)}`,
        [
          ...(isAlone ? inOneLine : findings),
          ...doubts(contest, entryOf),
          ...(at === 0 ? caveats(topic.contests, entryOf) : []),
        ],
      ];
    }),
  );
}

/** @typedef {Entry & {contest: Contest}} Row */

/** @type {(row: Row, measure: Measure) => Standing | undefined} */
function standingOn({ contest }, measure) {
  const { settings, standings } = contest;
  return standings.find((standing) => standing.measure === measure && settings.length > 1);
}

/** @type {(row: Row, measure: Measure) => number | undefined} */
function rank(row, measure) {
  return (standingOn(row, measure)?.ranked.indexOf(row.setting) ?? -1) + 1 || undefined;
}

/** @type {(measure: Measure, isShown?: (row: Row) => boolean) => import("queens/report/parts/table.js").Column<Row>[]} */
function scoreColumns(measure, isShown = () => true) {
  const { label, text } = MEASURES[measure];
  const isBest = (/** @type {Row} */ row) =>
    standingOn(row, measure)?.contenders.includes(row.setting);
  return [
    {
      title: label,
      cell: (row) => (isShown(row) ? text(row) : ""),
      isFlagged: (row) => doubtOf(row, measure),
      isBest,
    },
    { title: "rank", cell: (row) => formatted(rank(row, measure)), isBest },
  ];
}

/** @type {(topic: SweepTopic, entryOf: EntryOf) => HTMLElement} */
export function resultsTable(topic, entryOf) {
  const { contests } = topic;
  /** @type {Row[]} */
  const rows = contests
    .toReversed()
    .flatMap((contest) => contest.settings.map((setting) => ({ ...entryOf(setting), contest })));
  const isShort = (/** @type {Row} */ row) => row.solved + row.impossible < row.chains;
  const hasEnergies = isRankedByEnergy(topic);
  const note = [
    rows.some(({ solved }) => solved > 0) &&
      "A solution costs the time or steps of all chains, solved or not, ÷ the chains solved. " +
        "A machine's speed drifts, so times within about 15% count as tied.",
    "± is one standard error.",
    contests.some(({ settings }) => settings.length > 1) &&
      "Shaded: the leader, which is partly lucky, and all that cannot be told from it.",
    hasEnergies && `The lowest energy of all falls as chains are added, so it ranks nothing.`,
  ];
  return table({
    title: "Results",
    note: note.filter(Boolean).join(" "),
    rows,
    group: (row) => rows.length > contests.length && row.n,
    columns: [
      { title: "N", cell: ({ n }) => formatted(n) },
      { title: "setting", isText: true, cell: ({ name }) => name },
      ...scoreColumns("seconds"),
      ...scoreColumns("steps"),
      { title: "solved", cell: (row) => `${formatted(row.solved)} of ${formatted(row.chains)}` },
      { title: "proved impossible", cell: ({ impossible }) => formatted(impossible || null) },
      {
        title: "median steps",
        cell: (row) => formatted(row.median_steps),
        isFlagged: (row) => !row.complete,
      },
      ...scoreColumns("energy", (row) => hasEnergies && !row.impossible),
      {
        title: "lowest of all",
        cell: (row) => formatted(hasEnergies && !row.impossible ? row.best_energy : null),
      },
      { title: "budget", cell: (row) => formatted(isShort(row) ? row.max_steps : null) },
      { title: "steps accepted", cell: ({ accept_rate }) => percent(accept_rate) },
      {
        title: "doubt",
        isFootnote: true,
        cell: (row) => doubtOf(row, "seconds") ?? "",
        isFlagged: () => true,
      },
    ],
    record: (row) => ({
      name: row.name,
      ...row.summary,
      warning: doubtOf(row, "seconds"),
      rank_by_seconds: rank(row, "seconds"),
      rank_by_steps: rank(row, "steps"),
      rank_by_energy: rank(row, "energy"),
    }),
  });
}
