/** @file Reaching the server, whose routes a proxy may have moved under a path of its own. */

export const GONE = "The server is gone. Is `queens serve` still running?";

/**
 * @param {string} name
 * @param {"http" | "ws"} scheme it is made secure if the page's is
 */
export function route(name, scheme = "http") {
  const { protocol, host, pathname } = location;
  return `${protocol.replace("http", scheme)}//${host}${pathname.replace(/\/?$/, "/")}${name}`;
}

/**
 * Gives the reply to a POST, or throws a message for the user.
 * @param {string} name
 * @param {Blob} body
 */
export async function ask(name, body) {
  const response = await fetch(route(name), { method: "POST", body }).catch(() => null);
  // A proxy answers in its own words for a server that it cannot reach.
  if (!response || response.status >= 500) throw new Error(GONE);
  if (response.ok) return response.json();
  const advice = `The server refuses this page. Behind a proxy, it needs --hub ${location.origin}`;
  throw new Error(response.status === 403 ? advice : await response.text());
}

/**
 * Why these settings cannot run, or null if they can.
 * @param {object} form
 * @returns {Promise<string | null>}
 */
export async function refusalOf(form) {
  const body = new Blob([JSON.stringify(form)], { type: "application/json" });
  return ask("settings", body).then(
    ({ error }) => error,
    ({ message }) => message,
  );
}
