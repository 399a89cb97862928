/** @file Building and finding elements. Strings become text nodes, never markup. */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return /** @type {HTMLElementTagNameMap[Tag]} */ (made);
}

/**
 * @template {HTMLElement} Kind
 * @param {string} id
 * @param {new () => Kind} kind
 */
export function find(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no ${kind.name} #${id}`);
  return found;
}

/** What the program wrote into the page. */
export function pageData() {
  return JSON.parse(find("data", HTMLScriptElement).text);
}

/**
 * With thousands separated, or a dash for no value.
 * @param {number | null | undefined} value
 */
export function formatted(value, decimals = 0) {
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return value?.toLocaleString("en-US", digits) ?? "–";
}

/** @param {number | null | undefined} share */
export function percent(share) {
  return share?.toLocaleString("en-US", { style: "percent", maximumSignificantDigits: 3 }) ?? "–";
}
