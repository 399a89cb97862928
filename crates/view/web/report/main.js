/** @file The report: its heading, a section for each question that its runs ask, and their settings. */

import { element, find, formatted, pageData } from "queens/dom.js";
import { addCount } from "queens/report/count/section.js";
import { finishPrinting, prepareToPrint } from "queens/report/parts/figure.js";
import { wrappable } from "queens/report/parts/layout.js";
import { counted, listed } from "queens/report/parts/numbers.js";
import { addSweep } from "queens/report/sweep/section.js";

/** More warnings than this are folded, so that they do not bury the answer. */
const MAX_WARNINGS = 3;

/** @param {Heading} run */
function progress({ status: { command, done, jobs }, version }) {
  return `${command} · ${formatted(done)} of ${formatted(jobs)} jobs done · queens ${version}`;
}

/** @type {(run: Heading, isAlone: boolean) => HTMLElement} */
function settingsCard(run, isAlone) {
  const entries = run.settings.map(([key, text, differs]) =>
    element(
      "div",
      { className: differs ? "differs" : "" },
      element("dt", {}, key),
      element("dd", {}, wrappable(text)),
    ),
  );
  const about = [run.tag, run.status.name, progress(run)].filter(Boolean).join(" · ");
  return element(
    "div",
    { className: "card" },
    isAlone ? "" : element("p", {}, about),
    element("dl", { className: "settings" }, ...entries),
  );
}

/** @param {Contents} contents */
function alerts({ runs, warnings }) {
  const alert = (/** @type {string} */ text) => element("p", { className: "alert" }, text);
  const unfinished = runs.flatMap(({ tag, status: { done, jobs } }) => {
    const which = runs.length > 1 ? `The run ${tag}` : "This run";
    if (done === 0) return `${which} is not complete, and no job has finished yet.`;
    return done < jobs
      ? `${which} is not complete. Short jobs finish first, so the figures may favour them.`
      : [];
  });
  const files = warnings.map((warning) => alert(`Warning: ${warning}`));
  const summary = element(
    "summary",
    {},
    `${counted(files.length, "warning")} about files, whose rows are left out`,
  );
  const folded = element("details", { className: "alert" }, summary, ...files);
  return [...unfinished.map(alert), ...(files.length > MAX_WARNINGS ? [folded] : files)];
}

/** @param {Topic} topic */
function subject({ kind, problem, pins, blocked, rules }) {
  const puzzle = rules.length > 1 ? `${rules.length} puzzles` : rules[0];
  const task = kind === "count" ? "Counting solutions" : `A sweep on the ${problem}`;
  const what = rules.some(Boolean) ? `${task}: ${puzzle}` : task;
  const given = [pins && counted(pins, "pin"), blocked && counted(blocked, "blocked cell")].filter(
    Boolean,
  );
  return given.length > 0 ? `${what}, with ${given.join(" and ")}` : what;
}

/** @param {Topic} topic */
function remarksOnPuzzles({ rules, theorems }) {
  const names = rules.map((own) => `“${own || "ordinary queens"}”`);
  const mixed = `The puzzles are ${listed(names, 8)}. So a rank also says which is easier, and their energies need not compare.`;
  const sentences = theorems.map((text) => `${text[0].toUpperCase()}${text.slice(1)}.`);
  return [...(rules.length > 1 ? [mixed] : []), ...sentences].map((text) => element("p", {}, text));
}

/** @param {Topic} topic */
function omissions({ kind, grid, total }) {
  const shown = Object.keys(grid).length;
  if (shown === total) return [];
  const rest =
    kind === "sweep"
      ? "Ranks, verdicts and fits are over all of them, and the run's summary table has every row."
      : "What it says is of those alone. The run's counts table has every row.";
  const text = `This page holds ${formatted(shown)} of the ${formatted(total)} settings: sizes evenly spread, and of a crowded size its best and a spread of the rest. ${rest}`;
  return [element("p", { className: "alert" }, text)];
}

/** @param {Heading[]} runs */
function comparison(runs) {
  const keys = new Set(
    runs.flatMap(({ settings }) => settings.flatMap(([key, , differs]) => (differs ? key : []))),
  );
  const tags = runs.map(({ tag }) => `“${tag}”`);
  return `${listed(tags, 8)}. ${keys.size > 0 ? `They differ in ${listed([...keys], 8)}.` : "Their settings are the same."}`;
}

/** @type {Contents} */
const contents = pageData();
const { runs, topics, results } = contents;
const main = find("report", HTMLElement);
const isAlone = runs.length === 1;

const title = isAlone
  ? (runs[0].status.name ?? subject(topics[0]))
  : `${runs.length} runs compared`;
document.title = find("name", HTMLElement).textContent = title;
find("progress", HTMLElement).textContent = isAlone ? progress(runs[0]) : comparison(runs);
main.append(...alerts(contents));

for (const topic of topics) {
  const section = main.appendChild(element("section"));
  // A title of the user's own, or of several runs, does not say what was asked.
  const isPlain = topic.pins + topic.blocked === 0 && !topic.rules.some(Boolean);
  if (title !== subject(topic) && (topics.length > 1 || !isPlain))
    section.append(element("h2", {}, subject(topic)));
  if (topics.length > 1) {
    const own = new Set(Object.values(topic.grid).map(({ run }) => `“${runs[run].tag}”`));
    section.append(element("p", { className: "note" }, `From ${listed([...own], 8)}.`));
  }
  section.append(...remarksOnPuzzles(topic), ...omissions(topic));
  if (topic.kind === "count") addCount(section, results, topic);
  else addSweep(section, results, topic);
}
const cards = runs.map((run) => settingsCard(run, isAlone));
main.append(element("section", {}, element("h2", {}, "Settings"), ...cards));

addEventListener("beforeprint", prepareToPrint);
addEventListener("afterprint", finishPrinting);
