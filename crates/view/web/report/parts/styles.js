/** @file Telling series apart: by colour, dashes and symbol at once, so that any one will do. */

import { element } from "queens/dom.js";
import { FAINT, INK, SERIES } from "queens/palette.js";
import { wrappable } from "queens/report/parts/layout.js";

/**
 * @typedef {object} Style
 * @property {string} name
 * @property {string} color
 * @property {number[]} dashes the lengths of strokes and gaps; none for a solid line
 * @property {keyof GLYPHS} symbol
 * @property {string} [remark] follows the name in a legend
 * @property {boolean} [isMuted] drawn as background, and left out of the legend
 */

const GLYPHS = {
  circle: "●",
  square: "■",
  diamond: "◆",
  "triangle-up": "▲",
  "triangle-down": "▼",
  star: "★",
  cross: "✚",
  "x-thin": "×",
};
const SYMBOLS = /** @type {(keyof GLYPHS)[]} */ (Object.keys(GLYPHS));
const DASHES = [[], [7, 3], [2, 2], [8, 2, 2, 2], [13, 3], [4, 4], [11, 2, 2, 2, 2, 2]];

/** @type {(name: string, slot: number) => Style} */
function styled(name, slot) {
  // Past the last colour, each round pairs the colours with other dashes and symbols.
  const pattern = (slot + Math.floor(slot / SERIES.length)) % SERIES.length;
  const color = SERIES[slot % SERIES.length];
  return { name, color, dashes: DASHES[pattern], symbol: SYMBOLS[pattern] };
}

/**
 * For a published value, which is no result of the run.
 * @type {(name: string, dashes?: number[]) => Style}
 */
export function reference(name, dashes = []) {
  return { name, color: INK, dashes, symbol: "x-thin" };
}

/** @param {Style} style */
export function captionOf({ name, remark }) {
  return remark ? `${name}: ${remark}` : name;
}

/** The styles of some names. Of more names than there are colours, the reader chooses a few. */
export class Styles {
  #names;
  /** @type {(number | null)[]} Which name has each style. A name keeps its own while chosen. */
  #slots;

  /**
   * @param {string[]} names
   * @param {number[]} ranked their positions, best first; the first choice spans this list
   */
  constructor(names, ranked = [...names.keys()]) {
    const spread = (/** @type {number} */ slot) =>
      ranked[Math.round((slot * (ranked.length - 1)) / (SERIES.length - 1))];
    this.#names = names;
    this.#slots =
      names.length <= SERIES.length
        ? [...names.keys()]
        : [...new Set(SERIES.map((_, slot) => spread(slot)))];
  }

  /** @type {(at: number) => Style} */
  of(at) {
    const [name, slot] = [this.#names[at], this.#slots.indexOf(at)];
    return slot < 0 ? { ...styled(name, 0), color: FAINT, isMuted: true } : styled(name, slot);
  }

  /**
   * A tick box for each name, if there are too many to colour.
   * @param {() => void} onchange
   */
  chooser(onchange) {
    if (this.#names.length <= SERIES.length) return [];
    const boxes = this.#names.map((name, at) => {
      const box = element("input", { type: "checkbox", checked: this.#slots.includes(at) });
      box.onchange = () => {
        const slot = this.#slots.indexOf(box.checked ? null : at);
        this.#slots[slot < 0 ? this.#slots.length : slot] = box.checked ? at : null;
      };
      return element("label", {}, box, wrappable(name));
    });
    const summary = `Choose which of the ${boxes.length} settings are in colour. The others are grey.`;
    return [
      element(
        "details",
        { className: "chooser card", onchange },
        element("summary", {}, summary),
        element("div", {}, ...boxes),
      ),
    ];
  }
}

/** @type {(style: Style, shows: {line: boolean, marks: boolean}) => HTMLElement} */
export function swatch({ color, dashes, symbol }, { line, marks }) {
  // More strokes than fit: the style sheet cuts them off.
  const lengths = dashes.length > 0 ? Array(7).fill(dashes).flat() : [100];
  const strokes = lengths.map((length, at) => {
    const piece = element("i");
    Object.assign(piece.style, { width: `${length}px`, visibility: at % 2 ? "hidden" : "" });
    return piece;
  });
  const glyph = element("span", {}, marks ? GLYPHS[symbol] : "");
  const made = element("span", { className: "swatch" }, ...(line ? strokes : []), glyph);
  made.style.color = color;
  return made;
}
