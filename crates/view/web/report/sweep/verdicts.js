/** @file Which setting won: the verdicts that open the report of a sweep. */

import { element, formatted, percent } from "queens/dom.js";
import {
  answer,
  findings,
  flagged,
  folded,
  paragraph,
  wrappable,
} from "queens/report/parts/layout.js";
import { counted, listed, roughly, sizesOf } from "queens/report/parts/numbers.js";
import { MEASURES, doubtOf } from "queens/report/sweep/measures.js";

/** @typedef {import("queens/report/parts/layout.js").Sentence} Sentence */
/** @typedef {import("queens/report/sweep/measures.js").Entry} Entry */
/** @typedef {(setting: number) => Entry} EntryOf */

/** Further sizes are folded, and so are a size's further sentences. Their doubts never are. */
const OPEN_SIZES = matchMedia("(width < 800px)").matches ? 1 : 3;
const OPEN_SENTENCES = 6;

/** @param {string} text */
const strong = (text) => element("strong", {}, wrappable(text));

/** @param {Contest} contest */
const isAlone = ({ settings, unbegun }) => settings.length === 1 && unbegun === 0;

/** @type {(standing: Ranking, contest: Contest, entryOf: EntryOf) => Sentence} */
function sentence({ measure, leaders, contenders, tied }, contest, entryOf) {
  const { heading, text, unit, of } = MEASURES[measure];
  const [leader, second] = leaders.map(entryOf);
  /** @param {Entry} entry */
  const score = (entry) => (doubtOf(entry, measure) ? flagged(text(entry)) : text(entry));
  if (isAlone(contest)) return [score(leader), `${unit}.`];
  // A setting that measures is in no race.
  const measuring = contest.settings.filter((at) => entryOf(at).measure).length;
  if (measuring === contest.total - 1) return [`${leader.name}: `, score(leader), `${unit}.`];
  if (tied > 1 || contest.unbegun > 0) {
    const rivals = contenders.slice(1).map((setting) => entryOf(setting).name);
    const tie = tied > 1 ? `, not clearly ahead of ${listed(rivals, 2, tied - 1)}` : "";
    const verdict = strong(contest.unbegun > 0 ? "no winner yet" : "no clear winner");
    return [
      `${heading}: `,
      verdict,
      `. ${leader.name} leads with `,
      score(leader),
      `${unit}${tie}.`,
    ];
  }
  const win = [`${heading}: `, strong(`${leader.name} is best`), ", with ", score(leader)];
  if (!second) return [...win, `${unit}. No other search solved it.`];
  const ratio = (of(second)[0] ?? NaN) / (of(leader)[0] ?? NaN);
  const gap = measure !== "energy" && ratio >= 2 && isFinite(ratio);
  const times = gap ? `, ${formatted(ratio, ratio < 10 ? 1 : 0)} times that.` : ".";
  return [...win, `${unit}. Next is ${second.name}, with `, score(second), times];
}

