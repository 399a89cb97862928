/** @file The live page: joins the controls to a run, and the run to the pictures. */

import { element, find, formatted, pageData, percent } from "queens/dom.js";
import { Curve } from "queens/live/curve.js";
import { canDownload, download, formatOf, load } from "queens/live/files.js";
import { form, readForm, readSpeed } from "queens/live/form.js";
import { showError, showWarnings } from "queens/live/messages.js";
import { Run } from "queens/live/run.js";
import { refusalOf } from "queens/live/server.js";
import { Viewer } from "queens/viewer/viewer.js";

const ENDINGS = {
  solved: "Solved",
  "step-limit": "Out of steps: the best state seen",
  impossible: "There is no solution",
};

const viewer = new Viewer(find("queens", HTMLElement));
const curve = new Curve(find("curve", HTMLElement));
const boardPicker = find("board", HTMLInputElement);
const filePicker = find("file", HTMLInputElement);
const logSteps = find("log-steps", HTMLInputElement);
const stopButton = find("stop", HTMLButtonElement);
const downloadButton = find("download", HTMLButtonElement);

/** @type {Run | null} */
let run = null;

/** @param {Record<string, string>} texts by the ids of their elements */
function write(texts) {
  for (const [id, text] of Object.entries(texts)) find(id, HTMLElement).textContent = text;
}

/** @type {(picture: Picture, label?: string) => void} */
function showPicture(picture, label = "Energy") {
  viewer.show(picture);
  write({
    energy: formatted(picture.energy),
    "energy-label": label,
    download: `Download ${formatOf(picture).toUpperCase()}`,
  });
  downloadButton.disabled = !canDownload(picture);
  downloadButton.onclick = () => download(picture);
}

/**
 * Each flag is a block, so that no line breaks at its dashes.
 * @param {string} command
 */
function showCommand(command) {
  const flags = command.split(/ (?=--)/).flatMap((flag) => [" ", element("span", {}, flag)]);
  find("command", HTMLElement).replaceChildren(...flags.slice(1));
}

/** @param {Frame} frame */
function showFrame(frame) {
  if (frame.step === 0) {
    curve.clear();
    showCommand(frame.command);
    showWarnings(frame.warnings);
    find("loaded", HTMLElement).hidden = true;
  }
  curve.add(frame);
  // Out of steps, the picture is of the best state, while the curve ends at the last.
  showPicture(frame.picture, frame.ending === "step-limit" ? "Best" : "Energy");
  write({
    lowest: formatted(frame.best_energy),
    beta: frame.beta?.toPrecision(3) ?? "–",
    accepted: percent(curve.acceptRate),
    step: formatted(frame.step),
  });
  if (frame.ending) stop(ENDINGS[frame.ending]);
}

/** @param {string} status */
function stop(status) {
  run?.stop();
  run = null;
  curve.draw();
  stopButton.disabled = true;
  write({ status, start: "Start" });
}

async function start() {
  const fields = readForm();
  const most = pageData().max_form_bytes;
  if (new Blob([JSON.stringify(fields)]).size > most)
    return showError(`This page takes up to ${most / 1024} KiB of prices and other settings.`);
  // A run in progress gives way only to settings that can run.
  if (!stopButton.disabled) {
    const refusal = await refusalOf(fields);
    if (refusal !== null) return showError(refusal);
  }
  const before = run === null ? find("status", HTMLElement).textContent : "Stopped";
  let hasBegun = false;
  run?.stop();
  showError(null);
  run = new Run(fields, {
    speed: readSpeed,
    onFrame: (frame) => {
      hasBegun = true;
      showFrame(frame);
    },
    onError: (message) => {
      stop(hasBegun ? "Stopped" : before);
      showError(message);
    },
  });
  stopButton.disabled = false;
  write({ status: "Running", start: "Restart" });
}

/** @type {(file: File, position: number) => Promise<void>} */
async function showFile(file, position) {
  try {
    const loaded = await load(file, position);
    stop(file.name);
    showError(null);
    showWarnings(loaded.warnings);
    curve.clear();
    write({ lowest: "–", beta: "–", accepted: "–", step: "–", command: "–" });
    write({ reading: `${loaded.reading}.`, boards: `of ${formatted(loaded.boards)}` });
    showPicture(loaded);
    find("loaded", HTMLElement).hidden = false;
    find("several", HTMLElement).hidden = loaded.boards < 2;
    Object.assign(boardPicker, { max: loaded.boards, value: position + 1 });
    boardPicker.onchange = () =>
      boardPicker.reportValidity() && showFile(file, boardPicker.valueAsNumber - 1);
  } catch (failure) {
    showError(`${file.name}: ${failure instanceof Error ? failure.message : failure}`);
  }
}

/** Shows the first state of the default run, so that the page does not open empty. */
function preview() {
  run = new Run(readForm(), {
    speed: () => 0,
    onFrame: (frame) => {
      showFrame(frame);
      stop("Press Start");
    },
    onError: showError,
  });
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  start();
});
logSteps.addEventListener("change", () => (curve.logarithmic = logSteps.checked));
stopButton.addEventListener("click", () => stop("Stopped"));
find("load", HTMLButtonElement).addEventListener("click", () => filePicker.click());
filePicker.addEventListener("change", async () => {
  for (const file of filePicker.files ?? []) await showFile(file, 0);
  // Otherwise the same file, once mended, could not be chosen again.
  filePicker.value = "";
});
preview();
