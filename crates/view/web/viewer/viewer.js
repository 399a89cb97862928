/** @file The view of a board or a cube, with its key and its slicing controls. */

import { element, formatted } from "queens/dom.js";
import { AMBER, BLUE, INK, MUTED, VERMILION } from "queens/palette.js";
import { drawBoard } from "queens/viewer/board.js";
import { AXES, drawCube } from "queens/viewer/cube.js";
import { Orbit } from "queens/viewer/orbit.js";

/** @type {(symbol: string, colour: string, text: string) => HTMLElement} */
function keyEntry(symbol, colour, text) {
  const mark = element("span", {}, symbol);
  mark.style.color = colour;
  return element("span", {}, mark, ` ${text}`);
}

/** @param {Picture} picture */
function instanceKey({ pinned, blocked, blocked_cells, prices, price }) {
  const fate = blocked.length < blocked_cells ? ", too many to draw" : "";
  const text = `${formatted(blocked_cells)} blocked${fate}; a queen there counts as attacked`;
  const range = `${formatted(prices?.lowest)} to ${formatted(prices?.highest)}`;
  return [
    ...(prices ? [keyEntry("■", AMBER, `prices, ${range}; ${formatted(price)} is paid`)] : []),
    ...(pinned.length > 0 ? [keyEntry("□", INK, "pinned")] : []),
    ...(blocked_cells > 0 ? [keyEntry("■", MUTED, text)] : []),
  ];
}

/** @param {Picture} picture */
function remarks({ problem, queens, safe, attacked, fully_marked, prices }) {
  const drawn = safe.length + attacked.length;
  return [
    drawn < queens && `${formatted(drawn)} of the ${formatted(queens)} queens are drawn.`,
    !fully_marked && "There are too many attacks to mark them all.",
    prices && prices.side > 1 && `A shade is the mean over ${prices.side} cells a side.`,
    prices && problem === "cube" && "A slice shows its prices.",
    problem === "cube" && "Drag to turn; scroll or pinch to zoom.",
  ].flatMap((remark) => (remark ? [element("span", {}, remark)] : []));
}

export class Viewer {
  #canvas = element("canvas", { tabIndex: 0, role: "img" });
  #orbit = new Orbit(this.#canvas, () => this.#draw());
  #key = element("p", { className: "key row note" });
  #axis = element(
    "select",
    { ariaLabel: "Slice", onchange: () => this.#draw() },
    new Option("Whole cube", ""),
    ...AXES.map((name, axis) => new Option(`Slice along ${name}`, `${axis}`)),
  );
  #layer = element("input", {
    type: "range",
    className: "layer",
    ariaLabel: "Plane",
    value: "0",
    oninput: () => this.#draw(),
  });
  #plane = element("span", { className: "note" });
  #slicer = element(
    "div",
    { className: "row", hidden: true },
    this.#axis,
    this.#layer,
    this.#plane,
  );
  /** @type {Picture | null} */
  #picture = null;

  /** @param {HTMLElement} parent */
  constructor(parent) {
    const stage = element("div", { className: "stage" }, this.#canvas);
    parent.append(element("div", { className: "viewer" }, stage, this.#key, this.#slicer));
    new ResizeObserver(() => this.#draw()).observe(stage);
  }

  /** @param {Picture} picture */
  show(picture) {
    const { problem, n, energy, queens, attacked_queens, fully_marked, rules } = picture;
    const [most, least] = fully_marked ? ["", ""] : ["at most ", "at least "];
    this.#picture = picture;
    this.#orbit.enabled = problem === "cube";
    this.#slicer.hidden = problem !== "cube";
    this.#layer.max = `${n - 1}`;
    this.#canvas.classList.toggle("turnable", problem === "cube");
    this.#canvas.ariaLabel = `A ${problem} of N = ${n}${rules && `, ${rules},`} with energy ${energy}`;
    this.#key.replaceChildren(
      ...(rules ? [element("strong", {}, rules)] : []),
      keyEntry("●", BLUE, `${most}${formatted(queens - attacked_queens)} safe`),
      keyEntry("◆", VERMILION, `${least}${formatted(attacked_queens)} attacked`),
      ...instanceKey(picture),
      ...remarks(picture),
    );
    this.#draw();
  }

  #draw() {
    const pen = this.#canvas.getContext("2d");
    if (!this.#picture || !pen) return;
    const slice = this.#readSlice(this.#picture);
    const room = { width: this.#canvas.clientWidth, height: this.#canvas.clientHeight };
    // Setting the size also clears the canvas and resets its pen.
    this.#canvas.width = room.width * devicePixelRatio;
    this.#canvas.height = room.height * devicePixelRatio;
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = "12px system-ui, sans-serif";
    pen.textAlign = "center";
    pen.textBaseline = "middle";
    if (this.#picture.problem === "cube") drawCube(pen, room, this.#picture, this.#orbit, slice);
    else drawBoard(pen, room, this.#picture);
  }

  /**
   * The chosen plane, which is also named beside its slider.
   * @param {Picture} picture
   */
  #readSlice({ safe, attacked, queens: all }) {
    this.#layer.hidden = this.#plane.hidden = this.#axis.value === "";
    if (this.#layer.hidden) return null;
    const [axis, layer] = [Number(this.#axis.value), this.#layer.valueAsNumber];
    const queens = [...safe, ...attacked].filter((cell) => cell[axis] === layer).length;
    const drawn = safe.length + attacked.length < all ? " drawn" : "";
    this.#plane.textContent = `${AXES[axis]} = ${layer}: ${queens} queen${queens === 1 ? "" : "s"}${drawn}`;
    return { axis, layer };
  }
}