/** @type {(plateau: Plateau, topic: SweepTopic) => Sentence} */
function plateauSentence({ family, beta, is_coldest, resolution }, { families }) {
  const which = Object.keys(families).length > 1 ? ` For ${families[family]}, ` : " ";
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
 * @type {(entry: Entry, contest: Contest) => Sentence}
 */
function ladderSentence(entry, contest) {
  const { name, rungs, equilibrated_rungs: sound, equilibrated_beta: beta } = entry;
  const share = `${formatted(sound)} of ${formatted(rungs)} rungs are equilibrated`;
  const text = `${isAlone(contest) ? "" : `${name}: `}${share}${beta === null ? "" : `, up to β = ${roughly(beta)}`}.`;
  return [sound < rungs ? flagged(text) : text];
}

/**
 * How many of the single chains that measure can be believed.
 * @type {(entries: Entry[]) => Sentence[]}
 */
function chainsSentence(entries) {
  const sound = entries.filter(({ equilibrated_rungs }) => equilibrated_rungs > 0).length;
  const text = `Single chains are equilibrated in ${formatted(sound)} of ${counted(entries.length, "setting")}.`;
  return entries.length > 0 ? [[sound < entries.length ? flagged(text) : text]] : [];
}

/** @type {(contest: Contest, topic: SweepTopic, entryOf: EntryOf) => [string, Sentence[]]} */
function verdict(contest, topic, entryOf) {
  const { n, standings, plateaus, unbegun } = contest;
  const entries = contest.settings.map(entryOf);
  const waiting = entries.filter(({ chains }) => chains === 0).map(({ name }) => name);
  const measured = entries.filter(({ rungs }) => rungs > 0);
  const isChain = (/** @type {Entry} */ { method }) => method === "metropolis";
  const refuted = entries.filter(({ impossible }) => impossible).map(({ name }) => name);
  const which = topic.rules.length > 1 ? ` for ${listed(refuted, 3)}` : "";
  const all = [
    ...(refuted.length > 0 ? [[`It is proved that there is no solution${which}.`]] : []),
    ...standings.map((standing) => sentence(standing, contest, entryOf)),
    ...(unbegun > 0 ? [[flagged(`No result yet for ${listed(waiting, 3, unbegun)}.`)]] : []),
    ...plateaus.map((plateau) => plateauSentence(plateau, topic)),
    ...chainsSentence(measured.filter(isChain)),
    ...measured.filter((entry) => !isChain(entry)).map((entry) => ladderSentence(entry, contest)),
  ];
  const rest = all.slice(OPEN_SENTENCES).map(paragraph);
  const more = rest.length > 0 ? [[folded(`${formatted(rest.length)} more`, ...rest)]] : [];
  const inOneLine = [all.flatMap((parts) => [...parts, " "])];
  return [
    `N = ${formatted(n)}`,
    isAlone(contest) ? inOneLine : [...all.slice(0, OPEN_SENTENCES), ...more],
  ];
}

/**
 * Why the verdicts may be wrong. Each reason is given once, with the sizes at which it holds.
 * @type {(contests: Contest[], entryOf: EntryOf) => Sentence[]}
 */
function doubts(contests, entryOf) {
  const all = contests.flatMap(({ n, settings, standings, unbegun }) => {
    const ofRanks = standings.flatMap(({ measure, leaders, contenders }) =>
      [...contenders, ...leaders].flatMap((at) => doubtOf(entryOf(at), measure) ?? []),
    );
    const ofRungs = settings.flatMap((at) => entryOf(at).rungs_warning ?? []);
    return [
      ...(unbegun > 0 ? ["some settings have no result yet"] : []),
      ...ofRanks.map((why) => (settings.length > 1 ? `for some settings, ${why}` : why)),
      ...ofRungs.map((why) => `some rungs are not equilibrated: ${why}`),
    ].map((why) => ({ n, why }));
  });
  return [...Map.groupBy(all, ({ why }) => why)].map(([why, own]) => [
    flagged(`At ${sizesOf(own)}, ${why}.`),
  ]);
}

/** @type {(contests: Contest[], entryOf: EntryOf) => Sentence[]} */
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
 * The largest size with a result comes first, as the one that most often matters.
 * @type {(topic: SweepTopic, entryOf: EntryOf) => HTMLElement}
 */
export function verdicts(topic, entryOf) {
  const { contests } = topic;
  const isBegun = (/** @type {Contest} */ { settings }) => Number(entryOf(settings[0]).chains > 0);
  const sizes = contests
    .toSorted((a, b) => isBegun(b) - isBegun(a) || b.n - a.n)
    .map((contest) => verdict(contest, topic, entryOf));
  const rest = sizes.length > OPEN_SIZES + 1 ? sizes.splice(OPEN_SIZES) : [];
  const warnings = [...doubts(contests, entryOf), ...caveats(contests, entryOf)];
  return answer(
    findings(sizes),
    rest.length > 0 ? folded(counted(rest.length, "more size"), findings(rest)) : "",
    warnings.length > 0 ? findings([["Caveats", warnings]]) : "",
  );
}
