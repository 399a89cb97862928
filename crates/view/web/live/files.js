/** @file Saving and loading boards. */

import { pageData, save } from "queens/dom.js";
import { ask } from "queens/live/server.js";

/**
 * A full board with no blocked cell is saved as `queens solve --format csv` prints it. Any other is
 * JSON, since its queens alone tell neither its size nor where they count from.
 * @param {Picture} picture
 */
export function formatOf({ problem, n, queens, blocked_cells }) {
  return queens === (problem === "cube" ? n * n : n) && blocked_cells === 0 ? "csv" : "json";
}

/**
 * Whether there is something to save, and the page has all of it.
 * @param {Picture} picture
 */
export function canDownload({ queens, blocked, blocked_cells }) {
  return queens > 0 && blocked.length === blocked_cells;
}

/** @param {Picture} picture */
export function download(picture) {
  const { problem, n, energy, safe, attacked } = picture;
  const blocked = picture.blocked_cells > 0 ? picture.blocked : undefined;
  const queens = [...safe, ...attacked]
    .sort((a, b) => a[0] - b[0] || a[1] - b[1] || a[2] - b[2])
    .map((cell) => cell.slice(0, problem === "cube" ? 3 : 2));
  const name = `${problem}-${n}-energy-${energy}.${formatOf(picture)}`;
  if (formatOf(picture) === "csv") save(name, queens.map((cell) => `${cell}\n`).join(""));
  else
    save(name, `${JSON.stringify({ problem, n, base: 0, queens, blocked })}\n`, "application/json");
}

/**
 * Has the server read a file that `queens check` takes, and gives its board at `position`.
 * @type {(file: File, position: number) => Promise<Loaded>}
 */
export async function load(file, position) {
  const most = pageData().max_file_bytes;
  if (file.size > most) throw new Error(`this page takes files up to ${most / 2 ** 20} MiB`);
  // A file that has changed since it was chosen cannot be sent, which is not the server's fault.
  return ask(`board/${position}`, new Blob([await file.arrayBuffer()]));
}
