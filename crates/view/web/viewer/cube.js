/**
 * @file A cube of queens on a canvas, painted from back to front. That needs no WebGL, and no
 * mesh has to be rebuilt when every queen moves in every frame.
 */

import { BLUE, INK, MUTED, VERMILION, paled, translucent } from "queens/palette.js";
import { dearPatches, outline } from "queens/viewer/board.js";

/** @typedef {{axis: number, layer: number}} Slice */
/** @typedef {(point: number[]) => {x: number, y: number, depth: number, scale: number}} Lens */

export const AXES = ["x", "y", "z"];

/** The cube's side, as a share of the canvas. */
const FILL = 0.58;
/** Seen from above, the near corner hangs low, so the centre sits above the middle. */
const CENTRE_HEIGHT = 0.46;
/** A slice with more lines than this shows no grid. */
const MAX_GRID_LINES = 64;

/** Far queens are paler, in this many shades. */
const SHADES = 16;
const [SAFE_SHADES, ATTACKED_SHADES] = [BLUE, VERMILION].map((colour) =>
  Array.from({ length: SHADES }, (_, shade) => paled(colour, (0.7 * shade) / SHADES)),
);

/**
 * The point that is `along` on one axis, and `u` and `v` on the next two.
 * @type {(axis: number, along: number, u: number, v: number) => number[]}
 */
const pointAt = (axis, along, u, v) => AXES.map((_, at) => [along, u, v][(at - axis + 3) % 3]);

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {{width: number, height: number}} room
 * @param {Picture} picture
 * @param {import("queens/viewer/orbit.js").Orbit} orbit
 * @param {Slice | null} slice
 */
export function drawCube(pen, { width, height }, picture, orbit, slice) {
  const { n } = picture;
  const side = FILL * Math.min(width, height);
  /** @type {Lens} From cells, with the cube's corner at 0, to pixels. */
  const lens = (point) => {
    const { x, y, depth, scale } = orbit.project(point.map((at) => at / n - 0.5));
    return {
      x: width / 2 + side * x,
      y: CENTRE_HEIGHT * height + side * y,
      depth,
      scale: (side * scale) / n,
    };
  };
  drawFrame(pen, lens, n);
  if (slice) drawPlane(pen, lens, n, slice);
  if (slice && picture.prices) drawPrices(pen, lens, n, picture.prices, slice);
  drawBlocked(pen, lens, picture, slice);
  drawQueens(pen, lens, picture, slice);
}

/** @type {(pen: CanvasRenderingContext2D, lens: Lens, points: number[][]) => void} */
function trace(pen, lens, points) {
  pen.beginPath();
  for (const { x, y } of points.map(lens)) pen.lineTo(x, y);
}

/** @type {(pen: CanvasRenderingContext2D, lens: Lens, n: number) => void} */
function drawFrame(pen, lens, n) {
  const corners = [
    [0, 0],
    [0, n],
    [n, n],
    [n, 0],
  ];
  pen.strokeStyle = "#aab3bf";
  pen.fillStyle = MUTED;
  AXES.forEach((name, axis) => {
    for (const [u, v] of corners) {
      trace(pen, lens, [pointAt(axis, 0, u, v), pointAt(axis, n, u, v)]);
      pen.stroke();
    }
    // The labels go beside an edge on the outline: the leftmost for z, the lowest for x and y.
    const rank = (/** @type {number[]} */ [u, v]) => {
      const { x, y } = lens(pointAt(axis, n / 2, u, v));
      return name === "z" ? x : -y;
    };
    const edge = corners.reduce((best, corner) => (rank(corner) < rank(best) ? corner : best));
    const [u, v] = edge.map((at) => at + (at ? 0.06 : -0.06) * n);
    for (const [along, text] of new Map([
      [0.5, "0"],
      [n - 0.5, `${n - 1}`],
      [n / 2, name],
    ])) {
      const { x, y } = lens(pointAt(axis, along, u, v));
      pen.fillText(text, x, y);
    }
  });
}

