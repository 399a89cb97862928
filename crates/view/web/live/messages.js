/** @file The error and the warnings. They stay in view until they are dismissed or outdated. */

import { element, find } from "queens/dom.js";

const [box, error, warnings] = ["messages", "error", "warnings"].map((id) => find(id, HTMLElement));

function update() {
  error.hidden = error.textContent === "";
  box.hidden = error.hidden && warnings.childElementCount === 0;
}

/** @param {string | null} message */
export function showError(message) {
  error.textContent = message;
  update();
}

/** @param {string[]} texts */
export function showWarnings(texts) {
  const lines = texts.map((text) => `Warning: ${text}`.replace("Warning: note:", "Note:"));
  warnings.replaceChildren(...lines.map((line) => element("p", {}, line)));
  update();
}

find("dismiss", HTMLButtonElement).addEventListener("click", () => {
  showError(null);
  showWarnings([]);
});
