/** @file Building and finding elements. Strings become text nodes, never markup. */

/** A download has begun by then. */
const DOWNLOAD_MS = 60_000;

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

/**
 * Hands a file to the browser's downloads.
 * @param {string} name
 * @param {string} text
 */
export function save(name, text, type = "text/csv") {
  // A spreadsheet takes a file for UTF-8 only by this mark, which other readers need not see.
  const mark = type === "text/csv" && /[^\n -~]/.test(text) ? "\ufeff" : "";
  const href = URL.createObjectURL(new Blob([mark, text], { type }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MS);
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
export function percent(share, digits = 3) {
  return (
    share?.toLocaleString("en-US", { style: "percent", maximumSignificantDigits: digits }) ?? "–"
  );
}