/** @type {(pen: CanvasRenderingContext2D, lens: Lens, n: number, slice: Slice) => void} */
function drawPlane(pen, lens, n, { axis, layer }) {
  const onPlane = (/** @type {number[]} */ [u, v]) => pointAt(axis, layer + 0.5, u, v);
  pen.fillStyle = translucent(INK, 0.05);
  fillOnPlane(pen, lens, { axis, layer }, [0, 0], [n, n]);
  pen.strokeStyle = translucent(INK, 0.18);
  for (let at = 0; at <= n && n <= MAX_GRID_LINES; at++) {
    for (const line of [
      [
        [at, 0],
        [at, n],
      ],
      [
        [0, at],
        [n, at],
      ],
    ]) {
      trace(pen, lens, line.map(onPlane));
      pen.stroke();
    }
  }
}

/** @type {(pen: CanvasRenderingContext2D, lens: Lens, slice: Slice, from: number[], to: number[]) => void} */
function fillOnPlane(pen, lens, { axis, layer }, [u, v], [toU, toV]) {
  const corners = [
    [u, v],
    [u, toV],
    [toU, toV],
    [toU, v],
  ];
  trace(
    pen,
    lens,
    corners.map(([a, b]) => pointAt(axis, layer + 0.5, a, b)),
  );
  pen.fill();
}

/** @type {(pen: CanvasRenderingContext2D, lens: Lens, n: number, prices: Shading, slice: Slice) => void} */
function drawPrices(pen, lens, n, prices, slice) {
  const along = Math.floor(slice.layer / prices.side);
  /** @type {(u: number, v: number) => number} */
  const indexOf = (u, v) =>
    pointAt(slice.axis, along, u, v).reduce((index, at) => index * prices.patches + at);
  for (const { colour, from, to } of dearPatches(prices, n, indexOf)) {
    pen.fillStyle = colour;
    fillOnPlane(pen, lens, slice, from, to);
  }
}

/** @type {(pen: CanvasRenderingContext2D, lens: Lens, picture: Picture, slice: Slice | null) => void} */
function drawBlocked(pen, lens, { blocked }, slice) {
  pen.fillStyle = translucent(MUTED, slice ? 0.8 : 0.35);
  for (const cell of blocked) {
    if (slice === null) {
      const { x, y, scale } = lens(cell.map((at) => at + 0.5));
      pen.fillRect(x - scale / 4, y - scale / 4, scale / 2, scale / 2);
    } else if (cell[slice.axis] === slice.layer) {
      const [u, v] = [1, 2].map((next) => cell[(slice.axis + next) % 3]);
      fillOnPlane(pen, lens, slice, [u, v], [u + 1, v + 1]);
    }
  }
}

/** @type {(pen: CanvasRenderingContext2D, lens: Lens, picture: Picture, slice: Slice | null) => void} */
function drawQueens(pen, lens, { safe, attacked, pinned }, slice) {
  const pins = new Set(pinned.map(String));
  const marks = [...safe, ...attacked].map((cell, index) => {
    const { x, y, depth, scale } = lens(cell.map((at) => at + 0.5));
    const isGhost = slice !== null && cell[slice.axis] !== slice.layer;
    const radius = Math.max((isGhost ? 0.12 : 0.3) * scale, 1);
    const isPinned = pins.size > 0 && pins.has(String(cell));
    return { x, y, depth, radius, isGhost, isPinned, isAttacked: index >= safe.length };
  });
  marks.sort((a, b) => b.depth - a.depth);
  for (const mark of marks) {
    // Depths lie within half the cube's long diagonal, 0.87, of 0.
    const shade = slice ? 0 : Math.floor(((mark.depth + 0.87) / 1.75) * SHADES);
    pen.fillStyle = (mark.isAttacked ? ATTACKED_SHADES : SAFE_SHADES)[shade];
    pen.globalAlpha = mark.isGhost ? 0.2 : 1;
    outline(pen, mark);
    pen.fill();
    pen.strokeStyle = "white";
    if (mark.radius > 4) pen.stroke();
    const reach = 1.3 * mark.radius + 1;
    pen.strokeStyle = INK;
    if (mark.isPinned) pen.strokeRect(mark.x - reach, mark.y - reach, 2 * reach, 2 * reach);
  }
}
