/** @file The settings and the speed. The server checks every value. */

import { find } from "queens/dom.js";

export const form = find("settings", HTMLFormElement);
const problem = find("cube", HTMLSelectElement);
const speed = find("speed", HTMLInputElement);

/** What makes a good first run of each problem. The cube's values are those in the markup. */
const BOARD = {
  sizes: "24",
  "max-steps": "2e4",
  schedule: "linear:from=0.5,to=12",
  accept: "metropolis",
  speed: "2.7",
};
const CUBE = Object.fromEntries(Object.keys(BOARD).map((name) => [name, form[name].value]));

/** @type {Set<EventTarget | null>} The fields that the user has set, which keep their values. */
const edited = new Set();

/** The values by their flags. Those of the cube are left out for a board, and the reverse. */
export function readForm() {
  return Object.fromEntries(new FormData(form));
}

/** Steps a second. The slider is logarithmic, and its end means no limit. */
export function readSpeed() {
  return speed.value === speed.max ? Infinity : Number((10 ** speed.valueAsNumber).toPrecision(2));
}

function showSpeed() {
  const rate = readSpeed();
  const text = rate === Infinity ? "flat out" : `${rate.toLocaleString("en-US")} steps/s`;
  find("speed-text", HTMLElement).textContent = speed.ariaValueText = text;
}

function chooseProblem() {
  const isCube = problem.value === "true";
  find("cube-only", HTMLFieldSetElement).disabled = !isCube;
  find("board-only", HTMLFieldSetElement).disabled = isCube;
  form.pin.placeholder = form.block.placeholder = isCube ? "0,3,1 4,2,2" : "0,3 4,2";
  for (const [name, value] of Object.entries(isCube ? CUBE : BOARD))
    if (!edited.has(form[name])) form[name].value = value;
  showSpeed();
}

form.addEventListener("input", ({ target }) => edited.add(target));
problem.addEventListener("change", chooseProblem);
// Any other space has one queen in each column of the cube.
form.queens.addEventListener("input", () => {
  if (!edited.has(form.space)) form.space.value = form.queens.value.trim() ? "free" : "heights";
});
speed.addEventListener("input", showSpeed);
showSpeed();
