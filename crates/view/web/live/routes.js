/** @file The server's routes, which a proxy may have moved under a path of its own. */

/**
 * @param {string} name
 * @param {"http" | "ws"} scheme it is made secure if the page's is
 */
export function route(name, scheme = "http") {
  const { protocol, host, pathname } = location;
  return `${protocol.replace("http", scheme)}//${host}${pathname.replace(/\/?$/, "/")}${name}`;
}
