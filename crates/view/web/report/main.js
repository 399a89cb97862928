/** @file The report: its heading and settings, then the figures of a sweep or a count. */

import { element, find, formatted, pageData } from "queens/dom.js";
import { addCounts } from "queens/report/counts.js";
import { wrappable } from "queens/report/layout.js";
import { addSweep } from "queens/report/sweep.js";
import { variantsOf } from "queens/report/variants.js";

/** Lists of sizes, pins or cells can run to thousands. */
const MAX_SETTING_LENGTH = 240;

/** @param {Contents["settings"]} settings */
function settingsCard(settings) {
  const entries = settings.map(([key, values]) => {
    const text = values.join(key === "schedule" ? "\n" : key === "pin" ? "; " : ", ");
    const isLong = key !== "schedule" && text.length > MAX_SETTING_LENGTH;
    const shown = isLong ? `${text.slice(0, MAX_SETTING_LENGTH)}… (see manifest.json)` : text;
    return element("div", {}, element("dt", {}, key), element("dd", {}, wrappable(shown)));
  });
  return element("dl", { className: "settings card" }, ...entries);
}

/** @param {Contents} contents */
function alerts({ status, warnings }) {
  const texts = warnings.map((warning) => `Left out: ${warning}`);
  if (status.done === 0) {
    texts.unshift("This run is not complete, and no job has finished yet.");
  } else if (status.done < status.jobs) {
    texts.unshift(
      "This run is not complete. Short jobs finish first, so the figures may favour them.",
    );
  }
  return texts.map((text) => element("p", { className: "alert" }, text));
}

/** @type {Contents} */
const contents = pageData();
const { status, results, grid } = contents;
const main = find("report", HTMLElement);

const subject =
  results.kind === "count" ? "Counting solutions" : `A sweep on the ${grid[0].problem}`;
document.title = find("name", HTMLElement).textContent = status.name ?? subject;
find("progress", HTMLElement).textContent =
  `${results.kind} · ${formatted(status.done)} of ${formatted(status.jobs)} jobs done · ` +
  `queens ${contents.version}`;
main.append(...alerts(contents), settingsCard(contents.settings));

if (status.done > 0) {
  const variants = variantsOf(contents);
  if (results.kind === "count") addCounts(main, contents, results, variants);
  else addSweep(main, contents, results, variants);
}
