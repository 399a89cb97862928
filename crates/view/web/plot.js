/** @file One look for every plotly.js figure. */

import { GRID, INK, MUTED } from "queens/palette.js";

/** @typedef {Partial<import("plotly.js").LayoutAxis>} Axis */
/** @typedef {Partial<import("plotly.js").Layout>} Layout */
/** @typedef {import("plotly.js").Data} Trace */

/** The least room beside a label of an axis, in pixels. */
const LABEL_GAP = 7;

/**
 * @param {string} title
 * @param {Axis} options
 * @returns {Axis}
 */
export function axis(title, options = {}) {
  return {
    title: { text: title, standoff: 8 },
    automargin: true,
    gridcolor: GRID,
    linecolor: MUTED,
    zeroline: false,
    tickangle: 0,
    exponentformat: "SI",
    // Without a format, 2,000 and 5,000 on a logarithmic axis would read as 2 and 5.
    tickformat: options.type === "log" ? "~s" : "",
    ...options,
  };
}

/** @returns {Layout} */
export function look() {
  return {
    font: { family: "system-ui, sans-serif", size: 12, color: INK },
    margin: { l: 52, r: 12, t: 12, b: 44 },
    showlegend: false,
    hoverlabel: { namelength: -1 },
    // On a touch screen, a drag must scroll the page.
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
  };
}

/** @type {(a: DOMRect, b: DOMRect) => boolean} */
function touch(a, b) {
  const across = Math.max(a.left - b.right, b.left - a.right);
  return across < LABEL_GAP && a.top < b.bottom && b.top < a.bottom;
}

/**
 * Hides the labels that would touch another, as plotly.js does not. Powers of ten stay first.
 * @param {HTMLElement} holder
 */
function thinLabels(holder) {
  const isRound = (/** @type {Element} */ label) =>
    Number(/^[0.]*1[0,]*\D?$/.test(label.textContent));
  for (const layer of holder.querySelectorAll(".xaxislayer-above, .yaxislayer-above")) {
    const labels = [...layer.querySelectorAll("text")].sort((a, b) => isRound(b) - isRound(a));
    for (const label of labels) label.style.display = "";
    /** @type {DOMRect[]} */
    const kept = [];
    for (const [label, box] of new Map(
      labels.map((label) => [label, label.getBoundingClientRect()]),
    )) {
      if (kept.some((other) => touch(box, other))) label.style.display = "none";
      else kept.push(box);
    }
  }
}

/**
 * Draws a figure, or updates the one that is there. plotly.js writes each zoom into `layout`.
 * @param {HTMLElement} holder
 * @param {Trace[]} traces
 * @param {Layout} layout
 * @param {import("plotly.js").ModeBarDefaultButtons[][]} buttons
 */
export async function plot(holder, traces, layout, buttons = [["toImage", "resetScale2d"]]) {
  const isNew = !("layout" in holder);
  const drawn = await Plotly.react(
    holder,
    traces,
    { ...look(), ...layout },
    {
      responsive: true,
      displaylogo: false,
      doubleClick: "reset",
      modeBarButtons: buttons,
      toImageButtonOptions: { format: "svg" },
    },
  );
  if (!isNew) return;
  thinLabels(holder);
  drawn.on("plotly_afterplot", () => thinLabels(holder));
}
