/** @file Saving and loading boards. */

import { pageData, save } from "queens/dom.js";
import { route } from "queens/live/routes.js";

/**
 * Saves the queens as `queens solve --format csv` prints them.
 * @param {Picture} picture
 */
export function download({ problem, n, energy, safe, attacked }) {
  const cells = [...safe, ...attacked].sort((a, b) => a[0] - b[0] || a[1] - b[1] || a[2] - b[2]);
  const lines = cells.map((cell) => `${cell.slice(0, problem === "cube" ? 3 : 2)}\n`);
  save(`${problem}-${n}-energy-${energy}.csv`, lines.join(""));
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
