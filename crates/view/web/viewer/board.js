/** @file A chessboard on a canvas. */

import { AMBER, BLUE, INK, MUTED, VERMILION, translucent } from "queens/palette.js";

/** Squares narrower than this many pixels would shimmer, and crowns would be blots. */
const NARROWEST_SQUARE = 5;
const NARROWEST_CROWN = 16;
const MARGIN = 24;

/** A crown in the unit square. */
const CROWN = new Path2D(
  "M.22 .68L.12 .3L.34 .48L.5 .16L.66 .48L.88 .3L.78 .68Z M.22 .73H.78V.83H.22Z",
);

/**
 * Adds a queen to the path: a disc, or if she is attacked a diamond, so that colour is not the
 * only cue.
 * @param {CanvasRenderingContext2D} pen
 * @param {{x: number, y: number, radius: number, isAttacked: boolean}} mark
 */
export function outline(pen, { x, y, radius, isAttacked }) {
  pen.beginPath();
  if (isAttacked) {
    const reach = 1.2 * radius;
    pen.moveTo(x - reach, y);
    pen.lineTo(x, y - reach);
    pen.lineTo(x + reach, y);
    pen.lineTo(x, y + reach);
    pen.closePath();
  } else {
    pen.arc(x, y, radius, 0, 2 * Math.PI);
  }
}

/**
 * Each patch of a plane that is dearer than the cheapest, as its colour and its bounds in cells.
 * @param {Shading} prices
 * @param {number} n
 * @param {(u: number, v: number) => number} indexOf a patch of the plane, among all the shades
 */
export function* dearPatches({ side, patches, shades }, n, indexOf) {
  for (let u = 0; u < patches; u++) {
    for (let v = 0; v < patches; v++) {
      const shade = Number(shades[indexOf(u, v)]);
      const [from, to] = [0, 1].map((end) => [u, v].map((at) => Math.min((at + end) * side, n)));
      if (shade > 0) yield { colour: translucent(AMBER, 0.06 + 0.06 * shade), from, to };
    }
  }
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {{width: number, height: number}} room
 * @param {Picture} picture
 */
export function drawBoard(pen, { width, height }, picture) {
  const { n, safe, attacked, pinned, blocked, prices } = picture;
  const side = Math.min(width, height) - 2 * MARGIN;
  const square = side / n;
  pen.translate((width - side) / 2, (height - side) / 2);
  drawSquares(pen, n, square, prices !== null);
  if (prices) drawPrices(pen, n, square, prices);
  drawLabels(pen, n, square);
  pen.fillStyle = MUTED;
  for (const [row, column] of blocked) pen.fillRect(column * square, row * square, square, square);
  for (const cells of [safe, attacked]) {
    const isAttacked = cells === attacked;
    for (const [row, column] of cells) {
      drawQueen(pen, (column + 0.5) * square, (row + 0.5) * square, square, isAttacked);
    }
  }
  const frame = Math.max(square, NARROWEST_SQUARE) - 1.5;
  Object.assign(pen, { strokeStyle: INK, lineWidth: 1.5 });
  for (const [row, column] of pinned) {
    pen.strokeRect(
      (column + 0.5) * square - frame / 2,
      (row + 0.5) * square - frame / 2,
      frame,
      frame,
    );
  }
}

/** @type {(pen: CanvasRenderingContext2D, n: number, square: number, prices: Shading) => void} */
function drawPrices(pen, n, square, prices) {
  for (const { colour, from, to } of dearPatches(prices, n, (u, v) => u * prices.patches + v)) {
    const [top, left, bottom, right] = [...from, ...to].map((at) => at * square);
    pen.fillStyle = colour;
    pen.fillRect(left, top, right - left, bottom - top);
  }
}

/**
 * Beside prices, dark squares would pass for dearer ones, so they are only outlined.
 * @type {(pen: CanvasRenderingContext2D, n: number, square: number, isPriced: boolean) => void}
 */
function drawSquares(pen, n, square, isPriced) {
  pen.fillStyle = "#f6f7f9";
  pen.fillRect(0, 0, n * square, n * square);
  pen.fillStyle = pen.strokeStyle = "#dde2e8";
  for (let row = 0; row < n && square >= NARROWEST_SQUARE; row++) {
    for (let column = 1 - (row % 2); column < n; column += 2) {
      pen[isPriced ? "strokeRect" : "fillRect"](column * square, row * square, square, square);
    }
  }
  pen.strokeStyle = "#aab3bf";
  pen.strokeRect(0, 0, n * square, n * square);
}

/** @type {(pen: CanvasRenderingContext2D, n: number, square: number) => void} */
function drawLabels(pen, n, square) {
  pen.fillStyle = MUTED;
  pen.fillText(`column 0 to ${n - 1} →`, (n * square) / 2, -MARGIN / 2);
  pen.save();
  pen.rotate(-Math.PI / 2);
  pen.fillText(`← row 0 to ${n - 1}`, (-n * square) / 2, -MARGIN / 2);
  pen.restore();
}

/** @type {(pen: CanvasRenderingContext2D, x: number, y: number, square: number, isAttacked: boolean) => void} */
function drawQueen(pen, x, y, square, isAttacked) {
  pen.fillStyle = isAttacked ? VERMILION : BLUE;
  outline(pen, { x, y, radius: Math.max(0.42 * square, isAttacked ? 2.2 : 1.5), isAttacked });
  pen.fill();
  if (square < NARROWEST_CROWN) return;
  pen.save();
  pen.translate(x, y);
  pen.scale(0.58 * square, 0.58 * square);
  pen.translate(-0.5, -0.52);
  pen.fillStyle = "white";
  pen.fill(CROWN);
  pen.restore();
}
