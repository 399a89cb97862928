/** @file Saving and loading boards. */

import { pageData, save } from "queens/dom.js";
import { route } from "queens/live/routes.js";

/**
 * Saves the queens as `queens solve --format csv` prints them. Such lines show their size and base
 * only if the queens fill the board, so any others are saved as JSON, which states both.
 * @param {Picture} picture
 */
export function download({ problem, n, energy, safe, attacked }) {
  const axes = problem === "cube" ? 3 : 2;
  const queens = [...safe, ...attacked]
    .sort((a, b) => a[0] - b[0] || a[1] - b[1] || a[2] - b[2])
    .map((cell) => cell.slice(0, axes));
  const name = `${problem}-${n}-energy-${energy}`;
  const fills =
    queens.length === n ** (axes - 1) && (axes === 3 || queens.every(([row], at) => row === at));
  if (fills) save(`${name}.csv`, queens.map((cell) => `${cell}\n`).join(""));
  else save(`${name}.json`, `${JSON.stringify({ problem, n, base: 0, queens })}\n`);
}

/**
 * Has the server read a board file, in any format that `queens check` takes.
 * @param {File} file
 * @returns {Promise<Picture>}
 */
export async function load(file) {
  const most = pageData().max_file_bytes;
  if (file.size > most) throw new Error(`this page takes files up to ${most / 2 ** 20} MiB`);
  const response = await fetch(route("board"), { method: "POST", body: file });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}
