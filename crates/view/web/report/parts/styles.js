/** @file Telling series apart: by colour, dashes and symbol at once, so that any one will do. */

import { element } from "queens/dom.js";
import { FAINT, INK, SERIES } from "queens/palette.js";
import { wrappable } from "queens/report/parts/layout.js";
import { counted } from "queens/report/parts/numbers.js";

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

/** The styles of some names, and which of them are hidden. Of many, only a few are in colour. */
export class Styles {
  #names;
  #isCrowded;
  /** @type {(number | null)[]} Which name has each style. A name keeps its own while it is shown. */
  #slots;
  /** @type {Set<number>} */
  #hidden = new Set();

  /**
   * @param {Names} names
   * @param {number[]} [ranked] their numbers, best first; the first choice spans this list
   */
  constructor(names, ranked) {
    const all = Object.keys(names).map(Number);
    const order = ranked ?? all;
    const spread = (/** @type {number} */ slot) =>
      order[Math.round((slot * (order.length - 1)) / (SERIES.length - 1))];
    this.#names = names;
    this.#isCrowded = all.length > SERIES.length;
    this.#slots = this.#isCrowded ? [...new Set(SERIES.map((_, slot) => spread(slot)))] : all;
  }

  /** @type {(at: number) => Style} */
  of(at) {
    const [name, slot] = [this.#names[at], this.#slots.indexOf(at)];
    return slot < 0 ? { ...styled(name, 0), color: FAINT, isMuted: true } : styled(name, slot);
  }

  /**
   * Those that the reader has not hidden.
   * @type {<T extends {variant: number}>(all: T[]) => T[]}
   */
  shown(all) {
    return all.filter(({ variant }) => !this.#hidden.has(variant));
  }

  /** @param {number} at */
  #colour(at) {
    this.#hidden.delete(at);
    const free = this.#slots.indexOf(null);
    if (!this.#slots.includes(at)) this.#slots[free < 0 ? this.#slots.length : free] = at;
  }

  /** @param {number} at */
  #hide(at) {
    this.#hidden.add(at);
    if (this.#isCrowded) this.#slots = this.#slots.map((own) => (own === at ? null : own));
  }

  /**
   * A box for each name: ticked if it is in colour, half ticked if grey, and empty if hidden.
   * @param {() => void} onchange
   */
  chooser(onchange) {
    const boxes = Object.keys(this.#names).map((key) => ({
      at: Number(key),
      box: element("input", { type: "checkbox" }),
    }));
    if (boxes.length < 2) return [];
    const tick = () => {
      for (const { at, box } of boxes) {
        const [isShown, isColoured] = [!this.#hidden.has(at), this.#slots.includes(at)];
        Object.assign(box, {
          checked: isShown && isColoured,
          indeterminate: isShown && !isColoured,
        });
      }
    };
    const after = (/** @type {() => void} */ change) => () =>
      [change, tick, onchange].forEach((step) => step());
    const labels = boxes.map(({ at, box }) => {
      box.onchange = after(() => (box.checked ? this.#colour(at) : this.#hide(at)));
      return element("label", {}, box, wrappable(this.#names[at]));
    });
    const hideGrey = () =>
      boxes.filter(({ box }) => box.indeterminate).forEach(({ at }) => this.#hide(at));
    const forMany = element(
      "p",
      { className: "row note", hidden: !this.#isCrowded },
      element("button", { onclick: after(hideGrey) }, "Hide the grey"),
      element("button", { onclick: after(() => this.#hidden.clear()) }, "Show all"),
      "Tick a grey one to colour it, and untick one to hide it.",
    );
    tick();
    return [
      element(
        "details",
        { className: "chooser card", open: !this.#isCrowded },
        element(
          "summary",
          {},
          `Choose which of the ${counted(boxes.length, "setting")} the figures show`,
        ),
        forMany,
        element("div", {}, ...labels),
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
