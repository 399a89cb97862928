/** @file One look for every plotly.js figure. */

import { GRID, INK, MUTED } from "queens/palette.js";

/** @typedef {Partial<import("plotly.js").LayoutAxis>} Axis */
/** @typedef {Partial<import("plotly.js").Layout>} Layout */
/** @typedef {import("plotly.js").Data} Trace */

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

/**
 * Draws a figure, or updates the one that is there.
 * @param {HTMLElement} holder
 * @param {Trace[]} traces
 * @param {Layout} layout
 * @param {import("plotly.js").ModeBarDefaultButtons[][]} buttons
 */
export function plot(holder, traces, layout, buttons = [["toImage", "resetScale2d"]]) {
  return Plotly.react(
    holder,
    traces,
    { ...look(), ...layout },
    {
      responsive: true,
      displaylogo: false,
      modeBarButtons: buttons,
      toImageButtonOptions: { format: "svg" },
    },
  );
}
